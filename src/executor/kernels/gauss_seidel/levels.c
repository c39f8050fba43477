/*
 * Level scheduling. A row must wait for the earlier rows that it reads. It is put on a level above
 * each of those in another block, and no lower than each in its own. The rows that one block has on
 * one level are a task, which one thread does in order. All the tasks of a level run at once, and
 * then the ranks exchange the level's unknowns. With blocks of two rows:
 *
 *     row                  0   1 | 2   3 | 4   5
 *     reads earlier rows   -   0 | -   1 | 2   3, 4
 *     level                0   0 | 0   1 | 1   2
 *
 * The tasks are {0, 1} and {2}, then {3} and {4}, then {5}.
 */
#include "executor/kernels/gauss_seidel/levels.h"

#include "core/base/sort.h"
#include "executor/kernels/skeleton/arithmetic.h"

typedef struct LevelSchedule
{
	QdLinearSystem *system;
	size_t block_length;
	QD_VECTOR(uint32_t) levels;     /* of each unknown */
	uint32_t *order;                /* all unknowns, by level, then by rank */
	QD_VECTOR(size_t) level_starts; /* where each level starts in "order" */
	QD_VECTOR(size_t) level_tasks;  /* each level's first task */
	QD_VECTOR(size_t) task_starts;  /* each of this rank's tasks' first local row */

	/* For MPI_Allgatherv of one level. */
	double *packed;
	int *counts;
	int *offsets;
} LevelSchedule;

/* A QdRowSink that gives each row its level. */
static void
find_levels(const QdMatrix *piece, void *context)
{
	LevelSchedule *schedule = context;

	for (size_t row = 0; row < piece->rows; row++)
	{
		size_t i = schedule->levels.count;
		size_t block_start = i - i % schedule->block_length;
		uint32_t level = 0;

		for (size_t entry = piece->starts[row]; entry < piece->starts[row + 1]; entry++)
		{
			size_t j = piece->indices[entry];

			if (j < i)
				level = QD_MAX(level, schedule->levels.items[j] + (j < block_start));
		}
		qd_push(&schedule->levels, level);
	}
}

/* The rank that makes an unknown. */
static int
owner_of(const LevelSchedule *schedule, uint32_t unknown)
{
	return qd_block_owner(schedule->system->run->team, unknown / schedule->block_length);
}

/* By level, then by rank. The sort is stable, so rows keep their order within those. */
static int
compare_unknowns(uint32_t a, uint32_t b, const void *context)
{
	const LevelSchedule *schedule = context;
	const uint32_t *levels = schedule->levels.items;

	return levels[a] != levels[b] ? QD_COMPARE(levels[a], levels[b])
								  : QD_COMPARE(owner_of(schedule, a), owner_of(schedule, b));
}

/* Has the master find the levels, and every rank sort the unknowns by them. */
static void
order_unknowns(LevelSchedule *schedule)
{
	const QdKernelRun *run = schedule->system->run;
	size_t n = schedule->system->a.columns;

	qd_reserve(&schedule->levels, n);
	if (run->team->rank == QD_MASTER)
		qd_scan_operand(run, "a", find_levels, schedule);
	qd_superstep(run->team);
	qd_broadcast(run->team, QD_MASTER, schedule->levels.items, n * sizeof(uint32_t));

	schedule->order = QD_NEW(uint32_t, n);
	for (size_t i = 0; i < n; i++)
		schedule->order[i] = (uint32_t) i;
	qd_sort(schedule->order, n, compare_unknowns, schedule);
}

/* Lists the levels and this rank's tasks, and puts its rows in their order of use. */
static void
make_tasks(LevelSchedule *schedule)
{
	const QdLinearSystem given = *schedule->system;
	const QdTeam *team = given.run->team;
	const uint32_t *levels = schedule->levels.items;
	QdGrowingMatrix sorted = {.matrix = {.columns = given.a.columns, .sparse = true}};
	QdLinearSystem *system = schedule->system;
	size_t length = schedule->block_length;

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

		size_t row = qd_local_row(team, given.distribution, i);
		QdMatrix equation = qd_rows_of(&given.a, row, row + 1);

		system->b[sorted.matrix.rows] = given.b[row];
		system->diagonal[sorted.matrix.rows] = given.diagonal[row];
		system->unknowns[sorted.matrix.rows] = i;
		qd_append_rows(&sorted, &equation);
	}
	qd_push(&schedule->level_starts, given.a.columns);
	qd_push(&schedule->level_tasks, schedule->task_starts.count);
	qd_push(&schedule->task_starts, sorted.matrix.rows);

	/* It is borrowed, but stays marked as changed, so no later job looks for it. */
	qd_free_matrix(&system->a);
	system->a = sorted.matrix;
}

/* Solves these local rows in order, and returns the greatest change. */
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

/* Where a rank's unknowns end among those of a level, by binary search. */
static size_t
end_of_rank(const LevelSchedule *schedule, const uint32_t *unknowns, size_t count, int rank)
{
	size_t low = 0;
	size_t high = count;

	while (low < high)
	{
		size_t middle = (low + high) / 2;

		if (owner_of(schedule, unknowns[middle]) <= rank)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* Gives every rank the new values of a level's unknowns. */
static void
exchange_level(const LevelSchedule *schedule, size_t level, double *x)
{
	const QdTeam *team = schedule->system->run->team;
	const uint32_t *unknowns = schedule->order + schedule->level_starts.items[level];
	size_t count = schedule->level_starts.items[level + 1] - schedule->level_starts.items[level];
	size_t first = 0;

	for (int rank = 0; rank < team->ranks; rank++)
	{
		size_t end = end_of_rank(schedule, unknowns, count, rank);

		schedule->offsets[rank] = (int) first;
		schedule->counts[rank] = (int) (end - first);
		first = end;
	}
	for (size_t i = 0; i < count; i++)
		schedule->packed[i] = x[unknowns[i]];
	MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, schedule->packed, schedule->counts,
				   schedule->offsets, MPI_DOUBLE, team->comm);
	for (size_t i = 0; i < count; i++)
		x[unknowns[i]] = schedule->packed[i];
}

/* One iteration: a QdIterationStep. */
static double
sparse_step(void *context, double *from, double *to)
{
	const LevelSchedule *schedule = context;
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
			exchange_level(schedule, level, to);
	}
	return change;
}

void
qd_solve_by_levels(QdLinearSystem *system)
{
	const QdKernelRun *run = system->run;
	LevelSchedule schedule = {.system = system,
							  .block_length = qd_block_length(system->distribution, 0)};

	order_unknowns(&schedule);
	make_tasks(&schedule);
	schedule.packed = QD_NEW(double, system->a.columns);
	schedule.counts = QD_NEW(int, run->team->ranks);
	schedule.offsets = QD_NEW(int, run->team->ranks);
	qd_solve_linear_system(system, sparse_step, &schedule);
}
