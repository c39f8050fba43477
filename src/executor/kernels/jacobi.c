/*
 * The Jacobi method: x(i) = (b(i) - the rest of row i times the old x) / a(i,i), for all i at once.
 *
 * Each rank holds a block of rows, cut so that the entries are about equal, and makes those
 * unknowns. After a step it sends them only to the ranks that read them. With a tridiagonal matrix
 * of 9 rows on 3 ranks, rank 1 makes x(3) to x(5) and reads x(2) to x(6), so it gets one value from
 * each neighbour. Where ranks read most of x, one MPI_Allgatherv does it instead.
 */
#include "executor/kernels/skeleton/arithmetic.h"
#include "executor/kernels/skeleton/linear_system.h"

/* The unknowns from first up to end: none, unless first is the less. */
typedef struct Span
{
	size_t first;
	size_t end;
} Span;

typedef struct Jacobi
{
	QdLinearSystem system;
	Span *read; /* for each rank, the unknowns that its rows read: few, if the matrix is a band */
	MPI_Request *requests;
	bool gathers_all; /* with MPI_Allgatherv, which takes the next two */
	int *counts;
	int *offsets;
} Jacobi;

/* A QdRowWork: a step multiplies once for each entry. */
static double
entries_in_row(const QdMatrix *piece, size_t row, const void *context)
{
	(void) context;
	return (double) (qd_row_start(piece, row + 1) - qd_row_start(piece, row));
}

/* From the first column that these rows store to the last. Each has at least its diagonal. */
static Span
columns_in_use(const QdMatrix *a)
{
	Span span = {.first = a->columns, .end = 0};

	for (size_t row = 0; row < a->rows; row++)
	{
		span.first = QD_MIN(span.first, qd_column_of(a, row, qd_row_start(a, row)));
		span.end = QD_MAX(span.end, qd_column_of(a, row, qd_row_start(a, row + 1) - 1) + 1);
	}
	return span;
}

/* The unknowns that one rank makes and another reads. */
static Span
traffic(const Jacobi *jacobi, int maker, int reader)
{
	const size_t *starts = jacobi->system.distribution->starts;

	return (Span){.first = QD_MAX(starts[maker], jacobi->read[reader].first),
				  .end = QD_MIN(starts[maker + 1], jacobi->read[reader].end)};
}

/* Sends this rank's part of x to those that read it, and receives what it reads. */
static void
exchange(const Jacobi *jacobi, double *x)
{
	const QdTeam *team = jacobi->system.run->team;
	int pending = 0;

	if (jacobi->gathers_all)
	{
		MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, x, jacobi->counts, jacobi->offsets, MPI_DOUBLE,
					   team->comm);
		return;
	}
	for (int other = 0; other < team->ranks; other++)
	{
		Span in = traffic(jacobi, other, team->rank);
		Span out = traffic(jacobi, team->rank, other);

		if (other != team->rank && in.first < in.end)
			MPI_Irecv(x + in.first, (int) (in.end - in.first), MPI_DOUBLE, other, 0, team->comm,
					  &jacobi->requests[pending++]);
		if (other != team->rank && out.first < out.end)
			MPI_Isend(x + out.first, (int) (out.end - out.first), MPI_DOUBLE, other, 0, team->comm,
					  &jacobi->requests[pending++]);
	}
	MPI_Waitall(pending, jacobi->requests, MPI_STATUSES_IGNORE);
}

/* One iteration: a QdIterationStep. */
static double
step(void *context, double *from, double *to)
{
	const Jacobi *jacobi = context;
	const QdLinearSystem *system = &jacobi->system;
	bool is_large = qd_entry_count(&system->a) > QD_PARALLEL_THRESHOLD;
	double change = 0;

#pragma omp parallel for schedule(guided, 16) reduction(max : change) if (is_large)
	for (size_t row = 0; row < system->a.rows; row++)
	{
		size_t i = system->unknowns[row];

		to[i] = (system->b[row] - qd_row_dot(&system->a, row, from)) / system->diagonal[row];
		change = qd_max_abs(change, to[i] - from[i]);
	}
	exchange(jacobi, to);
	return change;
}

/* Finds what each rank reads, and chooses between messages and one collective. */
static void
plan_exchange(Jacobi *jacobi)
{
	const QdTeam *team = jacobi->system.run->team;
	const size_t *starts = jacobi->system.distribution->starts;
	Span own = columns_in_use(&jacobi->system.a);
	size_t read = 0;

	jacobi->read = QD_NEW(Span, team->ranks);
	jacobi->requests = QD_NEW(MPI_Request, 2 * (size_t) team->ranks);
	qd_superstep(team);
	MPI_Allgather(&own, sizeof(own), MPI_BYTE, jacobi->read, sizeof(own), MPI_BYTE, team->comm);
	for (int rank = 0; rank < team->ranks; rank++)
		if (jacobi->read[rank].first < jacobi->read[rank].end)
			read += jacobi->read[rank].end - jacobi->read[rank].first;
	jacobi->gathers_all = read / (size_t) team->ranks >= jacobi->system.a.columns / 4 * 3;
	if (!jacobi->gathers_all)
		return;

	jacobi->counts = QD_NEW(int, team->ranks);
	jacobi->offsets = QD_NEW(int, team->ranks);
	for (int rank = 0; rank < team->ranks; rank++)
	{
		jacobi->counts[rank] = (int) (starts[rank + 1] - starts[rank]);
		jacobi->offsets[rank] = (int) starts[rank];
	}
}

/* Solves a x = b, starting from x0. */
static void
run_jacobi(QdKernelRun *run)
{
	QdDistribution distribution = qd_weighted_row_blocks(run, "a", entries_in_row, NULL);
	Jacobi jacobi = {.system = qd_load_linear_system(run, &distribution)};

	plan_exchange(&jacobi);
	qd_solve_linear_system(&jacobi.system, step, &jacobi);
}

const QdKernel qd_jacobi_kernel = {.run = run_jacobi};
