/* An analysis as one JSON object. Scripts depend on its keys: docs/command.md lists them. */
#ifndef QD_ANALYSIS_JSON_H
#define QD_ANALYSIS_JSON_H

#include "core/analysis/analysis.h"

/* Turns the core's advice, which is worded for SQL, into the host's own. */
typedef const char *QdRewording(const char *text);

const char *qd_analysis_as_json(const QdAnalysis *analysis, QdRewording *reword);

#endif
