/*
 * The Gauss–Jordan method: loading the system, sorting the solution and checking it. The
 * elimination itself is in gauss_jordan/elimination.c.
 *
 * Rounding can leave a singular matrix a last pivot that passes for a number, and b may happen to
 * have a solution anyway. But such a matrix cannot meet an arbitrary right-hand side. So two random
 * ones, the probes, are solved along with b, and the job fails if their residuals are large.
 */
#include <stdlib.h>

#include "executor/kernels/gauss_jordan/elimination.h"
#include "executor/kernels/skeleton/blas.h"
#include "executor/kernels/skeleton/residual.h"

#define PROBES 2

/* Relative to its row's scale. To miss by more takes a condition number near 1 / DBL_EPSILON. */
#define WORST_PROBE_RESIDUAL 1e-3

/* The system with its probes. Each matrix is this rank's rows of it. */
typedef struct AugmentedSystem
{
	QdKernelRun *run;
	QdDistribution distribution;
	QdMatrix a; /* in the end, its magnitudes */
	QdMatrix b;
	QdMatrix sides;  /* b, then the probes; in the end, their residuals */
	double *scales;  /* the greatest magnitude in each row of a */
	QdTile rows;     /* [a | sides], to be eliminated */
	QdTile terms;    /* |a| |x| + |sides| */
	double *largest; /* the greatest magnitude in each column of x */
} AugmentedSystem;

/* Loads a and b, draws the probes, and copies all three side by side for the elimination. */
static void
load_system(AugmentedSystem *system)
{
	const QdKernelRun *run = system->run;
	size_t local = qd_local_count(run->team, &system->distribution);
	size_t n = qd_kernel_operand(run->call, "a")->shape.rows;
	size_t sides = qd_kernel_operand(run->call, "b")->shape.columns + PROBES;

	/* An odd count of cache lines, or a column would fall into a few of the cache's sets. */
	size_t stride = ((n + sides + 7) / 8 | 1) * 8;

	qd_require_memory(sizeof(double) * (double) local * (double) (2 * stride + 3 * sides));
	system->rows = (QdTile){.values = qd_alloc(local, stride * sizeof(double)),
							.rows = local,
							.columns = n + sides,
							.stride = stride};
	system->sides = qd_dense_matrix(local, sides);
	system->scales = QD_NEW(double, local);
	system->a = qd_borrow_dense_operand(run, "a", &system->distribution);
	system->b = qd_load_dense_operand(run, "b", &system->distribution);

	const QdMatrix b = system->b;
	unsigned short seed[3] = {1, 2, (unsigned short) run->team->rank};

	for (size_t row = 0; row < local; row++)
	{
		const double *a = system->a.values + row * n;
		double *side = system->sides.values + row * sides;

		system->scales[row] = qd_max_norm(a, n);
		memcpy(side, b.values + row * b.columns, b.columns * sizeof(double));
		for (size_t j = b.columns; j < sides; j++)
			side[j] = system->scales[row] * (2 * erand48(seed) - 1);
		memcpy(qd_tile_row(system->rows, row), a, n * sizeof(double));
		memcpy(qd_tile_row(system->rows, row) + n, side, sides * sizeof(double));
		qd_poll();
	}
}

/* Gives every rank the values of the unknowns from first on, as many as the band has rows. */
static void
gather_unknowns(const AugmentedSystem *system, const size_t *unknowns, size_t first, QdTile band)
{
	memset(band.values, 0, band.rows * band.columns * sizeof(double));
	for (size_t row = 0; row < system->rows.rows; row++)
	{
		size_t unknown = unknowns[qd_global_row(system->run->team, &system->distribution, row)];

		if (unknown >= first && unknown < first + band.rows)
			memcpy(band.values + (unknown - first) * band.columns,
				   qd_tile_row(system->rows, row) + system->a.columns,
				   band.columns * sizeof(double));
	}
	qd_allreduce(system->run->team, band.values, band.rows * band.columns, MPI_SUM);
}

/* Sets the tile to the magnitudes of another of its shape, or of itself. */
static void
take_magnitudes(QdTile tile, QdTile from)
{
#pragma omp parallel for if (tile.rows * tile.columns > QD_PARALLEL_THRESHOLD)
	for (size_t row = 0; row < tile.rows; row++)
	{
		double *values = qd_tile_row(tile, row);
		const double *given = qd_tile_row(from, row);

#pragma omp simd
		for (size_t j = 0; j < tile.columns; j++)
			values[j] = fabs(given[j]);
	}
}

