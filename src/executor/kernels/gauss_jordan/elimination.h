/* Gauss–Jordan elimination of rows in a block-cyclic distribution. */
#ifndef QD_ELIMINATION_H
#define QD_ELIMINATION_H

#include "executor/kernels/skeleton/arithmetic.h"
#include "executor/kernels/skeleton/kernel.h"

/* The distribution that the elimination takes for n equations. Its blocks are the panels. */
QdDistribution qd_panel_distribution(const QdKernelRun *run, size_t n);

/*
 * Takes this rank's rows of [a | b], and leaves in b's place in each the values of one unknown.
 * Returns, for every global row, which unknown that is. Fails if a row has no pivot.
 */
size_t *qd_eliminate_rows(const QdKernelRun *run, const QdDistribution *distribution, QdTile rows);

#endif
