/* The summary that a person reads at a glance, and the parts that a trace's shares with it. */
#ifndef QD_ANALYSIS_TEXT_H
#define QD_ANALYSIS_TEXT_H

#include "core/analysis/analysis.h"

/* Laid out for standard output, whether that is a terminal or not. */
const char *qd_analysis_as_text(const QdAnalysis *analysis);

/* A summary's text, with the descriptor that it is laid out for. */
typedef struct QdSummary
{
	QdBuffer text;
	int descriptor;
} QdSummary;

/* Padded to the width, and bold on a terminal. */
const char *qd_heading(const QdSummary *summary, const char *text, int width);

/* The label may be empty, for a remark on the field above. */
void qd_append_field(QdSummary *summary, const char *label, const char *value);

void qd_append_text_measures(QdSummary *summary, const QdAnalysis *analysis);
void qd_append_text_loops(QdSummary *summary, const QdLoopTable *loops);
void qd_append_text_notices(QdSummary *summary, const QdNotices *notices);

#endif
