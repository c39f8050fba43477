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

/* The greater of a maximum so far and |value|. NaN counts as infinity, so no reduction loses it. */
static inline double
qd_max_abs(double maximum, double value)
{
	return fabs(value) <= maximum ? maximum : isnan(value) ? INFINITY : fabs(value);
}

/* |number| as an integer of the same order, with NaN above all. Their maximum vectorizes. */
static inline int64_t
qd_magnitude_bits(double number)
{
	int64_t bits;

	memcpy(&bits, &number, sizeof(bits));
	return bits & INT64_MAX;
}

/* The inverse of qd_magnitude_bits, except that NaN becomes infinity. */
static inline double
qd_magnitude_from_bits(int64_t bits)
{
	double number;

	memcpy(&number, &bits, sizeof(number));
	return qd_max_abs(0, number);
}

/* A rectangle within a dense matrix. */
typedef struct QdTile
{
	double *values;
	size_t rows;
	size_t columns;
	size_t stride; /* from one row to the next; 0 makes all rows the same one */
} QdTile;

/* The whole of a dense matrix as a tile. */
static inline QdTile
qd_tile_of(const QdMatrix *dense)
{
	return (QdTile){.values = dense->values,
					.rows = dense->rows,
					.columns = dense->columns,
					.stride = dense->columns};
}

/* The rows from top up to bottom, and the columns from left up to right. */
static inline QdTile
qd_subtile(QdTile of, size_t top, size_t bottom, size_t left, size_t right)
{
	return (QdTile){.values = of.values + top * of.stride + left,
					.rows = bottom - top,
					.columns = right - left,
					.stride = of.stride};
}

/* The values of one row. */
static inline double *
qd_tile_row(QdTile tile, size_t row)
{
	return tile.values + row * tile.stride;
}

/* The scalar product. */
double qd_dot(const double *a, const double *b, size_t count);

/* The greatest magnitude, where NaN counts as infinity. */
double qd_max_norm(const double *values, size_t count);

/* to += from × factor */
void qd_axpy(double *to, double factor, const double *from, size_t count);

/* The scalar product of a row, dense or sparse, with x. */
double qd_row_dot(const QdMatrix *matrix, size_t row, const double *x);

/* Where the matrix keeps a value, or NULL where a sparse one stores nothing. */
double *qd_find_entry(const QdMatrix *matrix, size_t row, size_t column);

#endif
