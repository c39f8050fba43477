/*
 * Prints the bytes a second of the STREAM triad, at 24 for each element: the median of some passes.
 */
#include <stdio.h>
#include <stdlib.h>

#include "core/base/sort.h"
#include "executor/kernels/skeleton/arithmetic.h"
#include "peers/peer.h"

#define LENGTH ((size_t) 40 << 20)
#define PASSES 7

QD_VECTORIZED static void
triad(double *a, const double *b, const double *c)
{
#pragma omp for simd
	for (size_t i = 0; i < LENGTH; i++)
		a[i] = b[i] + 3 * c[i];
}

static int
compare(const void *a, const void *b)
{
	return QD_COMPARE(*(const double *) a, *(const double *) b);
}

int
main(void)
{
	double *a = QD_NEW(double, LENGTH);
	double *b = QD_NEW(double, LENGTH);
	double *c = QD_NEW(double, LENGTH);
	double seconds[PASSES];

#pragma omp parallel for
	for (size_t i = 0; i < LENGTH; i++)
		a[i] = b[i] = c[i] = (double) i;
	for (int pass = 0; pass < PASSES; pass++)
	{
		double start = qd_now();

#pragma omp parallel
		triad(a, b, c);
		seconds[pass] = qd_now() - start;
	}
	qsort(seconds, PASSES, sizeof(double), compare);
	printf("%g\n", 24 * (double) LENGTH / seconds[PASSES / 2]);
	return a[LENGTH - 1] != 4 * b[LENGTH - 1];
}
