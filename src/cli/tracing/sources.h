/* The source files that a trace names. They are read as they are now, and may be gone. */
#ifndef QD_TRACE_SOURCES_H
#define QD_TRACE_SOURCES_H

#include "core/program/explain.h"
#include "core/trace/trace.h"

/* Names the files below the current folder from there. */
void qd_shorten_paths(QdTrace *trace);

/* Every line of each file with work or loops. Of one that is gone, only those lines, with no text.
 */
QdExplainedLines qd_lines_of_trace(const QdTrace *trace);

#endif
