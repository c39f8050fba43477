/* The loop of every iterative kernel. */
#ifndef QD_ITERATE_H
#define QD_ITERATE_H

#include "executor/kernels/skeleton/residual.h"

/*
 * Makes the next iterate, and returns the greatest change among this rank's values. It may
 * communicate without a superstep, and so must not raise an error, allocate or poll.
 */
typedef double (*QdIterationStep)(void *context, double *from, double *to);

typedef struct QdIterativeMethod
{
	QdIterationStep step;
	void *context;
	double **iterates; /* two, of which the first is the start */

	/* Puts an iterate into the system's equations, by qd_measure_misfit. */
	QdMisfit (*misfit)(const void *system, double *x);
	const void *system;
} QdIterativeMethod;

/*
 * Steps from one iterate to the other and back, until no value on any rank changes by eps or more
 * and the residual is small, and returns that iterate. Fails if it diverges or the iterations run
 * out. It keeps the job's clock and progress, and sets run->iterations.
 */
double *qd_iterate(QdKernelRun *run, const QdIterativeMethod *method);

#endif
