/*
 * Gauss–Jordan elimination with pivoting along rows. Step k chooses a pivot in row k: the largest
 * entry, or the first that is not zero. It swaps that column to place k, divides the row by the
 * pivot, and subtracts the row from all others. For x + 2y = 5 and 3x + 4y = 11:
 *
 *     x y         y x              y  x              y x
 *     1 2 |  5    2 1 |  5         1 0.5 | 2.5       1 0 | 2    so y = 2
 *     3 4 | 11    4 3 | 11         0  1  | 1         0 1 | 1    and x = 1
 *                 swap             step 0            step 1
 *
 * In the determinant, the choice of pivot is the guard of every pair, so only the winner's update
 * is ever computed. A row's owner can choose without a message, and the swaps keep the columns that
 * are still live in one piece on the right. Those on the left are never read again.
 *
 * The steps go a panel at a time, a panel being one block of the distribution. Its owner reduces it
 * to the identity and broadcasts it, and every other row then takes all its steps in one matrix
 * product. There is a look-ahead of one: while the other threads apply panel i, the main thread
 * applies it to panel i + 1 first, reduces that and starts its broadcast.
 */
#include "executor/kernels/gauss_jordan/elimination.h"

#include <float.h>
#include <omp.h>

#include "executor/kernels/skeleton/blas.h"

#define MAX_PANEL_ROWS ((size_t) 256)

/*
 * A thread takes at least this many: BLAS copies the panel for each product, which costs 30 rows.
 */
#define FEWEST_ROWS ((size_t) 128)

/*
 * Ranks take turns at the longer step, the one with a panel to reduce, and so fall behind and catch
 * up again. A superstep throws that slack away, so one is held only this often, or to stop.
 */
#define SECONDS_BETWEEN_SUPERSTEPS 2

/* What a panel's owner tells the others, beside its values. */
typedef struct Pivots
{
	size_t swaps[MAX_PANEL_ROWS]; /* the column that each step brought to the diagonal */
	size_t singular_row;          /* from 1, or 0 */
	bool wants_superstep;
} Pivots;

/* Reduced rows, and the steps from first up to first + values.rows that they stand for. */
typedef struct Panel
{
	size_t first;
	const size_t *swaps;
	QdTile values; /* the columns to the right of their pivots */
} Panel;

typedef struct Elimination
{
	const QdKernelRun *run;
	size_t n;
	QdDistribution distribution;
	size_t panel_rows;   /* of all but the last */
	QdTile rows;         /* this rank's, of [a | b] */
	size_t *unknowns;    /* for which each column now stands */
	double *row_scales;  /* the greatest magnitude in each of this rank's rows */
	double *tolerances;  /* for each unknown: up to this, times the row's scale, is zero */
	Pivots pivots[2];    /* for even and odd panels, as two are under way at once */
	double *received[2]; /* their values, unless there is one rank */
	double last_superstep;
} Elimination;

/* Makes in one row the swaps of so many steps, from step "first" on. */
static void
swap_columns(double *row, size_t first, const size_t *swaps, size_t count)
{
	for (size_t i = 0; i < count; i++)
	{
		double value = row[first + i];

		row[first + i] = row[swaps[i]];
		row[swaps[i]] = value;
	}
}

/* Has the rows take a reduced panel's steps: its swaps, and then one product. */
static void
apply_panel(QdTile rows, Panel panel)
{
	size_t end = panel.first + panel.values.rows;

	for (size_t row = 0; row < rows.rows; row++)
		swap_columns(qd_tile_row(rows, row), panel.first, panel.swaps, panel.values.rows);
	qd_gemm(-1, qd_subtile(rows, 0, rows.rows, panel.first, end), panel.values, 1,
			qd_subtile(rows, 0, rows.rows, end, rows.columns));
}

