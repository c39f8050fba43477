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
 *
 * A small pivot makes the next one large, and x loses as many digits as that has grown. While some
 * are left, solving once more, for the residual, wins the others back.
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

/* A pivot that is much smaller than its terms may be what is left of the rounding of the input. */
#define MILD_CANCELLATION 1e3

/* The growth of the pivots for which x is refined. */
#define LEAST_REFINED_GROWTH 1e3
#define MOST_REFINED_GROWTH 1e13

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
	bool is_refined;
} Solution;

/* The largest of an equation's coefficients, as a magnitude. */
static double
largest_coefficient(const Equation *a)
{
	return qd_max_abs(qd_max_abs(fabs(a->diagonal), a->lower), a->upper);
}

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

/* Whether the pivot of an equation below the first has come from the one above without rounding. */
static bool
is_exact(const Equation *equation, double eliminated)
{
	const Equation *above = equation - 1;

	return fma(above->ratio, above->pivot, -above->upper) == 0 &&
		   fma(equation->lower, above->ratio, -eliminated) == 0 &&
		   equation->diagonal - equation->pivot == eliminated &&
		   equation->pivot + eliminated == equation->diagonal;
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
	bool all_exact = true;

	for (size_t row = 0; row < n; row++)
	{
		Equation *equation = &equations[row];
		double eliminated = row > 0 ? equation->lower * equation[-1].ratio : 0;

		equation->pivot = equation->diagonal - eliminated;
		equation->ratio = equation->upper / equation->pivot;
		error = (error + 2 * DBL_EPSILON) * fabs(eliminated / equation->pivot) + DBL_EPSILON;

		/* The bound can double in every row of a matrix of small integers, with no error made. */
		all_exact = all_exact && fabs(eliminated) < MILD_CANCELLATION * fabs(equation->pivot) &&
					(row == 0 || is_exact(equation, eliminated));
		if (all_exact)
			continue;
		if (!(error < 0.5))
			fail_at_zero_pivot(run, equations, n, row);
		worst = qd_max_abs(worst, error);
	}
	return worst;
}

/* The most by which a pivot exceeds the coefficients of its own equation. */
static double
pivot_growth(const Equation *equations, size_t n)
{
	double growth = 1;

	for (const Equation *a = equations; a < equations + n; a++)
		if (fabs(a->pivot) > growth * largest_coefficient(a))
			growth = fabs(a->pivot) / largest_coefficient(a);
	return growth;
}

/* A matrix of zeros, with one more row of them above and below. */
static QdMatrix
bordered_matrix(size_t rows, size_t columns)
{
	return (QdMatrix){.rows = rows,
					  .columns = columns,
					  .values = QD_ZEROED(double, (rows + 2) * columns) + columns};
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

/* solve_columns for all of a bordered matrix, in bands that the threads share. */
static void
solve_in_bands(const QdKernelRun *run, const Equation *equations, const QdMatrix *x)
{
	size_t threads = (size_t) run->team->threads;
	size_t band = QD_MIN(WIDEST_BAND, ((x->columns - 1) / (threads * CACHE_LINE_VALUES) + 1) *
										  CACHE_LINE_VALUES);

	for (size_t first = 0; first < x->columns; first += band * threads)
	{
		size_t end = QD_MIN(x->columns, first + band * threads);

#pragma omp parallel for if (qd_entry_count(x) > QD_PARALLEL_THRESHOLD)
		for (size_t left = first; left < end; left += band)
			solve_columns(equations,
						  qd_subtile(qd_tile_of(x), 0, x->rows, left, QD_MIN(end, left + band)));
		qd_report_progress((double) end / (double) x->columns);
		qd_poll();
	}
}

/* What an equation lacks at the unknown x, whose neighbours are a stride away. */
static double
residual_at(const Equation *a, double b, const double *x, size_t stride)
{
	return b - a->diagonal * *x - a->lower * *(x - stride) - a->upper * x[stride];
}

/* Adds to x the solution for its own residual. */
static void
refine(const QdKernelRun *run, Solution *solution)
{
	const QdMatrix *x = solution->x;
	QdMatrix correction = bordered_matrix(x->rows, x->columns);

#pragma omp parallel for if (qd_entry_count(x) > QD_PARALLEL_THRESHOLD)
	for (size_t row = 0; row < x->rows; row++)
		for (size_t i = row * x->columns; i < (row + 1) * x->columns; i++)
			correction.values[i] = residual_at(&solution->equations[row], solution->b->values[i],
											   &x->values[i], x->columns);
	solve_in_bands(run, solution->equations, &correction);
	for (size_t i = 0; i < qd_entry_count(x); i++)
		x->values[i] += correction.values[i];
	qd_free(correction.values - x->columns);
	solution->is_refined = true;
}

/* For QdEquations. Until x is refined, an equation has only its own unknowns' rounding errors. */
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
		.residual = fabs(residual_at(a, b, x, stride)),
		.terms = fabs(b) + fabs(a->diagonal * *x) + fabs(a->lower * above) + fabs(a->upper * below),
		.side = fabs(b),
		.coefficient = largest_coefficient(a),
		.reach = solution->is_refined ? INFINITY : qd_max_abs(qd_max_abs(fabs(*x), above), below)};
}

/* Solves a x = b. */
static void
run_sweep(QdKernelRun *run)
{
	size_t n = qd_kernel_operand(run->call, "b")->shape.rows;
	QdDistribution distribution =
		qd_column_blocks(run->team, qd_kernel_operand(run->call, "b")->shape.columns);
	size_t columns = qd_local_count(run->team, &distribution);
	QdMatrix x = bordered_matrix(n, columns);
	Equation *equations = load_equations(run);
	QdMatrix b = qd_borrow_dense_operand(run, "b", &distribution);
	Solution solution = {.equations = equations, .x = &x, .b = &b};

	qd_expand_matrix(&b, x.values);
	qd_start_computing(run->job);

	double pivot_error = factor(run, equations, n);
	double growth = pivot_growth(equations, n);

	solve_in_bands(run, equations, &x);
	if (growth > LEAST_REFINED_GROWTH && growth < MOST_REFINED_GROWTH)
		refine(run, &solution);
	qd_stop_computing(run->job);

	qd_check_solutions(run,
					   &(QdEquations){.distribution = &distribution,
									  .rows = n,
									  .columns = columns,
									  .at = equation_at,
									  .may_be_singular = pivot_error > SOUND_PIVOT_ERROR,
									  .context = &solution},
					   NO_EXCHANGES_HINT);
	qd_store_result(run, &x, &distribution);
}

const QdKernel qd_sweep_kernel = {.run = run_sweep, .useful_ranks = useful_ranks};
