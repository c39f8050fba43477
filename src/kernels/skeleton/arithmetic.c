#include "kernels/skeleton/arithmetic.h"

/* The order of the sums is the same on every vector unit, and so are the bits. */
QD_VECTORIZED double
qd_dot(const double *a, const double *b, size_t count)
{
	enum
	{
		LANES = 16
	};
	double sums[LANES] = {0};
	double rest = 0;
	size_t i = 0;

	for (; i + LANES <= count; i += LANES)
#pragma GCC unroll 16
		for (size_t lane = 0; lane < LANES; lane++)
			sums[lane] += a[i + lane] * b[i + lane];
	for (; i < count; i++)
		rest += a[i] * b[i];
	for (size_t half = LANES / 2; half > 0; half /= 2)
		for (size_t lane = 0; lane < half; lane++)
			sums[lane] += sums[lane + half];
	return sums[0] + rest;
}

QD_VECTORIZED double
qd_largest(const double *values, size_t count)
{
	int64_t most = 0;

#pragma omp simd reduction(max : most)
	for (size_t i = 0; i < count; i++)
		most = QD_MAX(most, qd_magnitude_bits(values[i]));
	return qd_magnitude(most);
}

QD_VECTORIZED void
qd_add_multiple(double *to, double factor, const double *from, size_t count)
{
#pragma omp simd
	for (size_t i = 0; i < count; i++)
		to[i] += from[i] * factor;
}

double
qd_row_times(const QdMatrix *matrix, size_t row, const double *x)
{
	double sum = 0;

	if (!matrix->sparse)
		return qd_dot(matrix->values + row * matrix->columns, x, matrix->columns);
	for (size_t entry = matrix->starts[row]; entry < matrix->starts[row + 1]; entry++)
		sum += matrix->values[entry] * x[matrix->indices[entry]];
	return sum;
}

double *
qd_element(const QdMatrix *matrix, size_t row, size_t column)
{
	if (!matrix->sparse)
		return &matrix->values[row * matrix->columns + column];
	for (size_t entry = matrix->starts[row]; entry < matrix->starts[row + 1]; entry++)
		if (matrix->indices[entry] == column)
			return &matrix->values[entry];
	return NULL;
}
