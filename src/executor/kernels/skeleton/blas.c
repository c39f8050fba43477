#include "executor/kernels/skeleton/blas.h"

#include <cblas.h>
#include <omp.h>
#include <stdlib.h>
#include <strings.h>

#include "executor/runtime/team.h"

/*
 * The side of the block that a thread multiplies between two polls. Less would mean more copying.
 */
#define LONGEST_SIDE 4096

/* In builds of OpenBLAS for many processors, these choose its routines. */
extern void gotoblas_dynamic_init(void) __attribute__((weak));
extern void gotoblas_dynamic_quit(void) __attribute__((weak));

/* OpenBLAS's name for a faster set of routines than the chosen one that runs here, or NULL. */
static const char *
better_core(const char *chosen)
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
qd_choose_blas_routines(void)
{
	const char *better = better_core(openblas_get_corename());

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
	qd_choose_blas_routines();
	openblas_set_num_threads(1);

	/* In its build for OpenMP, that has set OpenMP's count too. */
	omp_set_num_threads(threads);
}

void
qd_gemm(double alpha, QdTile a, QdTile b, double beta, QdTile c)
{
	if (c.rows > 0 && c.columns > 0)
		cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int) c.rows, (int) c.columns,
					(int) a.columns, alpha, a.values, (int) QD_MAX(a.stride, 1), b.values,
					(int) b.stride, beta, c.values, (int) c.stride);
}

/* One block, when the tile is cut into a grid of so many rows and columns of blocks. */
static QdTile
block_of(QdTile whole, int row, int rows, int column, int columns)
{
	return qd_subtile(whole, qd_part_start(whole.rows, row, rows),
					  qd_part_start(whole.rows, row + 1, rows),
					  qd_part_start(whole.columns, column, columns),
					  qd_part_start(whole.columns, column + 1, columns));
}

/* Gives each thread one block of c, as near to square as can be: that copies least of a and b. */
static void
multiply_blocks(double alpha, QdTile a, QdTile b, double beta, QdTile c)
{
	int threads = omp_get_max_threads();
	int down = 1;
	int across = 1;

	if (c.rows * c.columns * a.columns > 10 * (size_t) QD_PARALLEL_THRESHOLD)
		for (int rows = 1; rows <= threads; rows++)
		{
			int columns = threads / rows;

			if (rows * columns == threads &&
				c.rows / rows + c.columns / columns <= c.rows / down + c.columns / across)
			{
				down = rows;
				across = columns;
			}
		}

#pragma omp parallel for collapse(2) if (down * across > 1)
	for (int row = 0; row < down; row++)
		for (int column = 0; column < across; column++)
			qd_gemm(alpha, block_of(a, row, down, 0, 1), block_of(b, 0, 1, column, across), beta,
					block_of(c, row, down, column, across));
}

void
qd_parallel_gemm(double alpha, QdTile a, QdTile b, double beta, QdTile c)
{
	size_t side = (size_t) (LONGEST_SIDE * sqrt(omp_get_max_threads()));
	int down = (int) (c.rows / side + 1);
	int across = (int) (c.columns / side + 1);

	for (int row = 0; row < down; row++)
		for (int column = 0; column < across; column++)
		{
			multiply_blocks(alpha, block_of(a, row, down, 0, 1), block_of(b, 0, 1, column, across),
							beta, block_of(c, row, down, column, across));
			qd_poll();
		}
}
