/* --save: an analysis as rows of the catalog, from which qdet.study() goes on. */
#ifndef QD_SAVE_H
#define QD_SAVE_H

#include "core/analysis/analysis.h"
#include "cli/support/connection.h"

/* Stores the algorithm and its determinant, or neither. One of that name is brought up to date. */
void qd_save_analysis(PGconn *connection, const char *name, const QdAnalysis *analysis);

#endif
