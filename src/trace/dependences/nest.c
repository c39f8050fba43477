/* The loops that are running, their work, and what keeps them sequential besides dependences. */
#include "trace/dependences/search.h"

#define END_OF_TIME UINT64_MAX

#define MOST_BOUNDS 2

/* What a call in a loop's test gave first. */
typedef struct Bound
{
	uint32_t site; /* 0 if it is not in use */
	uint64_t value;
} Bound;

typedef struct Level
{
	QdRunLoop *loop;
	int64_t iteration;
	QdTime iteration_before; /* when that started */
	uint64_t at_entry[2];    /* the effort so far, as QdTracedMeasure */
	uint64_t at_iteration[2];
	uint64_t longest[2];
	Bound bounds[MOST_BOUNDS];
	uint32_t outer_context;
	bool is_plain; /* so it tells of its iterations only by the time */
} Level;

QdPresent qd_loops_present;
int qd_running_loops;
QdTime qd_zones[2 * QD_MAX_LOOP_DEPTH + 2];
uint64_t qd_loops_work;
uint32_t qd_loops_caller;
bool qd_is_abandoned;

static Level levels[QD_MAX_LOOP_DEPTH];
static uint64_t iterations_so_far;
static QdKeySet contexts;

/* The loops that are running but have no level, and how many lie right inside each depth. */
static QD_VECTOR(QdRunLoop *) unfollowed;
static uint32_t unfollowed_at[QD_MAX_LOOP_DEPTH + 1];

/* A call that has not arrived in traced code yet. */
static uintptr_t awaited_callee;
static uint32_t awaited_site;

/* Whether the innermost loop that is running has a level. */
static inline bool
is_followed(void)
{
	return qd_running_loops > 0 && unfollowed_at[qd_running_loops] == 0;
}

/* After the depth has changed. The ticks of a loop that is not followed go nowhere. */
static void
settle_depth(uint32_t context)
{
	static QdTime nowhere;

	qd_loops_present.context_key = (uint64_t) (context + 1) << QD_STATE_BITS;
	qd_loops_present.iteration_start =
		is_followed() ? &qd_zones[(size_t) qd_running_loops * 2] : &nowhere;
	qd_zones[2 * qd_running_loops + 1] = END_OF_TIME;
}

void
qd_start_nest(void)
{
	qd_loops_present.now = QD_TICK;
	settle_depth(qd_intern_key(&contexts, &(QdLoopContext){0}, sizeof(QdLoopContext)));
}

static int64_t
iteration_of(int level)
{
	return levels[level].is_plain
			   ? (int64_t) ((qd_loops_present.now - qd_zones[2 * level + 1]) / QD_TICK)
			   : levels[level].iteration;
}

QdRunLoop *
qd_loop_at(int level)
{
	return levels[level].loop;
}

QdIteration
qd_iteration_now(int level)
{
	return (QdIteration){.loop = levels[level].loop->number, .number = iteration_of(level)};
}

QdLoopContext
qd_loop_context(uint32_t context)
{
	return ((const QdLoopContext *) contexts.bytes.items)[context];
}

uint32_t
qd_present_context(void)
{
	return (uint32_t) (qd_loops_present.context_key >> QD_STATE_BITS) - 1;
}

int
qd_zone_of(QdTime time)
{
	int zone = 0;

	while (time >= qd_zones[zone + 1])
		zone++;
	return zone;
}

uint64_t
qd_iterations_so_far(void)
{
	return iterations_so_far;
}

void
qd_obstruct_loop(QdRunLoop *loop, QdObstacle obstacle, uint32_t site)
{
	if (loop->traced.obstacle != QD_NO_OBSTACLE)
		return;
	loop->is_sequential = true;
	loop->traced.obstacle = obstacle;
	loop->traced.effect = qd_run_site(site)->site.effect;
	loop->traced.callee = qd_run_site(site)->site.name;
	loop->traced.obstacle_at = qd_line_of_site(qd_shown_site(site));
}

void
qd_loops_obstruct(uint32_t site)
{
	qd_run_site(site)->has_obstructed = true;
	for (int level = 0; level < qd_running_loops; level++)
		qd_obstruct_loop(levels[level].loop, qd_run_site(site)->site.obstacle, site);
}