/* The column of the row's pivot, or n if there is none. Ties go to the earliest unknown. */
static size_t
choose_pivot(const Elimination *elimination, const double *row, size_t step, double scale)
{
	bool by_size = !elimination->run->call->first_pivot;
	size_t best = elimination->n;
	double largest = 0;

	for (size_t column = step; column < elimination->n; column++)
	{
		double size = fabs(row[column]);

		if (size < largest ||
			!(size > scale * elimination->tolerances[elimination->unknowns[column]]))
			continue;
		if (best == elimination->n || (by_size && size > largest) ||
			elimination->unknowns[column] < elimination->unknowns[best])
		{
			best = column;
			largest = by_size ? size : 0;
		}
	}
	return best;
}

/* Records that a step has swapped its own column with this one. */
static void
swap_unknowns(Elimination *elimination, size_t step, size_t column)
{
	size_t unknown = elimination->unknowns[step];

	elimination->unknowns[step] = elimination->unknowns[column];
	elimination->unknowns[column] = unknown;
}

/* Divides the values by the pivot. */
QD_VECTORIZED static void
divide(double *values, size_t count, double pivot)
{
#pragma omp simd
	for (size_t i = 0; i < count; i++)
		values[i] /= pivot;
}

/* So many local rows, from "top" on. */
static QdTile
own_rows(const Elimination *elimination, size_t top, size_t count)
{
	return qd_subtile(elimination->rows, top, top + count, 0, elimination->rows.columns);
}

/* Those rows as a panel, once they are reduced for the steps from "first" on. */
static Panel
own_panel(const Elimination *elimination, size_t top, size_t count, size_t first,
		  const size_t *swaps)
{
	return (Panel){.first = first,
				   .swaps = swaps,
				   .values = qd_subtile(elimination->rows, top, top + count, first + count,
										elimination->rows.columns)};
}

/*
 * Reduces so many local rows to the identity, for the steps from "first" on. It works by halves,
 * each applied to the other, so that most of the work is in products. Returns 0, or the global row,
 * from 1, that has no pivot.
 */
static size_t
reduce_rows(Elimination *elimination, size_t top, size_t count, size_t first, size_t *swaps)
{
	size_t half = count / 2;
	size_t singular_row;

	if (count == 1)
	{
		double *row = qd_tile_row(elimination->rows, top);

		*swaps = choose_pivot(elimination, row, first, elimination->row_scales[top]);
		if (*swaps == elimination->n)
			return first + 1;
		swap_unknowns(elimination, first, *swaps);
		swap_columns(row, first, swaps, 1);
		divide(row + first + 1, elimination->rows.columns - first - 1, row[first]);
		return 0;
	}

	singular_row = reduce_rows(elimination, top, half, first, swaps);
	if (singular_row)
		return singular_row;
	apply_panel(own_rows(elimination, top + half, count - half),
				own_panel(elimination, top, half, first, swaps));
	singular_row = reduce_rows(elimination, top + half, count - half, first + half, swaps + half);
	if (!singular_row)
		apply_panel(own_rows(elimination, top, half),
					own_panel(elimination, top + half, count - half, first + half, swaps + half));
	return singular_row;
}

/* The local row at which a panel's owner keeps it. */
static size_t
panel_top(const Elimination *elimination, size_t number)
{
	return number / (size_t) elimination->run->team->ranks * elimination->panel_rows;
}

/* Whether the panel exists and is this rank's. */
static bool
owns(const Elimination *elimination, size_t number)
{
	return number < elimination->distribution.block_count &&
		   qd_block_owner(elimination->run->team, number) == elimination->run->team->rank;
}

/* Where this rank reads a reduced panel: in the broadcast's buffer, or in place if it is alone. */
static Panel
panel_at(const Elimination *elimination, size_t number)
{
	size_t first = elimination->distribution.starts[number];
	size_t count = qd_block_length(&elimination->distribution, number);
	size_t columns = elimination->rows.columns - first - count;
	const size_t *swaps = elimination->pivots[number % 2].swaps;
	QdTile received = {.values = elimination->received[number % 2],
					   .rows = count,
					   .columns = columns,
					   .stride = columns};

	if (elimination->run->team->ranks == 1)
		return own_panel(elimination, panel_top(elimination, number), count, first, swaps);
	return (Panel){.first = first, .swaps = swaps, .values = received};
}

