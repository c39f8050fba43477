/* The system a x = b, split for the methods of Jacobi and of Gauss and Seidel. */
#ifndef QD_LINEAR_SYSTEM_H
#define QD_LINEAR_SYSTEM_H

#include "executor/kernels/skeleton/iterate.h"

/* A rank's equations. All but the iterates are indexed by local row. */
typedef struct QdLinearSystem
{
	QdKernelRun *run;
	const QdDistribution *distribution;
	QdMatrix a; /* with zeros on the diagonal */
	double *diagonal;
	double *b;
	uint32_t *unknowns;  /* the one that each equation is solved for, which is its global row */
	double *iterates[2]; /* of all the unknowns; the first starts as x0 */
} QdLinearSystem;

/* Loads the operands "a", "b" and "x0". Fails at a zero on the diagonal. */
QdLinearSystem qd_load_linear_system(QdKernelRun *run, const QdDistribution *distribution);

/* Iterates, and stores x. A step need set it only where this rank's rows read it. */
void qd_solve_linear_system(QdLinearSystem *system, QdIterationStep step, void *context);

#endif
