/* Gauss–Jordan elimination of rows that are dealt to the ranks. */
#ifndef QD_ELIMINATION_H
#define QD_ELIMINATION_H

#include "executor/kernels/skeleton/arithmetic.h"
#include "executor/kernels/skeleton/kernel.h"

enum
{
	A,
	B
};

QdDistribution qd_panel_distribution(const QdKernelRun *run, size_t n);

/*
 * Takes this rank's rows of [a | b], and leaves in b's place in each the values of one unknown.
 * Returns, for every row of the whole, which unknown that is.
 */
size_t *qd_eliminate_rows(const QdKernelRun *run, const QdDistribution *layout, QdTile rows);

#endif
