/* A trace for people, for programs, for a browser and for the catalog. Each has a file of its own.
 */
#ifndef QD_TRACE_FORMATS_H
#define QD_TRACE_FORMATS_H

#include "cli/tracing/findings.h"

/* Of several processes, a row for each and then all of the tallest. */
const char *qd_trace_as_text(const QdTraceFindings *findings, int descriptor);

/* The path is the one that the user gave, from which the other processes' files are named. */
const char *qd_trace_as_json(const QdTraceFindings *findings, const QdTracedProcess *process,
							 const char *path);
const char *qd_trace_as_page(const QdTraceFindings *findings, const QdTracedProcess *process,
							 const char *path);

/* Raises now the error that saving would raise after the run: no server, no table or no right. */
void qd_check_catalog_for_traces(const char *conninfo, const char *name, const QdParam *params);

/* Stores every process under this algorithm, in place of an earlier run with the same params. */
void qd_save_traces(const char *conninfo, const char *name, const QdTraceFindings *findings);

#endif