/* A call that has not arrived by the next event went to a library that is not traced. */
static inline void
settle_call(void)
{
	if (awaited_callee)
		qd_loops_obstruct(awaited_site);
	awaited_callee = 0;
}

void
qd_loops_call(uintptr_t callee, uint32_t site)
{
	settle_call();
	awaited_callee = callee;
	awaited_site = site;
}

void
qd_loops_arrive(uintptr_t function)
{
	if (function == awaited_callee)
		awaited_callee = 0;
}

void
qd_loops_lend(uintptr_t address, uint64_t size, uint32_t site)
{
	settle_call();
	if (qd_run_site(site)->has_obstructed)
		qd_read_lent(address, size);
}

uint32_t
qd_loops_depth(void)
{
	return (uint32_t) qd_running_loops + (uint32_t) unfollowed.count;
}

/* The context of the loop within the present one. */
static uint32_t
context_of(QdRunLoop *loop)
{
	QdLoopContext context = {.outer = qd_present_context(), .loop = loop->number};

	if (loop->context && loop->outer_context == context.outer)
		return loop->context;
	qd_is_abandoned |= contexts.index.count + 2 >= 1U << QD_CONTEXT_BITS;
	if (qd_is_abandoned)
		return 0;
	loop->outer_context = context.outer;
	return loop->context = qd_intern_key(&contexts, &context, sizeof(context));
}

void
qd_loops_enter(uint32_t site)
{
	QdRunLoop *loop = qd_run_site(site)->loop;
	int depth = qd_running_loops;

	settle_call();
	if (loop->traced.depth == 0)
		loop->traced.depth = qd_loops_depth() + 1;
	if (depth == QD_MAX_LOOP_DEPTH)
		qd_obstruct_loop(loop, QD_NESTED_TOO_DEEP, site);

	/* In a recursion, each level would double the states of a loop that is sequential already. */
	if (depth == QD_MAX_LOOP_DEPTH || (loop->running > 0 && loop->is_sequential))
	{
		qd_push(&unfollowed, loop);
		unfollowed_at[depth]++;
		settle_depth(qd_present_context());
		return;
	}
	levels[depth] = (Level){.loop = loop,
							.at_entry = {qd_loops_work, iterations_so_far},
							.at_iteration = {qd_loops_work, iterations_so_far},
							.outer_context = qd_present_context(),
							.is_plain = qd_run_site(site)->site.flags & QD_SITE_IS_PLAIN};
	loop->running++;
	qd_loops_present.now += QD_TICK;
	qd_zones[2 * depth + 1] = qd_zones[2 * depth + 2] = qd_loops_present.now;
	qd_running_loops++;
	settle_depth(context_of(loop));
	qd_log_iteration(depth, loop->number, 0);
}

static inline void
end_iteration(Level *level)
{
	uint64_t effort[2] = {qd_loops_work, iterations_so_far};

	for (QdTracedMeasure measure = QD_IN_OPERATIONS; measure <= QD_IN_ITERATIONS; measure++)
	{
		level->longest[measure] =
			QD_MAX(level->longest[measure], effort[measure] - level->at_iteration[measure]);
		level->at_iteration[measure] = effort[measure];
	}
}

static void
count_unfollowed(void)
{
	if (unfollowed_at[qd_running_loops] == 0)
		return;
	(*qd_top(&unfollowed))->traced.iterations++;
	iterations_so_far++;
}

void
qd_loops_next(void)
{
	if (!is_followed())
	{
		count_unfollowed();
		return;
	}

	int top = qd_running_loops - 1;
	Level *level = &levels[top];
	QdTime before = qd_zones[2 * top + 2];

	iterations_so_far++;
	end_iteration(level);
	level->iteration++;
	level->iteration_before = before;
	qd_zones[2 * top + 2] = qd_loops_present.now += QD_TICK;

	/* While no loop runs inside, the history can count the iterations by their times. */
	if (qd_loops_present.now != before + QD_TICK)
		qd_log_iteration(top, level->loop->number, level->iteration);
}

