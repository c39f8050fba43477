/*
 * The sweep for a tridiagonal system. One right-hand side is a chain with no width, so threads and
 * ranks take right-hand sides, and every rank factors the matrix for itself.
 */
#include <float.h>

#include "executor/kernels/skeleton/arithmetic.h"
#include "executor/kernels/skeleton/kernel.h"

/* A rank with fewer values, or fewer columns to each factor, saves less than its messages cost. */
#define LEAST_VALUES_A_RANK ((size_t) 1 << 20)
#define LEAST_COLUMNS_A_RANK 8

/* Threads take whole cache lines of each row, and at most a page. */
#define LINE 8
#define WIDEST_BAND 512

enum
{
	A,
	B
};

typedef struct Equation
{
	double lower;
	double diagonal;
	double upper;
	double pivot;
	double ratio; /* upper / pivot */
} Equation;

static size_t
useful_ranks(const QdKernelOperand *operands)
{
	QdShape b = operands[B].shape;

	return QD_MIN(b.columns / LEAST_COLUMNS_A_RANK, b.rows * b.columns / LEAST_VALUES_A_RANK);
}

static Equation *
load_equations(const QdKernelRun *run)
{
	QdMatrix a = qd_load_operand(run, A, NULL);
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
								  run->operands[A].label, row + 1, column + 1),
						.hint = "Use the kernel gauss_jordan.");
		}
	qd_free_matrix(&a);
	return equations;
}

static void
factor(const QdKernelRun *run, Equation *equations, size_t n)
{
	for (size_t row = 0; row < n; row++)
	{
		Equation *equation = &equations[row];

		equation->pivot = equation->diagonal - (row > 0 ? equation->lower * equation[-1].ratio : 0);
		equation->ratio = equation->upper / equation->pivot;
		if (fabs(equation->pivot) > 4 * DBL_EPSILON * fabs(equation->diagonal))
			continue;
		qd_fail(QD_UNDEFINED_RESULT,
				qd_format(row + 1 == n || equation->upper == 0 || equation[1].lower == 0
							  ? "%s is singular: row %zu has no pivot"
						  : equation->diagonal == 0 ? "%s has a zero on its diagonal, in row %zu"
													: "%s gives the sweep a zero pivot in row %zu",
						  run->operands[A].label, row + 1),
				.hint = "The sweep does not choose pivots. The kernel gauss_jordan does.");
	}
}

/* In place. The row above x and the row below it are zeros. */
QD_VECTORIZED static void
solve_columns(const Equation *equations, QdTile x)
{
	for (size_t row = 0; row < x.rows; row++)
	{
		const Equation equation = equations[row];
		double *values = x.values + row * x.stride;
		const double *above = values - x.stride;

#pragma omp simd
		for (size_t j = 0; j < x.columns; j++)
			values[j] = (values[j] - equation.lower * above[j]) / equation.pivot;
	}
	for (size_t row = x.rows; row-- > 0;)
	{
		double ratio = equations[row].ratio;
		double *values = x.values + row * x.stride;

#pragma omp simd
		for (size_t j = 0; j < x.columns; j++)
			values[j] -= ratio * values[j + x.stride];
	}
}

static double
residual_of(const Equation *equations, const QdMatrix *x, const QdMatrix *b)
{
	double residual = 0;

#pragma omp parallel for reduction(max : residual) if (qd_entry_count(b) > QD_PARALLEL_THRESHOLD)
	for (size_t row = 0; row < b->rows; row++)
		for (size_t i = row * b->columns; i < (row + 1) * b->columns; i++)
			residual = qd_max_abs(residual, b->values[i] - equations[row].diagonal * x->values[i] -
												equations[row].lower * (x->values - b->columns)[i] -
												equations[row].upper * x->values[i + b->columns]);
	return residual;
}

static void
run_sweep(QdKernelRun *run)
{
	size_t n = run->operands[B].shape.rows;
	size_t threads = (size_t) run->team->threads;
	QdDistribution layout = qd_column_blocks(run, run->operands[B].shape.columns);
	size_t columns = qd_local_count(run, &layout);
	QdMatrix x = {n, columns, .values = QD_ZEROED(double, (n + 2) * columns) + columns};
	Equation *equations = load_equations(run);
	QdMatrix b = qd_load_dense_operand(run, B, &layout);
	size_t band = QD_MIN(WIDEST_BAND, ((columns - 1) / (threads * LINE) + 1) * LINE);

	qd_expand_matrix(&b, x.values);
	qd_start_computing(run->job);
	factor(run, equations, n);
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

	run->iterations = 1;
	run->residual = residual_of(equations, &x, &b);
	qd_allreduce(run, &run->residual, 1, MPI_MAX);
	qd_store_result(run, &x, &layout);
}

const QdKernel qd_sweep_kernel = {run_sweep, useful_ranks};
