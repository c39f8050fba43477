/*
 * The sweep, or Thomas algorithm, for a tridiagonal system: Gaussian elimination without exchanges.
 * With l, d and u for the three diagonals:
 *
 *     factor    pivot(i) = d(i) - l(i) ratio(i-1),  ratio(i) = u(i) / pivot(i)
 *     down      y(i) = (b(i) - l(i) y(i-1)) / pivot(i)
 *     up        x(i) = y(i) - ratio(i) x(i+1)
 *
 * Each line is a chain, so one right-hand side has no parallelism. Ranks and threads take blocks of
 * the columns of b instead, and every rank factors the matrix for itself. No messages are needed.
 */
#include <float.h>

#include "executor/kernels/skeleton/arithmetic.h"
#include "executor/kernels/skeleton/residual.h"

/* A rank with fewer values, or fewer columns to each factor, saves less than its messages cost. */
#define LEAST_VALUES_A_RANK ((size_t) 1 << 20)
#define LEAST_COLUMNS_A_RANK 8

/* Threads take whole cache lines of each row, and at most a page. */
#define CACHE_LINE_VALUES 8
#define WIDEST_BAND 512

/* With no pivot less certain than this, a huge x is the true one. */
#define SOUND_PIVOT_ERROR 1e-8

#define NO_EXCHANGES_HINT "The sweep does not choose pivots. The kernel gauss_jordan does."

/* A row of the matrix, and of its factors. */
typedef struct Equation
{
	double lower;
	double diagonal;
	double upper;
	double pivot;
	double ratio; /* upper / pivot */
} Equation;

/* This rank's columns of the system, once solved. x has a row of zeros above and below. */
typedef struct Solution
{
	const Equation *equations;
	const QdMatrix *x;
	const QdMatrix *b;
} Solution;

/* As many ranks as get enough of b each. */
static size_t
useful_ranks(const QdKernelCall *call)
{
	QdShape b = qd_kernel_operand(call, "b")->shape;

	return QD_MIN(b.columns / LEAST_COLUMNS_A_RANK, b.rows * b.columns / LEAST_VALUES_A_RANK);
}

/* Loads the whole of a on every rank. Fails if it is not tridiagonal. */
static Equation *
load_equations(const QdKernelRun *run)
{
	QdMatrix a = qd_load_operand(run, "a", NULL);
	Equation *equations = QD_ZEROED(Equation, a.rows);

	for (size_t row = 0; row < a.rows; row++)
		for (size_t entry = qd_row_start(&a, row); entry < qd_row_start(&a, row + 1); entry++)
		{
			size_t column = qd_column_of(&a, row, entry);

			if (column + 1 == row)
				equations[row].lower = a.values[entry];
			else if (column == row)
				equations[row].diagonal = a.values[entry];
			else if (column == row + 1)
				equations[row].upper = a.values[entry];
			else if (a.values[entry] != 0)
				qd_fail(QD_BAD_ARGUMENT,
						qd_format("%s is not tridiagonal: it has a value at row %zu, column %zu",
								  qd_kernel_operand(run->call, "a")->label, row + 1, column + 1),
						.hint = "Use the kernel gauss_jordan.");
		}
	qd_free_matrix(&a);
	return equations;
}

/* Fails, and says whether the matrix is at fault or only the lack of row exchanges. */
static _Noreturn void
fail_at_zero_pivot(const QdKernelRun *run, const Equation *equations, size_t n, size_t row)
{
	const char *label = qd_kernel_operand(run->call, "a")->label;
	const char *hint = NO_EXCHANGES_HINT;

	/* The rows so far are singular, and nothing couples them with the rest in both directions. */
	if (row + 1 == n || equations[row].upper == 0 || equations[row + 1].lower == 0)
		qd_fail(QD_UNDEFINED_RESULT,
				qd_format("%s is singular: row %zu has no pivot", label, row + 1), .hint = hint);
	if (equations[row].diagonal == 0)
		qd_fail(QD_UNDEFINED_RESULT,
				qd_format("%s has a zero on its diagonal, in row %zu", label, row + 1),
				.hint = hint);
	qd_fail(QD_UNDEFINED_RESULT,
			qd_format("%s gives the sweep a zero pivot in row %zu", label, row + 1), .hint = hint);
}

/*
 * Sets each equation's pivot and ratio. A pivot that may be only rounding error counts as zero.
 * Each inherits the error of the one above, so in a long singular matrix the last is far from 0,
 * and only a running bound on that error can tell. Returns the greatest of those bounds.
 */
