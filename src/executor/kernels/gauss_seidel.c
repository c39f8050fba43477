/*
 * The Gauss–Seidel method in its true order: an equation reads the new values of the unknowns
 * before it, and the old values of those after it. Rows are dealt to the ranks in short runs.
 */
#include "core/base/sort.h"
#include "executor/kernels/skeleton/arithmetic.h"
#include "executor/kernels/skeleton/iterate.h"

#define DENSE_ROWS_A_THREAD 32
#define SPARSE_RUN 64

enum
{
	A
};

/*
 * Dense. A level is a run from each rank. All its sums, but for the terms within the level, go at
 * once; then the ranks finish their runs in turn, and those still waiting take in the new values.
 */
static double
dense_step(void *context, double *from, double *to)
{
	const QdLinearSystem *system = context;
	const QdTeam *team = system->run->team;
	const size_t *starts = system->layout->starts;
	size_t n = system->a.columns;
	double change = 0;

	for (size_t level = 0, held = 0; level < system->layout->runs; level += (size_t) team->ranks)
	{
		size_t end = QD_MIN(level + (size_t) team->ranks, system->layout->runs);
		size_t own = level + (size_t) team->rank;
		size_t count = own < end ? starts[own + 1] - starts[own] : 0;
		size_t known = starts[level];

#pragma omp parallel for if (count * n > QD_PARALLEL_THRESHOLD)
		for (size_t row = held; row < held + count; row++)
		{
			const double *a = system->a.values + row * n;
			size_t i = system->unknowns[row];

			to[i] = system->b[row] - qd_dot(a, to, known) - qd_dot(a + i, from + i, n - i);
		}

		for (size_t turn = level; turn < end; turn++)
		{
			size_t first = starts[turn];
			size_t length = starts[turn + 1] - first;

			for (size_t i = first; turn == own && i < first + length; i++, held++)
			{
				to[i] -= qd_dot(system->a.values + held * n + first, to + first, i - first);
				to[i] /= system->diagonal[held];
				change = qd_max_abs(change, to[i] - from[i]);
			}
			qd_broadcast(team, (int) (turn - level), to + first, length * sizeof(double));
			for (size_t row = held; turn < own && row < held + count; row++)
				to[system->unknowns[row]] -=
					qd_dot(system->a.values + row * n + first, to + first, length);
		}
	}
	return change;
}

/*
 * Sparse. A row is on a level above every row of another run that it reads. The rows that one run
 * has on one level are a task, done in order; a level's tasks go at once.
 */
typedef struct Schedule
{
	QdLinearSystem *system;
	size_t length;                  /* of a run */
	QD_VECTOR(uint32_t) levels;     /* of each unknown */
	uint32_t *order;                /* all unknowns, by level, then by rank */
	QD_VECTOR(size_t) level_starts; /* in order */
	QD_VECTOR(size_t) level_tasks;  /* each level's first task */
	QD_VECTOR(size_t) task_starts;  /* in the system's rows, which are sorted to match */
	double *sent;
	int *counts;
	int *offsets;
} Schedule;

static void
find_levels(const QdMatrix *piece, void *context)
{
	Schedule *schedule = context;

	for (size_t row = 0; row < piece->rows; row++)
	{
		size_t i = schedule->levels.count;
		size_t run_start = i - i % schedule->length;
		uint32_t level = 0;

		for (size_t entry = piece->starts[row]; entry < piece->starts[row + 1]; entry++)
		{
			size_t j = piece->indices[entry];

			if (j < i)
				level = QD_MAX(level, schedule->levels.items[j] + (j < run_start));
		}
		qd_push(&schedule->levels, level);
	}
}

static int
owner_of(const Schedule *schedule, uint32_t unknown)
{
	return qd_block_owner(schedule->system->run, unknown / schedule->length);
}

static int
compare_unknowns(uint32_t a, uint32_t b, const void *context)
{
	const Schedule *schedule = context;
	const uint32_t *levels = schedule->levels.items;

	return levels[a] != levels[b] ? QD_COMPARE(levels[a], levels[b])
								  : QD_COMPARE(owner_of(schedule, a), owner_of(schedule, b));
}

static void
order_unknowns(Schedule *schedule)
{
	const QdKernelRun *run = schedule->system->run;
	size_t n = schedule->system->a.columns;

	qd_reserve(&schedule->levels, n);
	if (run->team->rank == QD_MASTER)
		qd_scan_operand(run, A, find_levels, schedule);
	qd_superstep(run->team);
	qd_broadcast(run->team, QD_MASTER, schedule->levels.items, n * sizeof(uint32_t));

	schedule->order = QD_NEW(uint32_t, n);
	for (size_t i = 0; i < n; i++)
		schedule->order[i] = (uint32_t) i;
	qd_sort(schedule->order, n, compare_unknowns, schedule);
}

