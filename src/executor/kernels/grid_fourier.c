/*
 * Poisson's equation on a grid: 4 u(k,j) - its four neighbours = f(k,j). A sine transform of each
 * row leaves a tridiagonal system for each column. Its sweeps pass through the ranks' strips as a
 * pipeline, so only edge rows travel, where a transpose would move the whole grid.
 */
#include <fftw3.h>
#include <omp.h>

#include "executor/kernels/skeleton/grid.h"

/* Columns that a thread sweeps at once: a page of each row. */
#define BAND ((size_t) 512)

/* Pairs of values that a thread transforms between two looks for a cancel. */
#define BATCH ((size_t) 1 << 19)

enum
{
	F
};

typedef struct Poisson
{
	QdGrid grid;
	double *u;
	double *ratios;      /* 1 / pivot for each place of u, and laid out like it */
	double *eigenvalues; /* the diagonal of each column's system */
} Poisson;

/*
 * Makes rows x and y odd about both their ends, and transforms x + iy. FFTW's own sine transform
 * has no vector code, and takes several times as long. The two rows may be one.
 */
static void
transform_pair(fftw_plan plan, fftw_complex *room, size_t columns, const double *const from[2],
			   double *const to[2])
{
	size_t period = 2 * (columns + 1);
	fftw_complex *spectrum = room + period;

	for (int part = 0; part < 2; part++)
		room[0][part] = room[columns + 1][part] = 0;
	for (size_t j = 1; j <= columns; j++)
		for (int part = 0; part < 2; part++)
		{
			room[j][part] = from[part][j - 1];
			room[period - j][part] = -from[part][j - 1];
		}
	fftw_execute_dft(plan, room, spectrum);
	for (size_t j = 1; j <= columns; j++)
	{
		to[0][j - 1] = -spectrum[j][1];
		to[1][j - 1] = spectrum[j][0];
	}
}

/* The plan is not the job's memory, so it must not be alive when an error is raised. */
static void
transform_rows(const QdGrid *grid, QdTile from, double *u, double progress)
{
	size_t threads = (size_t) grid->run->team->threads;
	size_t stride = qd_grid_stride(grid);
	size_t batch = (BATCH / stride + 1) * 2 * threads;
	size_t period = 2 * (grid->columns + 1);
	fftw_complex *rooms = QD_NEW(fftw_complex, threads * 2 * period);
	fftw_plan plan = fftw_plan_dft_1d((int) period, rooms, rooms + period, FFTW_FORWARD,
									  FFTW_ESTIMATE | FFTW_DESTROY_INPUT);

	for (size_t first = 0; first < grid->rows && !qd_stop_requested(); first += batch)
	{
		size_t end = QD_MIN(grid->rows, first + batch);

#pragma omp parallel for schedule(guided) if (grid->rows * stride > QD_PARALLEL_THRESHOLD / 16)
		for (size_t row = first; row < end; row += 2)
		{
			size_t other = QD_MIN(row + 1, end - 1);

			transform_pair(plan, rooms + (size_t) omp_get_thread_num() * 2 * period, grid->columns,
						   (const double *[]){from.values + row * from.stride,
											  from.values + other * from.stride},
						   (double *[]){u + row * stride, u + other * stride});
		}
		qd_report_progress(progress + 0.45 * (double) end / (double) grid->rows);
	}
	fftw_destroy_plan(plan);
	qd_free(rooms);
	qd_superstep(grid->run->team);
}

/* Scales too, since the two transforms multiply by 2 (columns + 1). */
QD_VECTORIZED static void
eliminate(const Poisson *poisson, size_t left, size_t right)
{
	size_t stride = qd_grid_stride(&poisson->grid);
	double scale = 0.5 / (double) (poisson->grid.columns + 1);

	for (size_t row = 0; row < poisson->grid.rows; row++)
	{
		double *u = poisson->u + row * stride;
		double *ratios = poisson->ratios + row * stride;
		const double *u_above = u - stride;
		const double *ratios_above = ratios - stride;

#pragma omp simd
		for (size_t j = left; j < right; j++)
		{
			ratios[j] = 1 / (poisson->eigenvalues[j] - ratios_above[j]);
			u[j] = (u[j] * scale + u_above[j]) * ratios[j];
		}
	}
}

QD_VECTORIZED static void
substitute(const Poisson *poisson, size_t left, size_t right)
{
	size_t stride = qd_grid_stride(&poisson->grid);

	for (size_t row = poisson->grid.rows; row-- > 0;)
	{
		double *u = poisson->u + row * stride;
		const double *ratios = poisson->ratios + row * stride;

#pragma omp simd
		for (size_t j = left; j < right; j++)
			u[j] += ratios[j] * u[j + stride];
	}
}

/* Down the grid (1) or up it (-1). What the rank before hands on lands in this strip's border. */
static void
sweep(const Poisson *poisson, int direction)
{
	const QdGrid *grid = &poisson->grid;
	const QdTeam *team = grid->run->team;
	ptrdiff_t stride = (ptrdiff_t) qd_grid_stride(grid);
	ptrdiff_t bottom = (ptrdiff_t) (grid->rows - 1) * stride;
	ptrdiff_t inlet = direction > 0 ? -stride : bottom + stride;
	ptrdiff_t outlet = direction > 0 ? bottom : 0;
	double *const carried[] = {poisson->u, poisson->ratios};
	int carried_count = direction > 0 ? 2 : 1;
	size_t width = BAND * (size_t) team->threads;

	for (size_t left = 0; left < grid->columns; left += width)
	{
		size_t right = QD_MIN(grid->columns, left + width);

		for (int i = 0; i < carried_count; i++)
			MPI_Recv(carried[i] + inlet + left, (int) (right - left), MPI_DOUBLE,
					 qd_grid_neighbour(grid, -direction), 0, team->comm, MPI_STATUS_IGNORE);
#pragma omp parallel for if (right - left > BAND)
		for (size_t band = left; band < right; band += BAND)
			(direction > 0 ? eliminate : substitute)(poisson, band, QD_MIN(right, band + BAND));
		for (int i = 0; i < carried_count; i++)
			MPI_Send(carried[i] + outlet + left, (int) (right - left), MPI_DOUBLE,
					 qd_grid_neighbour(grid, direction), 0, team->comm);
	}
}

static void
run_grid_fourier(QdKernelRun *run)
{
	QdGrid grid = qd_distribute_grid(run, run->operands[F].shape);
	Poisson poisson = {grid, qd_new_grid_function(&grid), qd_new_grid_function(&grid),
					   QD_NEW(double, grid.columns)};
	QdMatrix f = qd_load_dense_operand(run, F, &grid.layout);
	QdTile ones = qd_constant_field(&grid, 1);
	const QdTile fields[] = {ones, ones, ones, ones, qd_constant_field(&grid, 4), qd_tile_of(&f)};

	memcpy(grid.fields, fields, sizeof(fields));
	qd_start_computing(run->job);
	for (size_t j = 0; j < grid.columns; j++)
		poisson.eigenvalues[j] = 4 - 2 * cos(M_PI * (double) (j + 1) / (double) (grid.columns + 1));
	transform_rows(&grid, qd_tile_of(&f), poisson.u, 0);
	sweep(&poisson, 1);
	sweep(&poisson, -1);
	transform_rows(&grid, (QdTile){poisson.u, grid.rows, grid.columns, qd_grid_stride(&grid)},
				   poisson.u, 0.55);
	qd_stop_computing(run->job);

	run->iterations = 1;
	qd_store_grid_function(&grid, poisson.u);
}

const QdKernel qd_grid_fourier_kernel = {.run = run_grid_fourier};