static double
factor(const QdKernelRun *run, Equation *equations, size_t n)
{
	double error = 0; /* of the pivot, relative to it */
	double worst = 0;

	for (size_t row = 0; row < n; row++)
	{
		Equation *equation = &equations[row];
		double eliminated = row > 0 ? equation->lower * equation[-1].ratio : 0;

		equation->pivot = equation->diagonal - eliminated;
		equation->ratio = equation->upper / equation->pivot;
		error = (error + 2 * DBL_EPSILON) * fabs(eliminated / equation->pivot) + DBL_EPSILON;
		if (!(error < 0.5))
			fail_at_zero_pivot(run, equations, n, row);
		worst = qd_max_abs(worst, error);
	}
	return worst;
}

/* Sweeps down and up, turning columns of b into x in place. Rows of zeros must lie around them. */
QD_VECTORIZED static void
solve_columns(const Equation *equations, QdTile x)
{
	for (size_t row = 0; row < x.rows; row++)
	{
		const Equation equation = equations[row];
		double *values = qd_tile_row(x, row);
		const double *above = values - x.stride;

#pragma omp simd
		for (size_t j = 0; j < x.columns; j++)
			values[j] = (values[j] - equation.lower * above[j]) / equation.pivot;
	}
	for (size_t row = x.rows; row-- > 0;)
	{
		double ratio = equations[row].ratio;
		double *values = qd_tile_row(x, row);

#pragma omp simd
		for (size_t j = 0; j < x.columns; j++)
			values[j] -= ratio * values[j + x.stride];
	}
}

/* For QdEquations. Rounding errors get into an equation only from its own three unknowns. */
static QdEquation
equation_at(const void *context, size_t row, size_t column)
{
	const Solution *solution = context;
	const Equation *a = &solution->equations[row];
	size_t stride = solution->b->columns;
	const double *x = solution->x->values + row * stride + column;
	double b = solution->b->values[row * stride + column];
	double above = *(x - stride);
	double below = x[stride];

	return (QdEquation){
		.residual = fabs(b - a->diagonal * *x - a->lower * above - a->upper * below),
		.terms = fabs(b) + fabs(a->diagonal * *x) + fabs(a->lower * above) + fabs(a->upper * below),
		.side = fabs(b),
		.coefficient = qd_max_abs(qd_max_abs(fabs(a->diagonal), a->lower), a->upper),
		.reach = qd_max_abs(qd_max_abs(fabs(*x), above), below)};
}

/* Solves a x = b. */
static void
run_sweep(QdKernelRun *run)
{
	size_t n = qd_kernel_operand(run->call, "b")->shape.rows;
	size_t threads = (size_t) run->team->threads;
	QdDistribution distribution =
		qd_column_blocks(run->team, qd_kernel_operand(run->call, "b")->shape.columns);
	size_t columns = qd_local_count(run->team, &distribution);
	QdMatrix x = {
		.rows = n, .columns = columns, .values = QD_ZEROED(double, (n + 2) * columns) + columns};
	Equation *equations = load_equations(run);
	QdMatrix b = qd_borrow_dense_operand(run, "b", &distribution);
	size_t band = QD_MIN(WIDEST_BAND,
						 ((columns - 1) / (threads * CACHE_LINE_VALUES) + 1) * CACHE_LINE_VALUES);

	qd_expand_matrix(&b, x.values);
	qd_start_computing(run->job);

	double pivot_error = factor(run, equations, n);

	for (size_t first = 0; first < columns; first += band * threads)
	{
		size_t end = QD_MIN(columns, first + band * threads);

#pragma omp parallel for if (n * columns > QD_PARALLEL_THRESHOLD)
		for (size_t left = first; left < end; left += band)
			solve_columns(equations,
						  qd_subtile(qd_tile_of(&x), 0, n, left, QD_MIN(end, left + band)));
		qd_report_progress((double) end / (double) columns);
		qd_poll();
	}
	qd_stop_computing(run->job);

	qd_check_solutions(run,
					   &(QdEquations){.distribution = &distribution,
									  .rows = n,
									  .columns = columns,
									  .at = equation_at,
									  .may_be_singular = pivot_error > SOUND_PIVOT_ERROR,
									  .context = &(Solution){equations, &x, &b}},
					   NO_EXCHANGES_HINT);
	qd_store_result(run, &x, &distribution);
}

const QdKernel qd_sweep_kernel = {.run = run_sweep, .useful_ranks = useful_ranks};
