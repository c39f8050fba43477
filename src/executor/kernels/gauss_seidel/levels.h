/* The Gauss–Seidel method on a sparse matrix. */
#ifndef QD_GAUSS_SEIDEL_LEVELS_H
#define QD_GAUSS_SEIDEL_LEVELS_H

#include "executor/kernels/skeleton/linear_system.h"

/* qd_iterate for a sparse system in a block-cyclic distribution. It reorders the local rows. */
double *qd_iterate_by_levels(QdKernelRun *run, QdLinearSystem *system);

#endif
