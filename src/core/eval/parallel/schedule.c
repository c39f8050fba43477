/*
 * Makes the schedule: sizes the levels, places the nodes from the top down, and cuts loops. The
 * nodes of a level lie far apart, so each is fetched once, and later passes read a copy at its
 * place.
 */
#include "core/eval/parallel/schedule.h"

#include "core/base/memory.h"
#include "core/base/sort.h"
#include "core/graph/measure.h"

#define LOOK_AHEAD 16

/* A node, at its place. */
typedef struct PlacedNode
{
	uint8_t op;
	bool starts_run; /* of equal operations, which can share a loop */
	QdRef operand[3];
} PlacedNode;

typedef struct Scheduler
{
	const QdGraph *graph;
	const QdDemands *demands;
	QdSchedule schedule;
	uint32_t *level_of;
	uint32_t *next_place; /* on each level */
	QdRef *node_at;       /* each place */
	PlacedNode *placed;
} Scheduler;

/* Finds where each level's places start, counting only the nodes in demand. */
static void
count_levels(Scheduler *scheduler)
{
	const QdGraph *graph = scheduler->graph;
	QdSchedule *schedule = &scheduler->schedule;
	QdLevels levels = qd_levels(graph);
	uint32_t *start = QD_ZEROED(uint32_t, levels.height + 2);

	start[1] = graph->leaf_count;
	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		if (scheduler->demands->of_node[ref].end_output == 0)
			continue;
		start[levels.of_node[ref] + 1]++;
		schedule->height = QD_MAX(schedule->height, levels.of_node[ref]);
	}
	scheduler->next_place = QD_NEW(uint32_t, schedule->height + 1);
	for (uint32_t level = 1; level <= schedule->height; level++)
	{
		qd_tick(level);
		scheduler->next_place[level] = start[level];
		start[level + 1] += start[level];
	}
	scheduler->level_of = levels.of_node;
	schedule->level_start = start;
}

/* Orders by operator and then by demand. Equal operations can share a loop. */
static inline int
compare_operations(uint32_t a, uint32_t b, const void *context)
{
	const Scheduler *scheduler = context;
	const QdNode *nodes = scheduler->graph->nodes;

	if (nodes[a].op != nodes[b].op)
		return QD_COMPARE(nodes[a].op, nodes[b].op);

	const QdDemand *left = &scheduler->demands->of_node[a];
	const QdDemand *right = &scheduler->demands->of_node[b];

	if (left->scope != right->scope)
		return QD_COMPARE(left->scope, right->scope);
	if (left->first_output != right->first_output)
		return QD_COMPARE(left->first_output, right->first_output);
	return QD_COMPARE(left->end_output, right->end_output);
}

/* Copies a level's nodes to their places. Gives up, and returns false, if they are out of order. */
static bool
copy_level(Scheduler *scheduler, uint32_t first, uint32_t end)
{
	const QdRef *refs = scheduler->node_at;

	for (uint32_t place = first; place < end; place++)
	{
		const QdNode *node = &scheduler->graph->nodes[refs[place]];
		int order =
			place > first ? compare_operations(refs[place - 1], refs[place], scheduler) : -1;

		qd_tick(place);
		if (order > 0)
			return false;
		if (end - place > LOOK_AHEAD)
		{
			__builtin_prefetch(&scheduler->graph->nodes[refs[place + LOOK_AHEAD]]);
			__builtin_prefetch(&scheduler->demands->of_node[refs[place + LOOK_AHEAD]]);
		}
		scheduler->placed[place] =
			(PlacedNode){.op = (uint8_t) node->op,
						 .starts_run = order < 0,
						 .operand = {node->operand[0], node->operand[1], node->operand[2]}};
	}
	return true;
}

/* Copies a level, sorted into loops. Mostly it is in order already. */
static void
group_level(Scheduler *scheduler, uint32_t first, uint32_t end)
{
	if (copy_level(scheduler, first, end))
		return;
	qd_sort(scheduler->node_at + first, end - first, compare_operations, scheduler);
	for (uint32_t place = first; place < end; place++)
	{
		qd_tick(place);
		scheduler->schedule.place[scheduler->node_at[place]] = place;
	}
	copy_level(scheduler, first, end);
}

/* Gives a node the next free place on its level, unless it has one. */
static inline void
claim_place(Scheduler *scheduler, QdRef ref)
{
	if (ref == QD_NO_REF || scheduler->schedule.place[ref] != QD_NO_REF)
		return;
	scheduler->schedule.place[ref] = scheduler->next_place[scheduler->level_of[ref]]++;
	scheduler->node_at[scheduler->schedule.place[ref]] = ref;
}