/* Takes a band of x into the residuals and the terms. It leaves magnitudes in the band. */
static void
substitute(const AugmentedSystem *system, size_t first, QdTile band)
{
	QdTile a = qd_subtile(qd_tile_of(&system->a), 0, system->a.rows, first, first + band.rows);

	/* a is borrowed, but the elimination has no more use for its own copy. */
	QdTile magnitudes = qd_subtile(system->rows, 0, a.rows, 0, a.columns);

	qd_parallel_gemm(-1, a, band, 1, qd_tile_of(&system->sides));
	take_magnitudes(magnitudes, a);
	take_magnitudes(band, band);
	qd_parallel_gemm(1, magnitudes, band, 1, system->terms);
	for (size_t row = 0; row < band.rows; row++)
		for (size_t j = 0; j < band.columns; j++)
			system->largest[j] = qd_max_abs(system->largest[j], qd_tile_row(band, row)[j]);
}

/*
 * Returns this rank's rows of the solution, in the order of the unknowns. Every block of it passes
 * every rank, which on the way subtracts a x from the sides and so leaves the residuals.
 */
static QdMatrix
sort_solution(AugmentedSystem *system, const size_t *unknowns)
{
	const QdKernelRun *run = system->run;
	const size_t *starts = system->distribution.starts;
	size_t sides = system->sides.columns;
	QdMatrix x = qd_dense_matrix(system->a.rows, sides - PROBES);
	double *values = QD_NEW(double, starts[1] * sides);
	QdMatrix terms = qd_dense_matrix(x.rows, sides);

	system->terms = qd_tile_of(&terms);
	system->largest = QD_ZEROED(double, sides);
	take_magnitudes(system->terms, qd_tile_of(&system->sides));
	for (size_t i = 0, local = 0; i < system->distribution.block_count; i++)
	{
		QdTile band = {
			.values = values, .rows = starts[i + 1] - starts[i], .columns = sides, .stride = sides};

		gather_unknowns(system, unknowns, starts[i], band);
		for (size_t row = 0; row < band.rows && qd_block_owner(run->team, i) == run->team->rank;
			 row++)
			memcpy(x.values + local++ * x.columns, values + row * sides,
				   x.columns * sizeof(double));
		substitute(system, starts[i], band);
	}
	return x;
}

/* For QdEquations. The elimination can carry the rounding errors of any unknown anywhere. */
static QdEquation
equation_at(const void *context, size_t row, size_t column)
{
	const AugmentedSystem *system = context;

	return (QdEquation){.residual = fabs(qd_tile_row(qd_tile_of(&system->sides), row)[column]),
						.terms = qd_tile_row(system->terms, row)[column],
						.side = fabs(qd_tile_row(qd_tile_of(&system->b), row)[column]),
						.coefficient = system->scales[row],
						.reach = system->largest[column]};
}

/* Fails if the residual of a probe is too large. */
static void
check_probes(const AugmentedSystem *system)
{
	QdKernelRun *run = system->run;
	size_t columns = system->sides.columns - PROBES;
	double probe_residual = 0;

	for (size_t row = 0; row < system->sides.rows; row++)
	{
		const double *residuals = system->sides.values + row * system->sides.columns;

		probe_residual =
			fmax(probe_residual, qd_max_norm(residuals + columns, PROBES) / system->scales[row]);
	}
	qd_allreduce(run->team, &probe_residual, 1, MPI_MAX);
	if (probe_residual > WORST_PROBE_RESIDUAL)
		qd_fail(QD_UNDEFINED_RESULT,
				qd_format("%s is singular to within rounding",
						  qd_kernel_operand(run->call, "a")->label),
				.hint = run->call->first_pivot
							? "Or the first pivots were too small: try \"pivot\": \"max\"."
							: "Rounding errors would outweigh the solution.");
}

/* Solves a x = b. */
static void
run_gauss_jordan(QdKernelRun *run)
{
	AugmentedSystem system = {
		.run = run,
		.distribution = qd_panel_distribution(run, qd_kernel_operand(run->call, "a")->shape.rows)};

	load_system(&system);
	qd_start_computing(run->job);

	const size_t *unknowns = qd_eliminate_rows(run, &system.distribution, system.rows);

	qd_stop_computing(run->job);

	QdMatrix x = sort_solution(&system, unknowns);

	check_probes(&system);
	qd_check_solutions(run,
					   &(QdEquations){.distribution = &system.distribution,
									  .rows = x.rows,
									  .columns = x.columns,
									  .at = equation_at,
									  .may_be_singular = true,
									  .context = &system},
					   run->call->first_pivot
						   ? "The first pivots were too small: try \"pivot\": \"max\"."
						   : "Pivots are chosen by size. Scale the columns of a so that the "
							 "unknowns are of like sizes.");
	qd_store_result(run, &x, &system.distribution);
}

const QdKernel qd_gauss_jordan_kernel = {.run = run_gauss_jordan};
