/* The kernels' use of OpenBLAS. */
#ifndef QD_BLAS_H
#define QD_BLAS_H

#include "executor/kernels/skeleton/arithmetic.h"

/*
 * Has OpenBLAS use the best of its routines that this processor can run. On a processor newer than
 * itself it would fall back to old ones, at half the speed or less.
 */
void qd_choose_blas_routines(void);

/* Chooses the routines too, and keeps OpenBLAS from starting threads: kernels have their own. */
void qd_prepare_blas(int threads);

/* c = alpha a b + beta c, on the calling thread. With beta 0, c need not be set. */
void qd_gemm(double alpha, QdTile a, QdTile b, double beta, QdTile c);

/* The same on all threads. It calls qd_poll, so a superstep must follow before any message. */
void qd_parallel_gemm(double alpha, QdTile a, QdTile b, double beta, QdTile c);

#endif
