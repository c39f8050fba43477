/* The formulas of an analysis, in its summary and on its page. They may be NULL, for no section. */
#ifndef QD_CLI_FORMULAS_H
#define QD_CLI_FORMULAS_H

#include "cli/analysis/text.h"

void qd_append_text_formulas(QdSummary *summary, const QdFormulaFindings *findings);
void qd_append_page_formulas(QdBuffer *page, const QdFormulaFindings *findings);

#endif
