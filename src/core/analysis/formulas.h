/* The formulas of an analysis. They take a search of their own, so a caller asks for them apart. */
#ifndef QD_ANALYSIS_FORMULAS_H
#define QD_ANALYSIS_FORMULAS_H

#include "core/analysis/analysis.h"

/* Sets the analysis's formulas, unless it has no sizes to vary. The request is the one it had. */
void qd_add_formulas(QdAnalysis *analysis, QdBuildRequest request, double effort);

/* An object with a member for each metric, or {} if there was no search. */
const char *qd_json_of_formulas(const QdFormulaFindings *findings);

#endif
