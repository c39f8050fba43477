#include "executor/kernels/skeleton/arithmetic.h"

/*
 * Reads each vector as four streams, which a core fetches from memory faster than one. The order of
 * the sums is the same on every vector unit, and so are the bits.
 */
QD_VECTORIZED double
qd_dot(const double *a, const double *b, size_t count)
{
	enum
	{
		STREAMS = 4,
		LANES = 4
	};
	double sums[STREAMS][LANES] = {0};
	size_t length = count / STREAMS / LANES * LANES;
	double sum = 0;

	for (size_t i = 0; i < length; i += LANES)
#pragma GCC unroll 4
		for (size_t stream = 0; stream < STREAMS; stream++)
#pragma GCC unroll 4
			for (size_t lane = 0; lane < LANES; lane++)
				sums[stream][lane] += a[stream * length + i + lane] * b[stream * length + i + lane];
	for (size_t i = STREAMS * length; i < count; i++)
		sum += a[i] * b[i];
	for (size_t lane = 0; lane < LANES; lane++)
		sum += (sums[0][lane] + sums[1][lane]) + (sums[2][lane] + sums[3][lane]);
	return sum;
}

QD_VECTORIZED double
qd_max_norm(const double *values, size_t count)
{
	int64_t most = 0;

#pragma omp simd reduction(max : most)
	for (size_t i = 0; i < count; i++)
		most = QD_MAX(most, qd_magnitude_bits(values[i]));
	return qd_magnitude_from_bits(most);
}

QD_VECTORIZED void
qd_axpy(double *to, double factor, const double *from, size_t count)
{
#pragma omp simd
	for (size_t i = 0; i < count; i++)
		to[i] += from[i] * factor;
}

double
qd_row_dot(const QdMatrix *matrix, size_t row, const double *x)
{
	double sum = 0;

	if (!matrix->sparse)
		return qd_dot(matrix->values + row * matrix->columns, x, matrix->columns);
	for (size_t entry = matrix->starts[row]; entry < matrix->starts[row + 1]; entry++)
		sum += matrix->values[entry] * x[matrix->indices[entry]];
	return sum;
}

double *
qd_find_entry(const QdMatrix *matrix, size_t row, size_t column)
{
	if (!matrix->sparse)
		return &matrix->values[row * matrix->columns + column];
	for (size_t entry = matrix->starts[row]; entry < matrix->starts[row + 1]; entry++)
		if (matrix->indices[entry] == column)
			return &matrix->values[entry];
	return NULL;
}
