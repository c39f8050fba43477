/* The lines of an analysed source, as they are shown. */
#ifndef QD_ANALYSIS_LINES_H
#define QD_ANALYSIS_LINES_H

#include "core/analysis/analysis.h"

/* The line's text with no blanks at its ends. */
const char *qd_trimmed_text(const QdExplainedLine *line);

/* Positions among an analysis's lines. */
typedef QD_VECTOR(uint32_t) QdLinePositions;

/* The lines with an operation on a longest path, in order. If too many, those with most levels. */
QdLinePositions qd_critical_lines(const QdAnalysis *analysis, size_t most);

#endif
