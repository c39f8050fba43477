/*
 * The BSP model: each processor has its own memory, and values move between supersteps.
 *
 * Each level is a superstep. Of its w tasks, the j-th goes to processor ⌊j p / w⌋. Each result is
 * then sent once to every other processor that will use it, and the superstep's traffic is the most
 * values that one processor sends or receives. A superstep without traffic needs no barrier. For a
 * sum of eight numbers by doubling, on two processors:
 *
 *     level    tasks' owners    computation    traffic
 *     1        0 0 1 1          2              0
 *     2        0 1              1              1, from processor 1 to 0
 *     3        0                1              0
 *
 * The cost is 4 + g + l.
 */
#include "core/model/schedule.h"

#include "core/base/memory.h"

/* One processor's part in the exchange after a level. */
typedef struct Exchange
{
	uint32_t level; /* that the counts are for */
	uint32_t sent;
	uint32_t received;
	uint32_t last_task; /* the task that it received last, plus one */
} Exchange;

/* The processor of each task. */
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

/* A processor's counts for this level. Clearing them only on use keeps a narrow level cheap. */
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
			if (receiver == sender || receiver->last_task == task + 1)
				continue;
			receiver->last_task = task + 1;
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
