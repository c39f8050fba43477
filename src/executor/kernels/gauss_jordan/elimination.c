/*
 * The Gauss–Jordan method. Step k takes its pivot from row k: the largest entry, or the first that
 * is not zero. Choosing it is the guard of every pair, so only the winner's update is ever
 * computed.
 *
 * Pivot columns are swapped to the left, which keeps the live part of [a | b] in one piece. Rows
 * are dealt to the ranks in panels. A panel's owner reduces it to the identity and sends it round,
 * and every other row then takes all its steps in one matrix product. The next panel goes first, so
 * that it is reduced and sent while the rest are updated.
 */
#include "executor/kernels/gauss_jordan/elimination.h"

#include <float.h>
#include <omp.h>

#define PANEL ((size_t) 256)

/* BLAS copies the panel for each product, which takes about as long as 30 rows of one. */
#define FEWEST_ROWS ((size_t) 128)

#define SECONDS_BETWEEN_SUPERSTEPS 0.25

/* What a panel's owner tells the others, beside its values. */
typedef struct Pivots
{
	size_t swaps[PANEL]; /* the column that each step brought to the diagonal */
	size_t singular_row; /* from 1, or 0 */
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
	QdDistribution layout;
	size_t length;      /* of a panel */
	QdTile rows;        /* this rank's, of [a | b] */
	size_t *unknowns;   /* for which each column now stands */
	double *row_scales; /* of this rank's rows */
	double *noise;      /* for each unknown: below this, times the row's scale, is zero */
	Pivots pivots[2];   /* for even and odd panels */
	double *received[2];
	double last_superstep;
} Elimination;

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

static void
take_steps(QdTile rows, Panel panel)
{
	size_t end = panel.first + panel.values.rows;

	for (size_t row = 0; row < rows.rows; row++)
		swap_columns(rows.values + row * rows.stride, panel.first, panel.swaps, panel.values.rows);
	qd_gemm(qd_subtile(rows, 0, rows.rows, end, rows.columns), 1, -1,
			qd_subtile(rows, 0, rows.rows, panel.first, end), panel.values);
}

/* The column of the pivot, or n if there is none. Ties go to the earliest unknown. */
static size_t
choose_pivot(const Elimination *system, const double *row, size_t step, double scale)
{
	bool by_size = !system->run->call->first_pivot;
	size_t best = system->n;
	double largest = 0;

	for (size_t column = step; column < system->n; column++)
	{
		double size = fabs(row[column]);

		if (size < largest || !(size > scale * system->noise[system->unknowns[column]]))
			continue;
		if (best == system->n || (by_size && size > largest) ||
			system->unknowns[column] < system->unknowns[best])
		{
			best = column;
			largest = by_size ? size : 0;
		}
	}
	return best;
}

static void
note_swap(Elimination *system, size_t step, size_t column)
{
	size_t unknown = system->unknowns[step];

	system->unknowns[step] = system->unknowns[column];
	system->unknowns[column] = unknown;
}

QD_VECTORIZED static void
divide(double *values, size_t count, double pivot)
{
#pragma omp simd
	for (size_t i = 0; i < count; i++)
		values[i] /= pivot;
}

static QdTile
own_rows(const Elimination *system, size_t top, size_t count)
{
	return qd_subtile(system->rows, top, top + count, 0, system->rows.columns);
}

static Panel
own_panel(const Elimination *system, size_t top, size_t count, size_t first, const size_t *swaps)
{
	return (Panel){first, swaps,
				   qd_subtile(system->rows, top, top + count, first + count, system->rows.columns)};
}

/* Reduces so many rows by halves, for the steps from first. Returns a singular row from 1, or 0. */
static size_t
reduce(Elimination *system, size_t top, size_t count, size_t first, size_t *swaps)
{
	size_t half = count / 2;
	size_t singular_row;

	if (count == 1)
	{
		double *row = own_rows(system, top, 1).values;

		*swaps = choose_pivot(system, row, first, system->row_scales[top]);
		if (*swaps == system->n)
			return first + 1;
		note_swap(system, first, *swaps);
		swap_columns(row, first, swaps, 1);
		divide(row + first + 1, system->rows.columns - first - 1, row[first]);
		return 0;
	}

	singular_row = reduce(system, top, half, first, swaps);
	if (singular_row)
		return singular_row;
	take_steps(own_rows(system, top + half, count - half),
			   own_panel(system, top, half, first, swaps));
	singular_row = reduce(system, top + half, count - half, first + half, swaps + half);
	if (!singular_row)
		take_steps(own_rows(system, top, half),
				   own_panel(system, top + half, count - half, first + half, swaps + half));
	return singular_row;
}

/* Where this rank holds a panel's rows. If it is another's, there are none. */
static size_t
top_of(const Elimination *system, size_t number)
{
	return number / (size_t) system->run->team->ranks * system->length;
}

static bool
owns(const Elimination *system, size_t number)
{
	return number < system->layout.runs &&
		   qd_block_owner(system->run, number) == system->run->team->rank;
}

static Panel
panel_numbered(const Elimination *system, size_t number)
{
	size_t first = system->layout.starts[number];
	size_t count = system->layout.starts[number + 1] - first;
	size_t columns = system->rows.columns - first - count;
	const size_t *swaps = system->pivots[number % 2].swaps;

	if (owns(system, number) && system->run->team->ranks == 1)
		return own_panel(system, top_of(system, number), count, first, swaps);
	return (Panel){first, swaps, {system->received[number % 2], count, columns, columns}};
}

