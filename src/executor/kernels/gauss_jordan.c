/*
 * The Gauss–Jordan method, and the check of its answer.
 *
 * Rounding can leave a singular matrix a last pivot that passes for a number. But such a matrix
 * cannot meet an arbitrary right-hand side, so some go along as probes, and their residuals tell.
 */
#include <stdlib.h>

#include "executor/kernels/gauss_jordan/elimination.h"

#define PROBES 2

/* Of a probe's size. More than this takes a condition number near 1 / DBL_EPSILON. */
#define WORST_PROBE_RESIDUAL 1e-3

/* This rank's rows of each. */
typedef struct System
{
	QdKernelRun *run;
	QdDistribution layout;
	QdMatrix a;
	QdMatrix sides; /* b, then the probes; in the end, their residuals */
	double *scales; /* the greatest magnitude in each row of a */
	QdTile rows;    /* [a | sides], to be eliminated */
} System;

static void
load_system(System *system)
{
	const QdKernelRun *run = system->run;
	size_t held = qd_local_count(run, &system->layout);
	size_t n = run->operands[A].shape.rows;
	size_t sides = run->operands[B].shape.columns + PROBES;

	/* An odd count of cache lines, or a column would fall into a few of the cache's sets. */
	size_t stride = ((n + sides + 7) / 8 | 1) * 8;

	qd_require_memory(8 * (double) held * (double) (2 * stride + sides));
	system->rows = (QdTile){qd_alloc(held, stride * sizeof(double)), held, n + sides, stride};
	system->sides = qd_dense_matrix(held, sides);
	system->scales = QD_NEW(double, held);
	system->a = qd_load_dense_operand(run, A, &system->layout);

	QdMatrix b = qd_load_dense_operand(run, B, &system->layout);
	unsigned short seed[3] = {1, 2, (unsigned short) run->team->rank};

	for (size_t row = 0; row < held; row++)
	{
		const double *a = system->a.values + row * n;
		double *side = system->sides.values + row * sides;

		system->scales[row] = qd_max_norm(a, n);
		memcpy(side, b.values + row * b.columns, b.columns * sizeof(double));
		for (size_t j = b.columns; j < sides; j++)
			side[j] = system->scales[row] * (2 * erand48(seed) - 1);
		memcpy(system->rows.values + row * stride, a, n * sizeof(double));
		memcpy(system->rows.values + row * stride + n, side, sides * sizeof(double));
		qd_poll();
	}
	qd_free_matrix(&b);
}

/* Gives every rank the values of the unknowns from first on, as many as the band has rows. */
static void
gather_band(const System *system, const size_t *unknowns, size_t first, QdTile band)
{
	memset(band.values, 0, band.rows * band.columns * sizeof(double));
	for (size_t row = 0; row < system->rows.rows; row++)
	{
		size_t unknown = unknowns[qd_global_row(system->run, &system->layout, row)];

		if (unknown >= first && unknown < first + band.rows)
			memcpy(band.values + (unknown - first) * band.columns,
				   system->rows.values + row * system->rows.stride + system->a.columns,
				   band.columns * sizeof(double));
	}
	qd_allreduce(system->run, band.values, band.rows * band.columns, MPI_SUM);
}

/* This rank's rows of the solution, in order. On its way past, each is put into the equations. */
static QdMatrix
sort_solution(const System *system, const size_t *unknowns)
{
	const QdKernelRun *run = system->run;
	const size_t *starts = system->layout.starts;
	size_t sides = system->sides.columns;
	QdMatrix x = qd_dense_matrix(system->a.rows, sides - PROBES);
	double *values = QD_NEW(double, starts[1] * sides);

	for (size_t i = 0, held = 0; i < system->layout.runs; i++)
	{
		QdTile band = {values, starts[i + 1] - starts[i], sides, sides};

		gather_band(system, unknowns, starts[i], band);
		qd_parallel_gemm(qd_tile_of(&system->sides), 1, -1,
						 qd_subtile(qd_tile_of(&system->a), 0, x.rows, starts[i], starts[i + 1]),
						 band);
		for (size_t row = 0; row < band.rows && qd_block_owner(run, i) == run->team->rank; row++)
			memcpy(x.values + held++ * x.columns, values + row * sides, x.columns * sizeof(double));
	}
	return x;
}

static void
judge_residuals(const System *system)
{
	QdKernelRun *run = system->run;
	size_t columns = system->sides.columns - PROBES;
	double worst[2] = {0}; /* of b, and of the probes */

	for (size_t row = 0; row < system->sides.rows; row++)
	{
		const double *residuals = system->sides.values + row * system->sides.columns;

		worst[0] = fmax(worst[0], qd_max_norm(residuals, columns));
		worst[1] = fmax(worst[1], qd_max_norm(residuals + columns, PROBES) / system->scales[row]);
	}
	qd_allreduce(run, worst, QD_LENGTH(worst), MPI_MAX);
	run->iterations = 1;
	run->residual = worst[0];
	if (worst[1] > WORST_PROBE_RESIDUAL)
		qd_fail(QD_UNDEFINED_RESULT,
				qd_format("%s is singular to within rounding", run->operands[A].label),
				.hint = run->call->first_pivot
							? "Or the first pivots were too small: try \"pivot\": \"max\"."
							: "Rounding errors would outweigh the solution.");
}

static void
run_gauss_jordan(QdKernelRun *run)
{
	System system = {run, .layout = qd_panel_distribution(run, run->operands[A].shape.rows)};

	load_system(&system);
	qd_start_computing(run->job);

	const size_t *unknowns = qd_eliminate_rows(run, &system.layout, system.rows);

	qd_stop_computing(run->job);

	QdMatrix x = sort_solution(&system, unknowns);

	judge_residuals(&system);
	qd_store_result(run, &x, &system.layout);
}

const QdKernel qd_gauss_jordan_kernel = {.run = run_gauss_jordan};
