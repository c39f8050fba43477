/* The task graph, for pram.c and bsp.c. */
#include "core/model/schedule.h"

#include "core/base/memory.h"

/* Numbers the operations level by level, and sets the levels' starts. Returns each node's task. */
static uint32_t *
number_tasks(const QdGraph *graph, QdTasks *tasks)
{
	QdLevels levels = qd_levels(graph);
	uint32_t *next = QD_ZEROED(uint32_t, levels.height + 1);

	tasks->height = levels.height;
	tasks->level_start = QD_ZEROED(uint32_t, levels.height + 1);
	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		tasks->level_start[levels.of_node[ref]]++;
	}
	for (uint32_t level = 1; level <= levels.height; level++)
	{
		qd_tick(level);
		tasks->width = QD_MAX(tasks->width, tasks->level_start[level]);
		next[level] = tasks->level_start[level - 1];
		tasks->level_start[level] += next[level];
	}
	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		levels.of_node[ref] = next[levels.of_node[ref]]++;
	}
	qd_free(next);
	return levels.of_node;
}

QdTasks
qd_tasks(const QdGraph *graph)
{
	QdTasks tasks = {.count = graph->node_count - graph->leaf_count};
	uint32_t *task_of = number_tasks(graph, &tasks);

	tasks.users_start = QD_ZEROED(uint32_t, tasks.count + 1);
	tasks.operand_count = QD_ZEROED(uint8_t, tasks.count);
	tasks.bottom_level = QD_ZEROED(uint32_t, tasks.count);
	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		for (int i = 0; i < 3; i++)
			if (graph->nodes[ref].operand[i] >= graph->leaf_count)
				tasks.users_start[task_of[graph->nodes[ref].operand[i]]]++;
	}
	for (uint32_t task = 1; task <= tasks.count; task++)
	{
		qd_tick(task);
		tasks.users_start[task] += tasks.users_start[task - 1];
	}

	/*
	 * Each list fills from its end, which leaves users_start at its start. Users come before their
	 * operands here, so a bottom level is complete by the time that it is passed on.
	 */
	tasks.users = QD_NEW(uint32_t, tasks.users_start[tasks.count]);
	for (QdRef ref = graph->node_count; ref-- > graph->leaf_count;)
	{
		uint32_t user = task_of[ref];

		qd_tick(ref);
		tasks.bottom_level[user]++;
		for (int i = 0; i < 3; i++)
		{
			if (graph->nodes[ref].operand[i] < graph->leaf_count)
				continue;

			uint32_t operand = task_of[graph->nodes[ref].operand[i]];

			tasks.users[--tasks.users_start[operand]] = user;
			tasks.operand_count[user]++;
			tasks.bottom_level[operand] =
				QD_MAX(tasks.bottom_level[operand], tasks.bottom_level[user]);
		}
	}
	qd_free(task_of);
	return tasks;
}
