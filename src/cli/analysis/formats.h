/* An analysis for a terminal and for a browser. Each has a file of its name. */
#ifndef QD_FORMATS_H
#define QD_FORMATS_H

#include "core/analysis/analysis.h"

/* Laid out for standard output, whether that is a terminal or not. */
const char *qd_analysis_as_text(const QdAnalysis *analysis);

/* One HTML document that needs no script and no network. */
const char *qd_analysis_as_page(const QdAnalysis *analysis);

#endif
