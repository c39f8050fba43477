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

QdLayout qd_elimination_layout(const QdRun *run, size_t n);

/*
 * Takes this rank's rows of [a | b], and leaves in b's place in each the values of one unknown.
 * Returns, for every row of the whole, which unknown that is.
 */
size_t *qd_eliminate(const QdRun *run, const QdLayout *layout, QdTile rows);

#endif
