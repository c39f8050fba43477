#include "kernels/skeleton/arithmetic.h"

#include <cblas.h>
#include <omp.h>
#include <stdlib.h>
#include <strings.h>

#ifdef __x86_64__
/* In builds of OpenBLAS for many processors, these choose its kernels. */
extern void gotoblas_dynamic_init(void) __attribute__((weak));
extern void gotoblas_dynamic_quit(void) __attribute__((weak));

/* On a processor newer than itself OpenBLAS falls back to old kernels, at half the speed or less. */
static void
choose_blas_kernels(void)
{
	const char *chosen = openblas_get_corename();
	const char *best = NULL;

	if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
		__builtin_cpu_supports("avx512bw"))
		best = strcasecmp(chosen, "Haswell") == 0 || strcasecmp(chosen, "Zen") == 0 ||
					   strcasecmp(chosen, "Prescott") == 0
				   ? "SkylakeX"
				   : NULL;
	else if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
		best = strcasecmp(chosen, "Prescott") == 0 ? "Haswell" : NULL;

	if (best && gotoblas_dynamic_init && gotoblas_dynamic_quit && !getenv("OPENBLAS_CORETYPE"))
	{
		setenv("OPENBLAS_CORETYPE", best, false);
		gotoblas_dynamic_quit();
		gotoblas_dynamic_init();
	}
}
#endif

void
qd_prepare_blas(int threads)
{
#ifdef __x86_64__
	choose_blas_kernels();
#endif
	/* Its build for OpenMP sets OpenMP's count too. */
	openblas_set_num_threads(1);
	omp_set_num_threads(threads);
}

void
qd_multiply(QdTile c, double kept, double factor, QdTile a, QdTile b)
{
	if (c.rows > 0 && c.columns > 0)
		cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int) c.rows, (int) c.columns,
					(int) a.columns, factor, a.values, (int) QD_MAX(a.stride, 1), b.values,
					(int) b.stride, kept, c.values, (int) c.stride);
}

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