/* The owner brings the panel up to date and reduces it. All ranks start its broadcast. */
static void
start_panel(Elimination *elimination, size_t number, MPI_Request requests[2])
{
	const QdTeam *team = elimination->run->team;
	Pivots *pivots = &elimination->pivots[number % 2];
	Panel panel = panel_at(elimination, number);
	QdTile values = panel.values;

	if (owns(elimination, number))
	{
		size_t top = panel_top(elimination, number);
		QdTile reduced = own_panel(elimination, top, values.rows, panel.first, NULL).values;

		if (number > 0)
			apply_panel(own_rows(elimination, top, values.rows), panel_at(elimination, number - 1));
		pivots->singular_row =
			reduce_rows(elimination, top, values.rows, panel.first, pivots->swaps);
		pivots->wants_superstep =
			team->ranks == 1 || qd_stop_requested() ||
			qd_now() - elimination->last_superstep > SECONDS_BETWEEN_SUPERSTEPS;
		for (size_t row = 0; row < values.rows && team->ranks > 1; row++)
			memcpy(qd_tile_row(values, row), qd_tile_row(reduced, row),
				   values.columns * sizeof(double));
	}

	MPI_Datatype row_type;

	MPI_Type_contiguous((int) values.columns, MPI_DOUBLE, &row_type);
	MPI_Type_commit(&row_type);
	MPI_Ibcast(pivots, sizeof(*pivots), MPI_BYTE, qd_block_owner(elimination->run->team, number),
			   team->comm, &requests[0]);
	MPI_Ibcast(values.values, (int) values.rows, row_type,
			   qd_block_owner(elimination->run->team, number), team->comm, &requests[1]);
	MPI_Type_free(&row_type);
}

/* Waits for the panel's broadcast. All ranks learn from it to fail, or to hold a superstep. */
static void
finish_panel(Elimination *elimination, size_t number, MPI_Request requests[2])
{
	const Pivots *pivots = &elimination->pivots[number % 2];
	Panel panel = panel_at(elimination, number);

	/* NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): it loses requests in arrays */
	MPI_Waitall(2, requests, MPI_STATUSES_IGNORE);
	if (pivots->singular_row)
		qd_fail(QD_UNDEFINED_RESULT,
				qd_format("%s is singular: row %zu has no pivot",
						  qd_kernel_operand(elimination->run->call, "a")->label,
						  pivots->singular_row),
				.hint = "To within rounding, that row is a combination of the rows above it.");
	for (size_t i = 0; i < panel.values.rows && !owns(elimination, number); i++)
		swap_unknowns(elimination, panel.first + i, panel.swaps[i]);
	if (pivots->wants_superstep)
	{
		qd_superstep(elimination->run->team);
		elimination->last_superstep = qd_now();
	}
}

/*
 * Takes the next rows for this thread: sets their count, 0 at the end, and returns the first. It
 * takes fewer as fewer are left, so that the thread that reduces a panel can join late.
 */
static size_t
claim_rows(size_t *taken, size_t total, size_t *count)
{
	size_t first;

#pragma omp critical(gauss_jordan)
	{
		first = *taken;
		*count =
			QD_MIN(total - first, QD_MAX(FEWEST_ROWS, (total - first) / omp_get_num_threads()));
		*taken += *count;
	}
	return first;
}

