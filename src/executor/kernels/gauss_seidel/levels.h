/* The Gauss–Seidel method on a sparse matrix. */
#ifndef QD_GAUSS_SEIDEL_LEVELS_H
#define QD_GAUSS_SEIDEL_LEVELS_H

#include "executor/kernels/skeleton/linear_system.h"

/* Solves a sparse system in a block-cyclic distribution, and stores x. It reorders the rows. */
void qd_solve_by_levels(QdLinearSystem *system);

#endif
