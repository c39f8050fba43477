/* The loops that are running, and how many iterations lie between two times. */
#include "core/loops/dependences.h"

/* A power of two. An access longer ago has no known distance. */
#define MOST_MOMENTS (1 << 20)

/* Where the run was at one time. */
typedef struct QdMoment
{
	QdTime outer; /* the start of the iteration around this one */
	int64_t iteration;
	uint32_t loop;
	int depth;
} Moment;

typedef struct QdDistance
{
	int64_t outer, inner;
} Distance;

static void
advance_time(QdDependences *state)
{
	Moment moment = {.depth = state->depth - 1};

	if (state->depth > 0)
	{
		moment.loop = state->running[moment.depth].loop;
		moment.iteration = state->running[moment.depth].iteration;
		moment.outer = moment.depth > 0 ? state->running[moment.depth - 1].iteration_start : 0;
	}
	state->now++;
	while (state->moments.count <= state->now % MOST_MOMENTS)
		qd_push(&state->moments, (Moment){.depth = -1});
	state->moments.items[state->now % MOST_MOMENTS] = moment;
}

void
qd_enter_loop(QdDependences *state, uint32_t loop)
{
	QdExecution *execution = &state->running[state->depth++];

	execution->loop = loop;
	execution->iteration = 0;
	advance_time(state);
	execution->start = execution->iteration_start = state->now;
}

void
qd_next_iteration(QdDependences *state)
{
	QdExecution *execution = &state->running[state->depth - 1];

	execution->iteration++;
	advance_time(state);
	execution->iteration_start = state->now;
}

void
qd_leave_loop(QdDependences *state)
{
	QdExecution *execution = &state->running[--state->depth];

	while (execution->findings.count > 0)
	{
		QdFinding *finding = qd_pop(&execution->findings);

		qd_tick(execution->findings.count + 1);
		finding->variable->findings.items[state->depth] = NULL;
		qd_free(finding->notes);
		qd_free(finding);
	}
	if (execution->distances.count > 0)
	{
		qd_free(execution->site_pairs.bytes.items);
		qd_free(execution->site_pairs.index.slots);
		execution->site_pairs = (QdKeySet){0};
		execution->distances.count = 0;
	}
	advance_time(state);
}

int
qd_first_concerned(const QdDependences *state, const QdTrackedVariable *variable)
{
	int depth = 0;

	while (depth < state->depth && state->running[depth].start <= variable->born)
		depth++;
	return depth;
}

QdFinding *
qd_finding(QdDependences *state, int depth, QdTrackedVariable *variable)
{
	while (variable->findings.count <= (size_t) depth)
		qd_push(&variable->findings, NULL);

	QdFinding **finding = &variable->findings.items[depth];

	if (!*finding)
	{
		*finding = QD_ZEROED(QdFinding, 1);
		(*finding)->variable = variable;
		qd_push(&state->running[depth].findings, *finding);
	}
	return *finding;
}

/* The iteration at this depth that the time lies in, or NULL. */
static const Moment *
moment_at(const QdDependences *state, QdTime time, int depth)
{
	while (time > 0 && state->now - time < MOST_MOMENTS)
	{
		const Moment *moment = &state->moments.items[time % MOST_MOMENTS];

		if (moment->depth <= depth)
			return moment->depth == depth ? moment : NULL;
		time = moment->outer;
	}
	return NULL;
}

/* Whether both ends lie in the same inner loop, as far apart as these two sites always were. */
static bool
is_regular(QdDependences *state, int depth, QdFinding *finding, QdTime source,
		   const QdDependence *dependence)
{
	QdExecution *execution = &state->running[depth];
	const Moment *inner = moment_at(state, source, depth + 1);

	if (!inner || depth + 1 == state->depth || inner->loop != execution[1].loop ||
		(finding->inner_loop && finding->inner_loop != inner->loop))
		return false;

	uint32_t pair[2] = {dependence->source, dependence->sink};
	uint32_t number = qd_intern_key(&execution->site_pairs, pair, sizeof(pair));
	Distance distance = {.outer = dependence->distance,
						 .inner = execution[1].iteration - inner->iteration};

	finding->inner_loop = inner->loop;
	if (number == execution->distances.count)
		qd_push(&execution->distances, distance);
	return execution->distances.items[number].outer == distance.outer &&
		   execution->distances.items[number].inner == distance.inner;
}

void
qd_measure_distance(QdDependences *state, int depth, QdFinding *finding, QdTime source,
					QdDependence *dependence)
{
	const Moment *moment = moment_at(state, source, depth);

	dependence->distance = moment ? state->running[depth].iteration - moment->iteration : 0;
	if (!finding->is_irregular)
		finding->is_irregular = !moment || !is_regular(state, depth, finding, source, dependence);
}
