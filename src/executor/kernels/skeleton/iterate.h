/* The loop of every iterative kernel. */
#ifndef QD_ITERATE_H
#define QD_ITERATE_H

#include "executor/kernels/skeleton/kernel.h"

/*
 * Makes the next iterate, and returns the greatest change among this rank's values. It may
 * communicate without a superstep, and so must not raise an error, allocate or poll.
 */
typedef double (*QdIterationStep)(void *context, double *from, double *to);

/*
 * Steps from iterates[0] to iterates[1] and back, until no value on any rank changes by eps or
 * more, and returns that iterate. Fails if it diverges or the iterations run out. It keeps the
 * job's clock and progress, and sets run->iterations.
 */
double *qd_iterate(QdKernelRun *run, QdIterationStep step, void *context, double *iterates[2]);

#endif
