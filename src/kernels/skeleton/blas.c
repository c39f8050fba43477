/* The kernels' use of OpenBLAS. */
#include "kernels/skeleton/arithmetic.h"

#include <cblas.h>
#include <omp.h>
#include <stdlib.h>
#include <strings.h>

/* In builds of OpenBLAS for many processors, these choose its kernels. */
extern void gotoblas_dynamic_init(void) __attribute__((weak));
extern void gotoblas_dynamic_quit(void) __attribute__((weak));

/* The name of faster kernels than those, which this processor can run, or NULL. */
static const char *
better_kernels(const char *chosen)
{
#ifdef __x86_64__
	bool is_fallback = strcasecmp(chosen, "Prescott") == 0;
	bool is_avx2 = strcasecmp(chosen, "Haswell") == 0 || strcasecmp(chosen, "Zen") == 0;

	if ((is_fallback || is_avx2) && __builtin_cpu_supports("avx512vl") &&
		__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw"))
		return "SkylakeX";
	if (is_fallback && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
		return "Haswell";
#endif
	return NULL;
}

void
qd_choose_blas_kernels(void)
{
	const char *better = better_kernels(openblas_get_corename());

	if (better && gotoblas_dynamic_init && gotoblas_dynamic_quit && !getenv("OPENBLAS_CORETYPE"))
	{
		setenv("OPENBLAS_CORETYPE", better, false);
		gotoblas_dynamic_quit();
		gotoblas_dynamic_init();
	}
}

void
qd_prepare_blas(int threads)
{
	qd_choose_blas_kernels();
	openblas_set_num_threads(1);

	/* In its build for OpenMP, that has set OpenMP's count too. */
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
