/* The page of an analysis, and the parts that a trace's shares with it. */
#ifndef QD_ANALYSIS_PAGE_H
#define QD_ANALYSIS_PAGE_H

#include "core/analysis/analysis.h"
#include "core/report/chart.h"

/* One HTML document that needs no script and no network. */
const char *qd_analysis_as_page(const QdAnalysis *analysis);

void qd_open_page(QdBuffer *page, const char *title);

/* A row of a table of the class "facts". The remark may be NULL. */
void qd_append_fact(QdBuffer *page, const char *label, const char *value, const char *remark);

void qd_append_page_notices(QdBuffer *page, const QdNotices *notices);

/* The table of measures, beside the chart of the levels. */
void qd_append_page_measures(QdBuffer *page, const QdAnalysis *analysis, QdChart levels);

/* A cell with a number, on a bar that shows its share of the whole. */
void qd_append_share(QdBuffer *page, const char *class, uint64_t part, uint64_t whole);

/* Adds the critical path, the loops and the annotated source, and returns the whole page. */
const char *qd_close_page_with_source(QdBuffer *page, const QdAnalysis *analysis);

#endif
