/*
 * The test that every solver's answer must pass before it is stored.
 *
 * A residual means nothing by itself: 1e5 is rounding error in an equation whose terms are near
 * 1e21, and 1e-20 is a wrong answer in one whose terms are near 1e-20. So each equation's residual
 * is held against the sum of the magnitudes of its own terms, which is Oettli and Prager's backward
 * error. No scaling of rows or of columns changes that. Elimination without exchanges turns
 *
 *     1e-20 x + y = 1     into x = 0, y = 1, with the residuals   0 in terms of 2
 *           x + y = 2                                             1 in terms of 3: wrong
 *
 * A good answer can miss that test in two ways, so an equation gets a second chance:
 *
 *     direct      Where all its unknowns should be 0, its terms are rounding errors, and so as
 *                 large as its residual. It passes if they are negligible in the system as a whole.
 *     iterative   The user's eps may ask for few digits. It passes if the residual is small beside
 *                 b, when each equation is divided by its diagonal. iterate.c decides that.
 *
 * A matrix that is nearly singular passes too, with a huge x whose terms cancel. So unless a direct
 * solver knows that the matrix is sound, its residuals must also be small beside b.
 */
#ifndef QD_RESIDUAL_H
#define QD_RESIDUAL_H

#include "executor/kernels/skeleton/kernel.h"

/* A residual that is at most this part of b. */
#define QD_SMALL_BESIDE_B 1e-3

/* One equation at the solution. All are magnitudes. */
typedef struct QdEquation
{
	double residual;
	double terms;       /* the sum of those on both sides, or less than that */
	double coefficient; /* its largest; for an iterative method, the diagonal */
	double side;        /* its value of b */
	double reach;       /* for a direct one: the largest unknown whose errors can get into it */
} QdEquation;

/* This rank's equations, laid out as its share of b is. */
typedef struct QdEquations
{
	const QdDistribution *distribution; /* by columns, or block-cyclic; unused for an iterate */
	size_t rows;
	size_t columns;
	QdEquation (*at)(const void *context, size_t row, size_t column); /* called from any thread */
	const void *context;
	bool may_be_singular;
} QdEquations;

/*
 * Records the greatest residual of a direct method, in which each column is a system of its own.
 * Fails with the hint if one shows the solution to be wrong. It holds supersteps.
 */
void qd_check_solutions(QdKernelRun *run, const QdEquations *equations, const char *hint);

/* The greatest of each on any rank, with every equation divided by its coefficient. */
typedef struct QdMisfit
{
	double residual; /* of the equations whose backward error is too large; 0 if there are none */
	double side;
} QdMisfit;

/* Records the greatest residual of an iterate, whose equations are all one system. */
QdMisfit qd_measure_misfit(QdKernelRun *run, const QdEquations *equations);

#endif
