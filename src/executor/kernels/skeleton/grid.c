#include "executor/kernels/skeleton/grid.h"

/* A strip's equations, with their solution. */
typedef struct Solution
{
	const QdGrid *grid;
	const double *u;
} Solution;

QdGrid
qd_distribute_grid(QdKernelRun *run, QdShape shape)
{
	QdGrid grid = {
		.run = run, .distribution = qd_row_blocks(run->team, shape.rows), .columns = shape.columns};

	grid.rows = qd_local_count(run->team, &grid.distribution);
	return grid;
}

QdTile
qd_constant_field(const QdGrid *grid, double value)
{
	QdTile field = {.values = QD_NEW(double, grid->columns),
					.rows = grid->rows,
					.columns = grid->columns,
					.stride = 0};

	for (size_t j = 0; j < grid->columns; j++)
		field.values[j] = value;
	return field;
}

double *
qd_new_grid_function(const QdGrid *grid)
{
	return QD_ZEROED(double, (grid->rows + 2) * qd_grid_stride(grid)) + qd_grid_stride(grid) + 1;
}

int
qd_grid_neighbour(const QdGrid *grid, int direction)
{
	int rank = grid->run->team->rank + direction;

	return rank >= 0 && rank < grid->run->team->ranks ? rank : MPI_PROC_NULL;
}

void
qd_exchange_halos(const QdGrid *grid, double *u)
{
	MPI_Comm comm = grid->run->team->comm;
	size_t stride = qd_grid_stride(grid);
	double *last = u + (grid->rows - 1) * stride;
	int above = qd_grid_neighbour(grid, -1);
	int below = qd_grid_neighbour(grid, 1);
	int count = (int) grid->columns;

	MPI_Sendrecv(u, count, MPI_DOUBLE, above, 0, last + stride, count, MPI_DOUBLE, below, 0, comm,
				 MPI_STATUS_IGNORE);
	MPI_Sendrecv(last, count, MPI_DOUBLE, below, 0, u - stride, count, MPI_DOUBLE, above, 0, comm,
				 MPI_STATUS_IGNORE);
}

QD_VECTORIZED double
qd_relax_row(const QdGrid *grid, size_t row, const double *from, double *to)
{
	const double *a = qd_tile_row(grid->a, row);
	const double *b = qd_tile_row(grid->b, row);
	const double *c = qd_tile_row(grid->c, row);
	const double *d = qd_tile_row(grid->d, row);
	const double *e = qd_tile_row(grid->e, row);
	const double *f = qd_tile_row(grid->f, row);
	const double *u = from + row * qd_grid_stride(grid);
	const double *above = u - qd_grid_stride(grid);
	const double *below = u + qd_grid_stride(grid);
	const double *left = u - 1;
	size_t columns = grid->columns;
	int64_t most = 0;

#pragma omp simd reduction(max : most)
	for (size_t j = 0; j < columns; j++)
	{
		double next =
			(f[j] + a[j] * above[j] + b[j] * left[j] + c[j] * below[j] + d[j] * u[j + 1]) / e[j];
		int64_t bits = qd_magnitude_bits(next - u[j]);

		to[j] = next;
		most = QD_MAX(most, bits);
	}
	return qd_magnitude_from_bits(most);
}

/* For QdEquations. */
static QdEquation
equation_at(const void *context, size_t row, size_t j)
{
	const Solution *solution = context;
	const QdGrid *grid = solution->grid;
	size_t stride = qd_grid_stride(grid);
	const double *u = solution->u + row * stride + j;
	double e = qd_tile_row(grid->e, row)[j];
	double f = qd_tile_row(grid->f, row)[j];
	double neighbours =
		qd_tile_row(grid->a, row)[j] * *(u - stride) + qd_tile_row(grid->b, row)[j] * u[-1] +
		qd_tile_row(grid->c, row)[j] * u[stride] + qd_tile_row(grid->d, row)[j] * u[1];

	return (QdEquation){.residual = fabs(f + neighbours - e * *u),
						.terms = fabs(f) + fabs(neighbours) + fabs(e * *u),
						.coefficient = fabs(e),
						.side = fabs(f)};
}

QdMisfit
qd_grid_misfit(const void *grid, double *u)
{
	const QdGrid *strip = grid;

	qd_superstep(strip->run->team);
	qd_exchange_halos(strip, u);
	return qd_measure_misfit(strip->run, &(QdEquations){.rows = strip->rows,
														.columns = strip->columns,
														.at = equation_at,
														.context = &(Solution){strip, u}});
}

void
qd_store_grid_function(const QdGrid *grid, double *u)
{
	QdKernelRun *run = grid->run;
	size_t stride = qd_grid_stride(grid);

	/* Closes the gaps that the border leaves between the rows. */
	for (size_t row = 1; row < grid->rows; row++)
		memmove(u + row * grid->columns, u + row * stride, grid->columns * sizeof(double));
	qd_store_result(run, &(QdMatrix){.rows = grid->rows, .columns = grid->columns, .values = u},
					&grid->distribution);
}
