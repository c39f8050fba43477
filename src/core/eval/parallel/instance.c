#include "core/eval/parallel/instance.h"

#include "core/base/memory.h"
#include "core/eval/parallel/kernels.h"
#include "core/eval/parallel/terms.h"

/* Costs are in additions. Below this one, a barrier takes longer than the threads save. */
#define MIN_PARALLEL_COST 32768
#define COST_BETWEEN_REPORTS (1 << 22)

/* The most loops between two barriers. */
#define MAX_STRETCH 2048

struct QdInstance
{
	const QdGraph *graph;
	QdEngineOptions options;
	const QdKernels *kernels;
	QdNeeds needs;
	QdSchedule schedule;
	QdTerms *terms;
	double *values;
};

/* Loops of one level that are still needed. */
typedef struct Stretch
{
	const QdLoop *loops[MAX_STRETCH];
	int count;
	size_t operations;
	size_t cost;
} Stretch;

size_t
qd_instance_memory(const QdGraph *graph)
{
	/* A value, a loop, three operands, and its place, node, level and start of level. */
	const size_t per_node = sizeof(double) + sizeof(QdLoop) + 7 * sizeof(uint32_t);
	const size_t per_line = 10 * sizeof(uint32_t);

	return qd_needs_memory(graph) + graph->node_count * per_node + graph->line_count * per_line +
		   4096;
}

QdInstance *
qd_prepare_instance(const QdGraph *graph, const bool *wanted, const QdEngineOptions *options)
{
	QdInstance *instance = QD_NEW(QdInstance, 1);

	*instance = (QdInstance){graph, *options, qd_kernels(options->instruction_set),
							 .needs = qd_needs(graph, wanted)};
	instance->schedule = qd_schedule(graph, &instance->needs);
	instance->values =
		QD_ZEROED(double, instance->schedule.level_start[instance->schedule.height + 1]);
	for (QdRef leaf = graph->input_count; leaf < graph->leaf_count; leaf++)
	{
		qd_tick(leaf);
		instance->values[leaf] = qd_constant_value(&graph->nodes[leaf]);
	}
	instance->terms =
		qd_follow_terms(graph, &instance->needs, &instance->schedule, instance->values);
	qd_free(instance->needs.of_node);
	instance->needs.of_node = NULL;
	return instance;
}

void
qd_free_instance(QdInstance *instance)
{
	qd_free_terms(instance->terms);
	qd_free_schedule(&instance->schedule);
	qd_free_needs(&instance->needs);
	qd_free(instance->values);
	qd_free(instance);
}

/* Takes loops from next on that start before the end, and returns the first that is left. */
static const QdLoop *
take_stretch(const QdInstance *instance, const QdLoop *next, uint32_t end, Stretch *stretch)
{
	const QdLoop *last = instance->schedule.loops + instance->schedule.loop_count;

	stretch->count = 0;
	stretch->operations = stretch->cost = 0;
	for (; next < last && next->first < end && stretch->count < MAX_STRETCH &&
		   stretch->cost < (size_t) COST_BETWEEN_REPORTS * QD_MAX(instance->options.threads, 1);
		 next++)
	{
		if (!qd_is_needed(instance->terms, next->need))
			continue;
		stretch->loops[stretch->count++] = next;
		stretch->operations += next->count;
		stretch->cost += QD_DISPATCH_COST + next->count * qd_cost(next->op);
	}
	return next;
}

static void
run_stretch(const QdInstance *instance, const Stretch *stretch)
{
	QdRunLoop run_loop = instance->kernels->run_loop;
	const uint32_t *operands = instance->schedule.operands;
	double *values = instance->values;
	int threads = (int) QD_MIN((size_t) QD_MIN(instance->options.threads, stretch->count),
							   2 * stretch->cost / MIN_PARALLEL_COST);

	if (threads <= 1)
	{
		for (int i = 0; i < stretch->count; i++)
			run_loop(stretch->loops[i], operands, values);
		return;
	}

#pragma omp parallel for num_threads(threads) schedule(guided, 4)
	for (int i = 0; i < stretch->count; i++)
		run_loop(stretch->loops[i], operands, values);
}

bool
qd_run_instance(QdInstance *instance, const double *inputs, QdResult *results, QdEffort *effort)
{
	const QdSchedule *schedule = &instance->schedule;
	const uint32_t *start = schedule->level_start;
	const QdLoop *next = schedule->loops;
	const QdLoop *last = next + schedule->loop_count;
	size_t unreported = 0;
	Stretch stretch;

	*effort = (QdEffort){0};
	for (uint32_t i = 0; i < instance->graph->input_count; i++)
		instance->values[i] = inputs[i];
	qd_start_terms(instance->terms, results);

	for (uint32_t level = 1; qd_settle_terms(instance->terms, start[level]); level++)
	{
		uint64_t before = effort->operations;

		while (next < last && next->first < start[level + 1])
		{
			next = take_stretch(instance, next, start[level + 1], &stretch);
			run_stretch(instance, &stretch);
			effort->operations += stretch.operations;
			unreported += QD_DISPATCH_COST + stretch.cost;
			if (unreported < COST_BETWEEN_REPORTS)
				continue;
			unreported = 0;
			if (!qd_report(&instance->options, (double) (next[-1].first - start[1]) /
												   (start[schedule->height + 1] - start[1])))
				return false;
		}
		effort->levels += effort->operations > before;
	}
	return true;
}
