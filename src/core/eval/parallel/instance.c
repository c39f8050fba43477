/*
 * The instance engine. Preparing analyses demand (demand.h) and cuts each level into loops
 * (schedule.h). A run then repeats, from level 1 up:
 *
 * 1. The tracker (tracker.h) looks at the values known so far. It closes the scopes whose
 *    conditions have failed, and settles the outputs whose lines are decided. If all are settled,
 *    the run ends.
 * 2. The level's loops that are still in demand are collected into a phase, or into several if they
 *    are many, and threads share out each phase.
 *
 * So an iterative method that is built for 500 iterations and converges in 5 runs little more than
 * the levels of those 5.
 */
#include "core/eval/parallel/instance.h"

#include "core/base/memory.h"
#include "core/eval/parallel/simd.h"
#include "core/eval/parallel/tracker.h"

/* Costs are in additions. Below this one, a barrier takes longer than the threads save. */
#define MIN_PARALLEL_COST 32768
#define COST_BETWEEN_REPORTS (1 << 22)

#define MAX_LOOPS_IN_A_PHASE 2048

struct QdInstance
{
	const QdGraph *graph;
	QdEngineOptions options;
	const QdSimdRoutines *routines;
	QdDemands demands;
	QdSchedule schedule;
	QdOutputTracker *tracker;
	double *values;
};

/* Loops of one level that are still in demand, and that run between two barriers. */
typedef struct Phase
{
	const QdVectorLoop *loops[MAX_LOOPS_IN_A_PHASE];
	int count;
	size_t operations;
	size_t cost;
} Phase;

size_t
qd_instance_memory(const QdGraph *graph)
{
	/* A value, a loop, three operands, and its place, node, copy, level and start of level. */
	const size_t per_node =
		sizeof(double) + sizeof(QdVectorLoop) + sizeof(QdNode) + 7 * sizeof(uint32_t);
	const size_t per_line = 10 * sizeof(uint32_t);

	return qd_demand_memory(graph) + graph->node_count * per_node + graph->line_count * per_line +
		   4096;
}

void
qd_set_instance_options(QdInstance *instance, const QdEngineOptions *options)
{
	instance->options = *options;
	instance->routines = qd_simd_routines(options->instruction_set);
}

QdInstance *
qd_prepare_instance(const QdGraph *graph, const bool *wanted, const QdEngineOptions *options)
{
	QdInstance *instance = QD_NEW(QdInstance, 1);

	*instance = (QdInstance){.graph = graph, .demands = qd_analyse_demand(graph, wanted)};
	qd_set_instance_options(instance, options);
	instance->schedule = qd_schedule(graph, &instance->demands);
	instance->values =
		QD_ZEROED(double, instance->schedule.level_start[instance->schedule.height + 1]);
	for (QdRef leaf = graph->input_count; leaf < graph->leaf_count; leaf++)
	{
		qd_tick(leaf);
		instance->values[leaf] = qd_constant_value(&graph->nodes[leaf]);
	}
	instance->tracker =
		qd_new_tracker(graph, &instance->demands, &instance->schedule, instance->values);
	qd_free(instance->demands.of_node);
	instance->demands.of_node = NULL;
	return instance;
}

void
qd_free_instance(QdInstance *instance)
{
	qd_free_tracker(instance->tracker);
	qd_free_schedule(&instance->schedule);
	qd_free_demands(&instance->demands);
	qd_free(instance->values);
	qd_free(instance);
}

/* Takes loops from next on that start before the end, and returns the first that is left. */
static const QdVectorLoop *
collect_phase(const QdInstance *instance, const QdVectorLoop *next, uint32_t end, Phase *phase)
{
	const QdVectorLoop *last = instance->schedule.loops + instance->schedule.loop_count;

	phase->count = 0;
	phase->operations = phase->cost = 0;
	for (; next < last && next->first < end && phase->count < MAX_LOOPS_IN_A_PHASE &&
		   phase->cost < (size_t) COST_BETWEEN_REPORTS * QD_MAX(instance->options.threads, 1);
		 next++)
	{
		if (!qd_is_in_demand(instance->tracker, next->demand))
			continue;
		phase->loops[phase->count++] = next;
		phase->operations += next->count;
		phase->cost += QD_DISPATCH_COST + next->count * qd_opcode_cost(next->op);
	}
	return next;
}

/* Runs the loops on as many threads as their cost is worth. */
static void
run_phase(const QdInstance *instance, const Phase *phase)
{
	QdRunVectorLoop run_loop = instance->routines->run_loop;
	const uint32_t *operands = instance->schedule.operands;
	double *values = instance->values;
	int threads = (int) QD_MIN((size_t) QD_MIN(instance->options.threads, phase->count),
							   2 * phase->cost / MIN_PARALLEL_COST);

	if (threads <= 1)
	{
		for (int i = 0; i < phase->count; i++)
			run_loop(phase->loops[i], operands, values);
		return;
	}

#pragma omp parallel for num_threads(threads) schedule(guided, 4)
	for (int i = 0; i < phase->count; i++)
		run_loop(phase->loops[i], operands, values);
}

bool
qd_run_instance(QdInstance *instance, const double *inputs, QdResult *results, QdEffort *effort)
{
	const QdSchedule *schedule = &instance->schedule;
	const uint32_t *start = schedule->level_start;
	const QdVectorLoop *next = schedule->loops;
	const QdVectorLoop *last = next + schedule->loop_count;
	size_t unreported = 0;
	Phase phase;

	*effort = (QdEffort){0};
	for (uint32_t i = 0; i < instance->graph->input_count; i++)
		instance->values[i] = inputs[i];
	qd_reset_tracker(instance->tracker, results);

	for (uint32_t level = 1; qd_settle_outputs(instance->tracker, start[level]); level++)
	{
		uint64_t before = effort->operations;

		while (next < last && next->first < start[level + 1])
		{
			next = collect_phase(instance, next, start[level + 1], &phase);
			run_phase(instance, &phase);
			effort->operations += phase.operations;
			unreported += QD_DISPATCH_COST + phase.cost;
			if (unreported < COST_BETWEEN_REPORTS)
				continue;
			unreported = 0;
			if (!qd_engine_may_continue(&instance->options,
										(double) (next[-1].first - start[1]) /
											(start[schedule->height + 1] - start[1])))
				return false;
		}
		effort->levels += effort->operations > before;
	}
	return true;
}
