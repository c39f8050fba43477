/* The inner loops that kernels share. They neither start threads nor raise errors. */
#ifndef QD_KERNEL_ARITHMETIC_H
#define QD_KERNEL_ARITHMETIC_H

#include <math.h>
#include <string.h>

#include "core/matrix/matrix.h"

/* Compiles a function for several vector units, to be chosen when the program starts. */
#if defined(__x86_64__) && defined(__GLIBC__)
#define QD_VECTORIZED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define QD_VECTORIZED
#endif

/* With fewer operations than this, starting threads costs more than it saves. */
#define QD_PARALLEL_THRESHOLD 20000

/* Like fmax, but NaN counts as infinity, so that no reduction loses it. */
static inline double
qd_max_abs(double worst, double difference)
{
	return fabs(difference) <= worst ? worst : isnan(difference) ? INFINITY : fabs(difference);
}

/* Magnitudes order as their bits do, with NaN above all, and a maximum of integers vectorizes. */
static inline int64_t
qd_magnitude_bits(double number)
{
	int64_t bits;

	memcpy(&bits, &number, sizeof(bits));
	return bits & INT64_MAX;
}

/* The way back, on which NaN becomes infinity. */
static inline double
qd_magnitude_from_bits(int64_t bits)
{
	double number;

	memcpy(&number, &bits, sizeof(number));
	return qd_max_abs(0, number);
}

/* Part of a dense matrix. */
typedef struct QdTile
{
	double *values;
	size_t rows;
	size_t columns;
	size_t stride;
} QdTile;

static inline QdTile
qd_tile_of(const QdMatrix *dense)
{
	return (QdTile){dense->values, dense->rows, dense->columns, dense->columns};
}

static inline QdTile
qd_subtile(QdTile of, size_t top, size_t bottom, size_t left, size_t right)
{
	return (QdTile){of.values + top * of.stride + left, bottom - top, right - left, of.stride};
}

/*
 * On a processor newer than itself OpenBLAS falls back to old kernels, at half the speed or less.
 */
void qd_choose_blas_kernels(void);

/* Kernels run BLAS on many threads of their own, so it must start none. */
void qd_prepare_blas(int threads);

/* c = a b × factor + c × kept */
void qd_gemm(QdTile c, double kept, double factor, QdTile a, QdTile b);

/* The same on all threads. This one alone may be cancelled, so it needs a superstep after it. */
void qd_parallel_gemm(QdTile c, double kept, double factor, QdTile a, QdTile b);

double qd_dot(const double *a, const double *b, size_t count);

/* The greatest magnitude. */
double qd_max_norm(const double *values, size_t count);

/* to += from × factor */
void qd_axpy(double *to, double factor, const double *from, size_t count);

double qd_row_dot(const QdMatrix *matrix, size_t row, const double *x);

/* NULL where a sparse matrix stores nothing. */
double *qd_find_entry(const QdMatrix *matrix, size_t row, size_t column);

#endif