/* A loop that a recursion has entered again is counted by its outermost execution. */
static void
count_execution(const Level *level, int64_t iterations)
{
	QdTracedLoop *traced = &level->loop->traced;

	traced->iterations += (uint64_t) iterations;
	traced->most_iterations = QD_MAX(traced->most_iterations, (uint64_t) iterations);
	if (--level->loop->running > 0)
		return;
	for (QdTracedMeasure measure = QD_IN_OPERATIONS; measure <= QD_IN_ITERATIONS; measure++)
	{
		uint64_t effort = level->at_iteration[measure] - level->at_entry[measure];

		traced->effort[measure] += effort;
		traced->saving[measure] += effort - level->longest[measure];
	}
}

/* Does for all the iterations of a plain loop what qd_loops_next would, if they were alike. */
static void
catch_up(int top)
{
	Level *level = &levels[top];

	level->iteration = iteration_of(top);
	if (level->iteration == 0)
		return;
	iterations_so_far += (uint64_t) level->iteration;
	level->iteration_before = qd_loops_present.now - QD_TICK;
	end_iteration(level);
	level->longest[QD_IN_OPERATIONS] /= (uint64_t) level->iteration;
	level->longest[QD_IN_ITERATIONS] = 1;
}

static void
leave_innermost(bool has_only_tested)
{
	if (!is_followed())
	{
		if (!has_only_tested)
			count_unfollowed();
		unfollowed.count--;
		unfollowed_at[qd_running_loops]--;
		settle_depth(qd_present_context());
		return;
	}

	int top = --qd_running_loops;
	Level *level = &levels[top];

	if (level->is_plain)
		catch_up(top);

	int64_t iterations = level->iteration + !has_only_tested;

	iterations_so_far += !has_only_tested;
	end_iteration(level);
	count_execution(level, iterations);
	level->loop->last_iteration_start =
		has_only_tested && iterations > 0 ? level->iteration_before : qd_zones[2 * top + 2];
	level->loop->end = qd_loops_present.now += QD_TICK;
	settle_depth(level->outer_context);
	qd_log_end(top, level->iteration + 1, iterations);
}

void
qd_loops_escape(uint32_t depth, uint32_t site)
{
	settle_call();
	while (qd_loops_depth() > depth)
	{
		if (is_followed())
			qd_obstruct_loop(levels[qd_running_loops - 1].loop, QD_LEAVES_EARLY, site);
		leave_innermost(false);
	}
}

void
qd_loops_leave(uint32_t depth, uint32_t has_only_tested)
{
	/* Loops inside are still there if code that is not traced has caught their exception. */
	qd_loops_escape(depth + 1, 0);
	if (qd_loops_depth() > depth)
		leave_innermost(has_only_tested);
}

void
qd_cut_loops_short(void)
{
	settle_call();
	while (qd_loops_depth() > 0)
	{
		if (is_followed())
			levels[qd_running_loops - 1].loop->traced.is_unfinished = true;
		leave_innermost(false);
	}
}

/* A sum whose steps differ is a reduction, if nothing else reads it. */
void
qd_loops_step(uint32_t counter, uint64_t step, uint64_t step_before)
{
	if (step == step_before || !is_followed() || iteration_of(qd_running_loops - 1) == 0)
		return;

	const QdRunSite *at = qd_run_site(counter);
	QdRunFact *fact = qd_run_fact(at->loop, at->variable);
	QdDependence flow = {.source = counter, .sink = counter, .distance = 1};

	if (at->site.update != QD_NO_UPDATE)
		qd_add_reduction(fact, at->site.update, flow);
	else
	{
		fact->finding.has_exposed_read = true;
		fact->marks |= QD_FOUND_RUNNING_SUM;
		qd_add_dependence(fact, flow);
	}
}

void
qd_loops_bound(uint64_t value, uint32_t site)
{
	if (!is_followed())
		return;

	Level *level = &levels[qd_running_loops - 1];

	for (Bound *bound = level->bounds; bound < level->bounds + MOST_BOUNDS; bound++)
	{
		if (bound->site == 0)
			*bound = (Bound){.site = site, .value = value};
		if (bound->site == site && bound->value == value)
			return;
		if (bound->site == site)
			break;
	}
	qd_obstruct_loop(level->loop, QD_ENDS_ON_DATA, site);
}
