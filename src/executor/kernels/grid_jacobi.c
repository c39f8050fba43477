/* The Jacobi method on a grid. Ranks hold strips, and trade only their edge rows. */
#include "executor/kernels/skeleton/grid.h"
#include "executor/kernels/skeleton/iterate.h"

enum
{
	A,
	E = 4,
	U0 = 6
};

static double
step(void *context, double *from, double *to)
{
	const QdGrid *grid = context;
	double change = 0;

	qd_exchange_halos(grid, from);
#pragma omp parallel for reduction(max                                                             \
								   : change) if (grid->rows * grid->columns >                      \
												 QD_PARALLEL_THRESHOLD / 4)
	for (size_t row = 0; row < grid->rows; row++)
		change = fmax(change, qd_relax_row(grid, row, from, to + row * qd_grid_stride(grid)));
	return change;
}

static QdTile
load_field(const QdGrid *grid, int operand)
{
	if (!grid->run->operands[operand].id)
		return qd_constant_field(grid, grid->run->operands[operand].constant);

	QdMatrix strip = qd_load_dense_operand(grid->run, operand, &grid->layout);

	return qd_tile_of(&strip);
}

static void
refuse_zero_diagonal(const QdGrid *grid)
{
	const QdKernelRun *run = grid->run;
	QdTile e = grid->fields[E];

	for (size_t row = 0; row < e.rows; row++)
		for (size_t j = 0; j < e.columns; j++)
			if (e.values[row * e.stride + j] == 0)
				qd_fail(QD_BAD_ARGUMENT,
						qd_format("the diagonal %s has a zero at row %zu, column %zu",
								  run->operands[E].label,
								  grid->layout.starts[run->team->rank] + row + 1, j + 1),
						.hint = "Each equation is divided by its e.");
}

static void
run_grid_jacobi(QdKernelRun *run)
{
	QdGrid grid = qd_distribute_grid(run, run->operands[A].shape);
	double *iterates[] = {qd_new_grid_function(&grid), qd_new_grid_function(&grid)};
	QdTile start = load_field(&grid, U0);

	for (size_t row = 0; row < grid.rows; row++)
		memcpy(iterates[0] + row * qd_grid_stride(&grid), start.values + row * start.stride,
			   grid.columns * sizeof(double));
	qd_free(start.values);
	for (int field = 0; field < QD_GRID_FIELDS; field++)
		grid.fields[field] = load_field(&grid, field);
	refuse_zero_diagonal(&grid);
	qd_store_grid_function(&grid, qd_iterate(run, step, &grid, iterates));
}

const QdKernel qd_grid_jacobi_kernel = {.run = run_grid_jacobi};
