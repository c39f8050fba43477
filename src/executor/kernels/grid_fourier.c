/*
 * Poisson's equation on a K × J grid, 4 u(k,j) - its four neighbours = f(k,j), by a fast direct
 * method in three phases.
 *
 * First a sine transform turns each row of f into g. The sines are the eigenvectors of the
 * differences along a row, so the columns come apart: column j, from 1, is the tridiagonal system
 *
 *     -v(k-1) + (4 - 2 cos(pi j / (J + 1))) v(k) - v(k+1) = g(k)
 *
 * Then the Thomas algorithm solves each, sweeping down the grid and up again. Last, the same
 * transform turns each row of v into u.
 *
 * Ranks hold strips of rows, so the transforms need no messages. The sweeps cross all strips, and
 * go as a pipeline of bands of columns, so that only edge rows travel where a transpose would move
 * the whole grid. With three bands, the sweep down is
 *
 *     rank 0    band 0   band 1   band 2
 *     rank 1             band 0   band 1   band 2
 *
 * The sweeps are bound by memory, which ranks on one host share, so they touch little of it. Down a
 * column the pivots soon stop changing, in every bit, and a band stores them only until all have.
 */
#include <fftw3.h>
#include <omp.h>

#include "executor/kernels/skeleton/grid.h"

/* Columns that a thread sweeps at once: a page of each row. */
#define BAND ((size_t) 512)

/* Pairs of values that a thread transforms between two looks for a cancel. */
#define BATCH ((size_t) 1 << 19)

/* The part of the job's progress that each transform stands for. */
#define TRANSFORM_PROGRESS 0.45

typedef struct Poisson
{
	QdGrid grid;
	double *u;           /* holds g, then v, then u */
	double *eigenvalues; /* the diagonal of each column's system */
	double *edge_pivots; /* the inverse pivots of the row above this rank's, and then of its last */
	double *pivots;      /* the inverse pivots of each band in turn, BAND for each row */
	size_t *pivot_rows;  /* for each band, how many rows have them; the rest repeat the last */
} Poisson;

/*
 * The sine transforms of two rows x and y, which may be one. Extended to be odd about both ends, a
 * real row has an imaginary Fourier transform, so that of x + iy holds both. FFTW's own sine
 * transform has no vector code, and takes several times as long.
 */
static void
transform_pair(fftw_plan plan, fftw_complex *scratch, size_t columns, const double *const from[2],
			   double *const to[2])
{
	size_t period = 2 * (columns + 1);
	fftw_complex *spectrum = scratch + period;

	for (int part = 0; part < 2; part++)
		scratch[0][part] = scratch[columns + 1][part] = 0;
	for (size_t j = 1; j <= columns; j++)
		for (int part = 0; part < 2; part++)
		{
			scratch[j][part] = from[part][j - 1];
			scratch[period - j][part] = -from[part][j - 1];
		}
	fftw_execute_dft(plan, scratch, spectrum);
	for (size_t j = 1; j <= columns; j++)
	{
		to[0][j - 1] = -spectrum[j][1];
		to[1][j - 1] = spectrum[j][0];
	}
}

/* Puts the sine transform of each row into u, and ends with a superstep. */
static void
transform_rows(const QdGrid *grid, QdTile from, double *u, double progress)
{
	size_t threads = (size_t) grid->run->team->threads;
	size_t stride = qd_grid_stride(grid);
	size_t batch = (BATCH / stride + 1) * 2 * threads;
	size_t period = 2 * (grid->columns + 1);
	fftw_complex *scratch = QD_NEW(fftw_complex, threads * 2 * period);
	fftw_plan plan = fftw_plan_dft_1d((int) period, scratch, scratch + period, FFTW_FORWARD,
									  FFTW_ESTIMATE | FFTW_DESTROY_INPUT);

	/* A poll here would leak the plan, which is not in the job's memory. The superstep polls. */
	for (size_t first = 0; first < grid->rows && !qd_stop_requested(); first += batch)
	{
		size_t end = QD_MIN(grid->rows, first + batch);

#pragma omp parallel for schedule(guided) if (grid->rows * stride > QD_PARALLEL_THRESHOLD / 16)
		for (size_t row = first; row < end; row += 2)
		{
			size_t other = QD_MIN(row + 1, end - 1);

			transform_pair(plan, scratch + (size_t) omp_get_thread_num() * 2 * period,
						   grid->columns,
						   (const double *[]){qd_tile_row(from, row), qd_tile_row(from, other)},
						   (double *[]){u + row * stride, u + other * stride});
		}
		qd_report_progress(progress + TRANSFORM_PROGRESS * (double) end / (double) grid->rows);
	}
	fftw_destroy_plan(plan);
	qd_free(scratch);
	qd_superstep(grid->run->team);
}

/* The inverse pivots of a row, in the band that starts at this column. */
static double *
pivots_of(const Poisson *poisson, size_t left, size_t row)
{
	size_t width = QD_MIN(BAND, poisson->grid.columns - left);

	return poisson->pivots + left * poisson->grid.rows +
		   QD_MIN(row, poisson->pivot_rows[left / BAND] - 1) * width;
}