/* Applies a panel to all local rows but its own and the next panel's, which start_panel does. */
static void
update_rows(Elimination *elimination, size_t number, MPI_Request requests[2])
{
	Panel panel = panel_at(elimination, number);

	/* The rows to skip are together: from "gap" on, "skipped" of them. */
	size_t gap = panel_top(elimination, owns(elimination, number) ? number : number + 1);
	size_t skipped = 0;
	size_t taken = 0;

	for (size_t i = number; i <= number + 1; i++)
		if (owns(elimination, i))
			skipped += qd_block_length(&elimination->distribution, i);

#pragma omp parallel
	{
#pragma omp master
		if (number + 1 < elimination->distribution.block_count)
			start_panel(elimination, number + 1, requests);

		for (size_t count = 1; count > 0;)
		{
			size_t first = claim_rows(&taken, elimination->rows.rows - skipped, &count);
			size_t above = first < gap ? QD_MIN(count, gap - first) : 0;

			apply_panel(own_rows(elimination, first, above), panel);
			apply_panel(own_rows(elimination, first + above + skipped, count - above), panel);
		}
	}
}

/* Returns a row's scale, and raises each column's scale to its entry's share of that. */
QD_VECTORIZED static double
measure_row(const double *row, size_t n, double *column_scales)
{
	double scale = fmax(qd_max_norm(row, n), DBL_MIN);
	double inverse = 1 / scale;

#pragma omp simd
	for (size_t j = 0; j < n; j++)
		column_scales[j] = QD_MAX(column_scales[j], fabs(row[j]) * inverse);
	return scale;
}

/*
 * Decides what counts as zero, since rounding seldom leaves an exact one: 2 n epsilon times the
 * scales of the row and of the column, so that it does not depend on the units of a.
 */
static void
find_tolerances(Elimination *elimination)
{
	size_t n = elimination->n;
	size_t threads = (size_t) elimination->run->team->threads;
	double *tolerances = elimination->tolerances = qd_alloc_zeroed(threads, n * sizeof(double));

#pragma omp parallel for
	for (size_t row = 0; row < elimination->rows.rows; row++)
		elimination->row_scales[row] = measure_row(qd_tile_row(elimination->rows, row), n,
												   tolerances + omp_get_thread_num() * n);
	for (size_t i = n; i < threads * n; i++)
		tolerances[i % n] = fmax(tolerances[i % n], tolerances[i]);
	qd_allreduce(elimination->run->team, tolerances, n, MPI_MAX);
	for (size_t j = 0; j < n; j++)
		tolerances[j] *= 2 * (double) n * DBL_EPSILON;
}

QdDistribution
qd_panel_distribution(const QdKernelRun *run, size_t n)
{
	/* Each rank gets as many panels, of nearly one length, and in a small system about four. */
	size_t ranks = (size_t) run->team->ranks;
	size_t panels_a_rank = QD_MAX(4, (n - 1) / (MAX_PANEL_ROWS * ranks) + 1);

	return qd_cyclic_row_blocks(n, (n - 1) / (panels_a_rank * ranks) + 1);
}

size_t *
qd_eliminate_rows(const QdKernelRun *run, const QdDistribution *distribution, QdTile rows)
{
	size_t n = qd_global_count(distribution);
	Elimination elimination = {.run = run,
							   .n = n,
							   .distribution = *distribution,
							   .panel_rows = qd_block_length(distribution, 0),
							   .rows = rows,
							   .last_superstep = qd_now()};
	MPI_Request requests[2];

	elimination.row_scales = QD_NEW(double, rows.rows);
	elimination.unknowns = QD_NEW(size_t, n);
	for (size_t j = 0; j < n; j++)
		elimination.unknowns[j] = j;
	for (int i = 0; i < 2 && run->team->ranks > 1; i++)
		elimination.received[i] = qd_alloc(elimination.panel_rows, rows.columns * sizeof(double));

	find_tolerances(&elimination);
	start_panel(&elimination, 0, requests);
	for (size_t number = 0; number < distribution->block_count; number++)
	{
		double left = 1 - (double) number / (double) distribution->block_count;

		qd_report_progress(1 - left * left);
		finish_panel(&elimination, number, requests);
		update_rows(&elimination, number, requests);
	}
	return elimination.unknowns;
}
