/* The loop of every iterative kernel, and the linear system that two of them solve. */
#ifndef QD_ITERATE_H
#define QD_ITERATE_H

#include "executor/kernels/skeleton/kernel.h"

/* Makes the next iterate, and returns this rank's greatest change. It raises no error. */
typedef double (*QdIterationStep)(void *context, double *from, double *to);

/*
 * Steps from iterates[0] to iterates[1] and back, until no value on any rank changes by eps or
 * more. Returns that iterate. It times itself, and sets run->iterations.
 */
double *qd_iterate(QdKernelRun *run, QdIterationStep step, void *context, double *iterates[2]);

/* A rank's equations of a x = b. The operands are a, b and x0. */
typedef struct QdLinearSystem
{
	const QdKernelRun *run;
	const QdDistribution *layout;
	QdMatrix a; /* with zeros on the diagonal */
	double *diagonal;
	double *b;
	uint32_t *unknowns;  /* of each equation: its row in the whole */
	double *iterates[2]; /* whole; the first is x0 */
} QdLinearSystem;

QdLinearSystem qd_load_linear_system(const QdKernelRun *run, const QdDistribution *layout);

/* Sets the residual and stores the solution, which need be right only where this rank reads it. */
void qd_store_solution(QdKernelRun *run, const QdLinearSystem *system, const double *x);

#endif