/* Finds a band's pivots, down to the row at which they stop changing. */
QD_VECTORIZED static void
factor_band(const Poisson *poisson, size_t left, size_t right)
{
	const double *above = poisson->edge_pivots + left;
	size_t *rows = &poisson->pivot_rows[left / BAND];
	size_t bytes = (right - left) * sizeof(double);
	bool changes = true;

	for (*rows = 0; *rows < poisson->grid.rows && changes;)
	{
		size_t row = (*rows)++;
		double *pivots = pivots_of(poisson, left, row);

#pragma omp simd
		for (size_t j = 0; j < right - left; j++)
			pivots[j] = 1 / (poisson->eigenvalues[left + j] - above[j]);
		changes = memcmp(pivots, above, bytes) != 0;
		above = pivots;
	}
	memcpy(poisson->edge_pivots + left, above, bytes);
}

/* The sweep down, in a band. It also undoes the transforms' factor of 2 (J + 1). */
QD_VECTORIZED static void
eliminate_band(const Poisson *poisson, size_t left, size_t right)
{
	size_t stride = qd_grid_stride(&poisson->grid);
	double scale = 0.5 / (double) (poisson->grid.columns + 1);

	factor_band(poisson, left, right);
	for (size_t row = 0; row < poisson->grid.rows; row++)
	{
		double *u = poisson->u + row * stride + left;
		const double *above = u - stride;
		const double *pivots = pivots_of(poisson, left, row);

#pragma omp simd
		for (size_t j = 0; j < right - left; j++)
			u[j] = (u[j] * scale + above[j]) * pivots[j];
	}
}

/* The sweep up, in a band. */
QD_VECTORIZED static void
substitute_band(const Poisson *poisson, size_t left, size_t right)
{
	size_t stride = qd_grid_stride(&poisson->grid);

	for (size_t row = poisson->grid.rows; row-- > 0;)
	{
		double *u = poisson->u + row * stride + left;
		const double *pivots = pivots_of(poisson, left, row);

#pragma omp simd
		for (size_t j = 0; j < right - left; j++)
			u[j] += pivots[j] * u[j + stride];
	}
}

/* Sweeps down the grid (1) or up it (-1). The previous rank's edge row arrives in the halo. */
static void
pipelined_sweep(const Poisson *poisson, int direction)
{
	const QdGrid *grid = &poisson->grid;
	const QdTeam *team = grid->run->team;
	ptrdiff_t stride = (ptrdiff_t) qd_grid_stride(grid);
	ptrdiff_t bottom = (ptrdiff_t) (grid->rows - 1) * stride;
	double *const incoming[] = {poisson->u + (direction > 0 ? -stride : bottom + stride),
								poisson->edge_pivots};
	double *const outgoing[] = {poisson->u + (direction > 0 ? bottom : 0), poisson->edge_pivots};
	int carried_count = direction > 0 ? 2 : 1;
	size_t width = BAND * (size_t) team->threads;

	for (size_t left = 0; left < grid->columns; left += width)
	{
		size_t right = QD_MIN(grid->columns, left + width);

		for (int i = 0; i < carried_count; i++)
			MPI_Recv(incoming[i] + left, (int) (right - left), MPI_DOUBLE,
					 qd_grid_neighbour(grid, -direction), 0, team->comm, MPI_STATUS_IGNORE);
#pragma omp parallel for if (right - left > BAND)
		for (size_t band = left; band < right; band += BAND)
			(direction > 0 ? eliminate_band : substitute_band)(poisson, band,
															   QD_MIN(right, band + BAND));
		for (int i = 0; i < carried_count; i++)
			MPI_Send(outgoing[i] + left, (int) (right - left), MPI_DOUBLE,
					 qd_grid_neighbour(grid, direction), 0, team->comm);
	}
}

/* Solves Poisson's equation for the right-hand side f. */
static void
run_grid_fourier(QdKernelRun *run)
{
	QdGrid grid = qd_distribute_grid(run, qd_kernel_operand(run->call, "f")->shape);
	Poisson poisson = {.grid = grid,
					   .u = qd_new_grid_function(&grid),
					   .edge_pivots = QD_ZEROED(double, grid.columns),
					   .pivots = qd_alloc(grid.rows, grid.columns * sizeof(double)),
					   .pivot_rows = QD_NEW(size_t, grid.columns / BAND + 1),
					   .eigenvalues = QD_NEW(double, grid.columns)};
	QdMatrix f = qd_borrow_dense_operand(run, "f", &grid.distribution);
	QdTile v = {.values = poisson.u,
				.rows = grid.rows,
				.columns = grid.columns,
				.stride = qd_grid_stride(&grid)};

	qd_start_computing(run->job);
	for (size_t j = 0; j < grid.columns; j++)
		poisson.eigenvalues[j] = 4 - 2 * cos(M_PI * (double) (j + 1) / (double) (grid.columns + 1));
	transform_rows(&grid, qd_tile_of(&f), poisson.u, 0);
	pipelined_sweep(&poisson, 1);
	pipelined_sweep(&poisson, -1);
	transform_rows(&grid, v, poisson.u, 1 - TRANSFORM_PROGRESS);
	qd_stop_computing(run->job);

	/* The residual comes from the general equations. */
	grid.a = grid.b = grid.c = grid.d = qd_constant_field(&grid, 1);
	grid.e = qd_constant_field(&grid, 4);
	grid.f = qd_tile_of(&f);

	QdMisfit misfit = qd_grid_misfit(&grid, poisson.u);

	if (misfit.residual > QD_SMALL_BESIDE_B * misfit.side)
		qd_fail(QD_UNDEFINED_RESULT, "rounding has spoilt the solution",
				.hint = "Scale the input.");
	qd_store_grid_function(&grid, poisson.u);
}

const QdKernel qd_grid_fourier_kernel = {.run = run_grid_fourier};
