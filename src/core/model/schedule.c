#include "core/model/schedule.h"

#include "core/base/memory.h"

#define NO_TASK UINT32_MAX

/* The ready tasks: a queue for each urgency, and a heap of the urgencies that have any. */
typedef struct Ready
{
	uint32_t *first;
	uint32_t *last;
	uint32_t *next; /* for each task */
	uint32_t *heap;
	size_t heap_size;
} Ready;

/* One processor's part in the exchange after a level. */
typedef struct Exchange
{
	uint32_t level; /* that the counts are for */
	uint32_t sent;
	uint32_t received;
	uint32_t latest; /* the task that it received last, plus one */
} Exchange;

/* Numbers the operations level by level. The result is indexed by node. */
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
	tasks.urgency = QD_ZEROED(uint32_t, tasks.count);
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

	/* Each list fills from its end, which leaves users_start at its start. */
	tasks.users = QD_NEW(uint32_t, tasks.users_start[tasks.count]);
	for (QdRef ref = graph->node_count; ref-- > graph->leaf_count;)
	{
		uint32_t user = task_of[ref];

		qd_tick(ref);
		tasks.urgency[user]++;
		for (int i = 0; i < 3; i++)
		{
			if (graph->nodes[ref].operand[i] < graph->leaf_count)
				continue;

			uint32_t operand = task_of[graph->nodes[ref].operand[i]];

			tasks.users[--tasks.users_start[operand]] = user;
			tasks.operand_count[user]++;
			tasks.urgency[operand] = QD_MAX(tasks.urgency[operand], tasks.urgency[user]);
		}
	}
	qd_free(task_of);
	return tasks;
}

static void
add_ready(Ready *ready, uint32_t task, uint32_t urgency)
{
	if (ready->first[urgency] != NO_TASK)
		ready->next[ready->last[urgency]] = task;
	else
	{
		size_t place = ready->heap_size++;

		for (; place > 0 && ready->heap[(place - 1) / 2] < urgency; place = (place - 1) / 2)
			ready->heap[place] = ready->heap[(place - 1) / 2];
		ready->heap[place] = urgency;
		ready->first[urgency] = task;
	}
	ready->last[urgency] = task;
	ready->next[task] = NO_TASK;
}

static uint32_t
take_most_urgent(Ready *ready)
{
	uint32_t task = ready->first[ready->heap[0]];

	ready->first[ready->heap[0]] = ready->next[task];
	if (ready->next[task] != NO_TASK)
		return task;

	uint32_t moved = ready->heap[--ready->heap_size];
	size_t place = 0;

	for (size_t child = 1; child < ready->heap_size; child = 2 * place + 1)
	{
		child += child + 1 < ready->heap_size && ready->heap[child + 1] > ready->heap[child];
		if (ready->heap[child] < moved)
			break;
		ready->heap[place] = ready->heap[child];
		place = child;
	}
	ready->heap[place] = moved;
	return task;
}

uint32_t
qd_pram_steps(const QdTasks *tasks, uint32_t processors)
{
	if (processors >= tasks->width)
		return tasks->height;
	if (processors == 1)
		return tasks->count;

	Ready ready = {QD_NEW(uint32_t, tasks->height + 1), QD_NEW(uint32_t, tasks->height + 1),
				   QD_NEW(uint32_t, tasks->count), QD_NEW(uint32_t, tasks->height), 0};
	uint8_t *finished_operands = QD_ZEROED(uint8_t, tasks->count);
	uint32_t *running = QD_NEW(uint32_t, processors);
	uint32_t steps = 0;

	qd_fill(ready.first, 0xFF, (tasks->height + 1) * sizeof(uint32_t));
	for (uint32_t task = 0; task < tasks->level_start[1]; task++)
	{
		qd_tick(task);
		add_ready(&ready, task, tasks->urgency[task]);
	}
	for (size_t ticks = 0; ready.heap_size > 0; steps++)
	{
		uint32_t count = 0;

		for (; count < processors && ready.heap_size > 0; count++)
		{
			qd_tick(++ticks);
			running[count] = take_most_urgent(&ready);
		}
		for (uint32_t i = 0; i < count; i++)
			for (uint32_t k = tasks->users_start[running[i]];
				 k < tasks->users_start[running[i] + 1]; k++)
			{
				uint32_t user = tasks->users[k];

				qd_tick(++ticks);
				if (++finished_operands[user] == tasks->operand_count[user])
					add_ready(&ready, user, tasks->urgency[user]);
			}
	}
	qd_free(ready.first);
	qd_free(ready.last);
	qd_free(ready.next);
	qd_free(ready.heap);
	qd_free(finished_operands);
	qd_free(running);
	return steps;
}

static uint32_t *
assign_owners(const QdTasks *tasks, uint32_t processors)
{
	uint32_t *owners = QD_NEW(uint32_t, tasks->count);

	for (uint32_t level = 0; level < tasks->height; level++)
	{
		uint32_t start = tasks->level_start[level];
		uint32_t width = tasks->level_start[level + 1] - start;

		for (uint32_t j = 0; j < width; j++)
		{
			qd_tick(start + j);
			owners[start + j] = (uint32_t) ((uint64_t) j * processors / width);
		}
	}
	return owners;
}

static Exchange *
exchange_at(Exchange *exchange, uint32_t level)
{
	if (exchange->level != level)
		*exchange = (Exchange){.level = level};
	return exchange;
}

/* The most values that one processor sends, or receives, after this level. */
static uint32_t
level_traffic(const QdTasks *tasks, const uint32_t *owners, Exchange *exchanges, uint32_t level)
{
	uint32_t most = 0;

	for (uint32_t task = tasks->level_start[level]; task < tasks->level_start[level + 1]; task++)
	{
		Exchange *sender = exchange_at(&exchanges[owners[task]], level);

		qd_tick(task);
		for (uint32_t k = tasks->users_start[task]; k < tasks->users_start[task + 1]; k++)
		{
			Exchange *receiver = exchange_at(&exchanges[owners[tasks->users[k]]], level);

			qd_tick(k);
			if (receiver == sender || receiver->latest == task + 1)
				continue;
			receiver->latest = task + 1;
			receiver->received++;
			sender->sent++;
			most = QD_MAX(most, QD_MAX(sender->sent, receiver->received));
		}
	}
	return most;
}

QdBspCost
qd_bsp_cost(const QdTasks *tasks, uint32_t processors)
{
	processors = QD_MIN(processors, tasks->width);
	if (processors <= 1)
		return (QdBspCost){.computation = tasks->count};

	uint32_t *owners = assign_owners(tasks, processors);
	Exchange *exchanges = QD_ZEROED(Exchange, processors);
	QdBspCost cost = {0};

	for (uint32_t level = 0; level < tasks->height; level++)
	{
		uint32_t width = tasks->level_start[level + 1] - tasks->level_start[level];
		uint32_t traffic = level_traffic(tasks, owners, exchanges, level);

		cost.computation += (width + processors - 1) / processors;
		cost.traffic += traffic;
		cost.barriers += traffic > 0;
	}
	qd_free(owners);
	qd_free(exchanges);
	return cost;
}
