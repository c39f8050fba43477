/*
 * The Jacobi method on a grid: each step solves every five-point equation for its own u, from the
 * old values of its four neighbours. Ranks hold strips of rows (see skeleton/grid.h), and exchange
 * only their edge rows before each step.
 */
#include "executor/kernels/skeleton/grid.h"
#include "executor/kernels/skeleton/iterate.h"

/* One iteration: a QdIterationStep. */
static double
step(void *context, double *from, double *to)
{
	const QdGrid *grid = context;
	bool is_large = grid->rows * grid->columns > QD_PARALLEL_THRESHOLD / 4;
	double change = 0;

	qd_exchange_halos(grid, from);
#pragma omp parallel for reduction(max : change) if (is_large)
	for (size_t row = 0; row < grid->rows; row++)
		change = fmax(change, qd_relax_row(grid, row, from, to + row * qd_grid_stride(grid)));
	return change;
}

/* This rank's strip of an operand, which may be a constant. */
static QdTile
load_field(const QdGrid *grid, const char *key)
{
	const QdKernelOperand *operand = qd_kernel_operand(grid->run->call, key);

	if (!operand->matrix_id)
		return qd_constant_field(grid, operand->constant);

	QdMatrix strip = qd_borrow_dense_operand(grid->run, key, &grid->distribution);

	return qd_tile_of(&strip);
}

/* Fails at the first e that is zero, before a step divides by it. */
static void
refuse_zero_diagonal(const QdGrid *grid)
{
	const QdKernelRun *run = grid->run;
	QdTile e = grid->e;

	for (size_t row = 0; row < e.rows; row++)
		for (size_t j = 0; j < e.columns; j++)
			if (qd_tile_row(e, row)[j] == 0)
				qd_fail(QD_BAD_ARGUMENT,
						qd_format("the diagonal %s has a zero at row %zu, column %zu",
								  qd_kernel_operand(run->call, "e")->label,
								  grid->distribution.starts[run->team->rank] + row + 1, j + 1),
						.hint = "Each equation is divided by its e.");
}

/* Solves the five-point equations with the fields a to f, starting from u0. */
static void
run_grid_jacobi(QdKernelRun *run)
{
	QdGrid grid = qd_distribute_grid(run, qd_kernel_operand(run->call, "a")->shape);
	double *iterates[] = {qd_new_grid_function(&grid), qd_new_grid_function(&grid)};
	QdMatrix start = qd_load_dense_operand(run, "u0", &grid.distribution);

	for (size_t row = 0; row < grid.rows; row++)
		memcpy(iterates[0] + row * qd_grid_stride(&grid), start.values + row * grid.columns,
			   grid.columns * sizeof(double));
	qd_free_matrix(&start);
	grid.a = load_field(&grid, "a");
	grid.b = load_field(&grid, "b");
	grid.c = load_field(&grid, "c");
	grid.d = load_field(&grid, "d");
	grid.e = load_field(&grid, "e");
	grid.f = load_field(&grid, "f");
	refuse_zero_diagonal(&grid);
	qd_store_grid_function(&grid, qd_iterate(run, &(QdIterativeMethod){.step = step,
																	   .context = &grid,
																	   .iterates = iterates,
																	   .misfit = qd_grid_misfit,
																	   .system = &grid}));
}

const QdKernel qd_grid_jacobi_kernel = {.run = run_grid_jacobi};