/*
 * From the top level down, operands take their places in the order of their users. A regular
 * algorithm then reads most of them side by side, with no list of places and no gathering.
 */
static void
place_nodes(Scheduler *scheduler)
{
	const QdGraph *graph = scheduler->graph;
	QdSchedule *schedule = &scheduler->schedule;

	qd_fill(schedule->place, 0xFF, graph->node_count * sizeof(uint32_t));
	for (QdRef leaf = 0; leaf < graph->leaf_count; leaf++)
	{
		qd_tick(leaf);
		schedule->place[leaf] = leaf;
	}
	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		qd_tick(i);
		if (scheduler->demands->of_line[i].end_output == 0)
			continue;
		claim_place(scheduler, graph->lines[i].guard);
		claim_place(scheduler, graph->lines[i].value);
	}
	for (uint32_t level = schedule->height; level > 0; level--)
	{
		uint32_t first = schedule->level_start[level];
		uint32_t end = schedule->level_start[level + 1];

		group_level(scheduler, first, end);
		for (int k = 0, arity = 1; k < arity; k++)
			for (uint32_t place = first; place < end; place++)
			{
				const PlacedNode *node = &scheduler->placed[place];

				qd_tick(place);
				if (end - place > LOOK_AHEAD)
				{
					__builtin_prefetch(&schedule->place[node[LOOK_AHEAD].operand[k]]);
					__builtin_prefetch(&scheduler->level_of[node[LOOK_AHEAD].operand[k]]);
				}
				claim_place(scheduler, node->operand[k]);
				arity = QD_MAX(arity, qd_ops[node->op].arity);
			}
	}
}

/* Writes the loop's lists of places, and returns where the next loop's go. */
static uint32_t
list_operands(const Scheduler *scheduler, QdVectorLoop *loop)
{
	const QdSchedule *schedule = &scheduler->schedule;
	const PlacedNode *nodes = scheduler->placed + loop->first;
	uint32_t *list = schedule->operands + loop->operands;

	for (int k = 0; k < qd_ops[loop->op].arity; k++)
	{
		bool adjacent = true;

		for (uint32_t i = 0; i < loop->count; i++)
		{
			list[i] = schedule->place[nodes[i].operand[k]];
			adjacent &= list[i] == list[0] + i;
		}
		loop->adjacent |= adjacent << k;
		list += adjacent ? 1 : loop->count;
	}
	return (uint32_t) (list - schedule->operands);
}

/* Cuts each level into loops. Until the end, the arrays have room for the worst case. */
static void
make_loops(Scheduler *scheduler)
{
	QdSchedule *schedule = &scheduler->schedule;
	size_t work = schedule->level_start[schedule->height + 1] - schedule->level_start[1];
	uint32_t operands = 0;

	schedule->loops = QD_NEW(QdVectorLoop, work);
	schedule->operands = QD_NEW(uint32_t, 3 * work);
	for (uint32_t level = 1; level <= schedule->height; level++)
	{
		uint32_t end = schedule->level_start[level + 1];

		for (uint32_t place = schedule->level_start[level]; place < end;)
		{
			QdRef ref = scheduler->node_at[place];
			QdVectorLoop loop = {.first = place,
								 .op = scheduler->placed[place].op,
								 .operands = operands,
								 .demand = scheduler->demands->of_node[ref]};

			do
			{
				qd_tick(place++);
				loop.count++;
			} while (place < end && loop.count < QD_MAX_LOOP &&
					 !scheduler->placed[place].starts_run);
			operands = list_operands(scheduler, &loop);
			schedule->loops[schedule->loop_count++] = loop;
		}
	}
	schedule->loops = qd_resize(schedule->loops, (schedule->loop_count + 1) * sizeof(QdVectorLoop));
	schedule->operands = qd_resize(schedule->operands, (operands + 1) * sizeof(uint32_t));
}

QdSchedule
qd_schedule(const QdGraph *graph, const QdDemands *demands)
{
	Scheduler scheduler = {.graph = graph,
						   .demands = demands,
						   .schedule.place = QD_NEW(uint32_t, graph->node_count),
						   .node_at = QD_NEW(QdRef, graph->node_count),
						   .placed = QD_NEW(PlacedNode, graph->node_count)};

	count_levels(&scheduler);
	place_nodes(&scheduler);
	qd_free(scheduler.level_of);
	qd_free(scheduler.next_place);
	make_loops(&scheduler);
	qd_free(scheduler.node_at);
	qd_free(scheduler.placed);
	return scheduler.schedule;
}

void
qd_free_schedule(QdSchedule *schedule)
{
	qd_free(schedule->level_start);
	qd_free(schedule->place);
	qd_free(schedule->loops);
	qd_free(schedule->operands);
}