/* The owner brings the panel up to date and reduces it. All start to pass it on. */
static void
start_panel(Elimination *system, size_t number, MPI_Request requests[2])
{
	const QdTeam *team = system->run->team;
	Pivots *pivots = &system->pivots[number % 2];
	Panel panel = panel_numbered(system, number);
	QdTile values = panel.values;

	if (owns(system, number))
	{
		size_t top = top_of(system, number);
		QdTile reduced = own_panel(system, top, values.rows, panel.first, NULL).values;

		if (number > 0)
			take_steps(own_rows(system, top, values.rows), panel_numbered(system, number - 1));
		pivots->singular_row = reduce(system, top, values.rows, panel.first, pivots->swaps);
		pivots->wants_superstep = qd_now() - system->last_superstep > SECONDS_BETWEEN_SUPERSTEPS;
		for (size_t row = 0; row < values.rows && team->ranks > 1; row++)
			memcpy(values.values + row * values.stride, reduced.values + row * reduced.stride,
				   values.columns * sizeof(double));
	}

	MPI_Datatype row_type;

	MPI_Type_contiguous((int) values.columns, MPI_DOUBLE, &row_type);
	MPI_Type_commit(&row_type);
	MPI_Ibcast(pivots, sizeof(*pivots), MPI_BYTE, qd_block_owner(system->run, number), team->comm,
			   &requests[0]);
	MPI_Ibcast(values.values, (int) values.rows, row_type, qd_block_owner(system->run, number),
			   team->comm, &requests[1]);
	MPI_Type_free(&row_type);
}

static void
finish_panel(Elimination *system, size_t number, MPI_Request requests[2])
{
	const Pivots *pivots = &system->pivots[number % 2];
	Panel panel = panel_numbered(system, number);

	/* NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): it loses requests in arrays */
	MPI_Waitall(2, requests, MPI_STATUSES_IGNORE);
	if (pivots->singular_row)
		qd_fail(QD_UNDEFINED_RESULT,
				qd_format("%s is singular: row %zu has no pivot", system->run->operands[A].label,
						  pivots->singular_row),
				.hint = "To within rounding, that row is a combination of the rows above it.");
	for (size_t i = 0; i < panel.values.rows && !owns(system, number); i++)
		note_swap(system, panel.first + i, panel.swaps[i]);
	if (pivots->wants_superstep)
	{
		qd_superstep(system->run->team);
		system->last_superstep = qd_now();
	}
}

/* Threads take fewer rows as fewer are left, so that the one that reduces a panel can join late. */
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

/* All this rank's rows take a panel's steps, but for its own and those of the next. */
static void
update_rows(Elimination *system, size_t number, MPI_Request requests[2])
{
	Panel panel = panel_numbered(system, number);
	size_t gap = top_of(system, owns(system, number) ? number : number + 1);
	size_t skipped = 0;
	size_t taken = 0;

	for (size_t i = number; i <= number + 1; i++)
		if (owns(system, i))
			skipped += system->layout.starts[i + 1] - system->layout.starts[i];

#pragma omp parallel
	{
#pragma omp master
		if (number + 1 < system->layout.runs)
			start_panel(system, number + 1, requests);

		for (size_t count = 1; count > 0;)
		{
			size_t first = claim_rows(&taken, system->rows.rows - skipped, &count);
			size_t above = first < gap ? QD_MIN(count, gap - first) : 0;

			take_steps(own_rows(system, first, above), panel);
			take_steps(own_rows(system, first + above + skipped, count - above), panel);
		}
	}
}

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

/* Rounding seldom leaves an exact zero. What counts as one must not depend on a's units. */
static void
measure_noise(Elimination *system)
{
	size_t n = system->n;
	size_t threads = (size_t) system->run->team->threads;
	double *noise = system->noise = QD_ZEROED(double, threads *n);

#pragma omp parallel for
	for (size_t row = 0; row < system->rows.rows; row++)
		system->row_scales[row] =
			measure_row(own_rows(system, row, 1).values, n, noise + omp_get_thread_num() * n);
	for (size_t i = n; i < threads * n; i++)
		noise[i % n] = fmax(noise[i % n], noise[i]);
	qd_allreduce(system->run, noise, n, MPI_MAX);
	for (size_t j = 0; j < n; j++)
		noise[j] *= 2 * (double) n * DBL_EPSILON;
}

QdDistribution
qd_panel_distribution(const QdKernelRun *run, size_t n)
{
	return qd_cyclic_row_blocks(n, QD_MIN(PANEL, (n - 1) / (4 * (size_t) run->team->ranks) + 1));
}

size_t *
qd_eliminate_rows(const QdKernelRun *run, const QdDistribution *layout, QdTile rows)
{
	size_t n = layout->starts[layout->runs];
	Elimination system = {run, n, *layout, layout->starts[1], rows, .last_superstep = qd_now()};
	MPI_Request requests[2];

	system.row_scales = QD_NEW(double, rows.rows);
	system.unknowns = QD_NEW(size_t, n);
	for (size_t j = 0; j < n; j++)
		system.unknowns[j] = j;
	for (int i = 0; i < 2 && run->team->ranks > 1; i++)
		system.received[i] = QD_NEW(double, system.length *rows.columns);

	measure_noise(&system);
	start_panel(&system, 0, requests);
	for (size_t number = 0; number < layout->runs; number++)
	{
		double left = 1 - (double) number / (double) layout->runs;

		qd_report_progress(1 - left * left);
		finish_panel(&system, number, requests);
		update_rows(&system, number, requests);
	}
	return system.unknowns;
}