/* Also puts this rank's equations in the order of their use, so that a step reads straight on. */
static void
make_tasks(Schedule *schedule)
{
	const QdLinearSystem given = *schedule->system;
	const QdTeam *team = given.run->team;
	const uint32_t *levels = schedule->levels.items;
	QdGrowingMatrix sorted = {.matrix = {.columns = given.a.columns, .sparse = true}};
	QdLinearSystem *system = schedule->system;
	size_t length = schedule->length;

	system->b = QD_NEW(double, given.a.rows);
	system->diagonal = QD_NEW(double, given.a.rows);
	qd_reserve_matrix(&sorted, given.a.rows, qd_entry_count(&given.a));
	for (size_t place = 0; place < given.a.columns; place++)
	{
		uint32_t i = schedule->order[place];
		bool starts_level = place == 0 || levels[schedule->order[place - 1]] != levels[i];

		qd_tick(place);
		if (starts_level)
		{
			qd_push(&schedule->level_starts, place);
			qd_push(&schedule->level_tasks, schedule->task_starts.count);
		}
		if (owner_of(schedule, i) != team->rank)
			continue;
		if (starts_level || schedule->order[place - 1] / length != i / length)
			qd_push(&schedule->task_starts, sorted.matrix.rows);

		size_t row = i / length / (size_t) team->ranks * length + i % length;
		QdMatrix equation = qd_rows_of(&given.a, row, row + 1);

		system->b[sorted.matrix.rows] = given.b[row];
		system->diagonal[sorted.matrix.rows] = given.diagonal[row];
		system->unknowns[sorted.matrix.rows] = i;
		qd_append_rows(&sorted, &equation);
	}
	qd_push(&schedule->level_starts, given.a.columns);
	qd_push(&schedule->level_tasks, schedule->task_starts.count);
	qd_push(&schedule->task_starts, sorted.matrix.rows);
	qd_free_matrix(&system->a);
	system->a = sorted.matrix;
}

static double
solve_rows(const QdLinearSystem *system, size_t first, size_t end, const double *from, double *to)
{
	const QdMatrix *a = &system->a;
	double change = 0;

	for (size_t row = first; row < end; row++)
	{
		uint32_t i = system->unknowns[row];
		double sum = system->b[row];

		for (size_t entry = a->starts[row]; entry < a->starts[row + 1]; entry++)
			sum -= a->values[entry] * (a->indices[entry] < i ? to : from)[a->indices[entry]];
		to[i] = sum / system->diagonal[row];
		change = qd_max_abs(change, to[i] - from[i]);
	}
	return change;
}

static void
share_level(const Schedule *schedule, size_t level, double *x)
{
	const QdTeam *team = schedule->system->run->team;
	const uint32_t *unknowns = schedule->order + schedule->level_starts.items[level];
	size_t count = schedule->level_starts.items[level + 1] - schedule->level_starts.items[level];

	for (int rank = 0; rank < team->ranks; rank++)
	{
		size_t low =
			rank > 0 ? (size_t) (schedule->offsets[rank - 1] + schedule->counts[rank - 1]) : 0;

		schedule->offsets[rank] = (int) low;
		for (size_t high = count; low < high;)
			if (owner_of(schedule, unknowns[(low + high) / 2]) <= rank)
				low = (low + high) / 2 + 1;
			else
				high = (low + high) / 2;
		schedule->counts[rank] = (int) low - schedule->offsets[rank];
	}
	for (size_t i = 0; i < count; i++)
		schedule->sent[i] = x[unknowns[i]];
	MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, schedule->sent, schedule->counts, schedule->offsets,
				   MPI_DOUBLE, team->comm);
	for (size_t i = 0; i < count; i++)
		x[unknowns[i]] = schedule->sent[i];
}

static double
sparse_step(void *context, double *from, double *to)
{
	const Schedule *schedule = context;
	const QdLinearSystem *system = schedule->system;
	const size_t *rows = schedule->task_starts.items;
	double change = 0;

	for (size_t level = 0; level + 1 < schedule->level_tasks.count; level++)
	{
		size_t first = schedule->level_tasks.items[level];
		size_t end = schedule->level_tasks.items[level + 1];

		if (system->a.starts[rows[end]] - system->a.starts[rows[first]] < QD_PARALLEL_THRESHOLD / 4)
			change = fmax(change, solve_rows(system, rows[first], rows[end], from, to));
		else
#pragma omp parallel for reduction(max : change)
			for (size_t task = first; task < end; task++)
				change = fmax(change, solve_rows(system, rows[task], rows[task + 1], from, to));
		if (system->run->team->ranks > 1)
			share_level(schedule, level, to);
	}
	return change;
}

static void
run_gauss_seidel(QdKernelRun *run)
{
	const QdTeam *team = run->team;
	QdShape shape = run->operands[A].shape;
	size_t length = shape.sparse ? SPARSE_RUN : DENSE_ROWS_A_THREAD * (size_t) team->threads;

	length = QD_MIN(length, (shape.rows - 1) / (size_t) team->ranks + 1);

	QdDistribution layout = qd_cyclic_row_blocks(shape.rows, length);
	QdLinearSystem system = qd_load_linear_system(run, &layout);
	Schedule schedule = {&system, .length = length};

	if (shape.sparse)
	{
		order_unknowns(&schedule);
		make_tasks(&schedule);
		schedule.sent = QD_NEW(double, shape.rows);
		schedule.counts = QD_NEW(int, team->ranks);
		schedule.offsets = QD_NEW(int, team->ranks);
	}
	qd_store_solution(run, &system,
					  shape.sparse ? qd_iterate(run, sparse_step, &schedule, system.iterates)
								   : qd_iterate(run, dense_step, &system, system.iterates));
}

const QdKernel qd_gauss_seidel_kernel = {.run = run_gauss_seidel};
