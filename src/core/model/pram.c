/*
 * The PRAM model: p processors share a memory, so only the order of the tasks costs time.
 *
 * The shortest schedule is NP-hard to find. This is critical-path list scheduling, which is optimal
 * on trees and within Brent's bound on any graph. At each step it runs up to p of the tasks whose
 * operands are done, those with the highest bottom level first. Take a chain A → B → C, with bottom
 * levels 3, 2 and 1, and three lone tasks D, E and F, on two processors:
 *
 *     step    ready      run
 *     1       A D E F    A D
 *     2       B E F      B E
 *     3       F C        F C
 *
 * Going level by level would take four steps, since the first level alone takes two.
 */
#include "core/model/schedule.h"

#include "core/base/memory.h"

#define NO_TASK UINT32_MAX

/* The ready tasks: a list for each bottom level, and a max-heap of the levels that have any. */
typedef struct ReadyQueue
{
	uint32_t *first;
	uint32_t *last;
	uint32_t *next; /* for each task */
	uint32_t *heap;
	size_t heap_size;
} ReadyQueue;

/* Adds a task behind the others of its bottom level. */
static void
add_ready(ReadyQueue *ready, uint32_t task, uint32_t bottom_level)
{
	if (ready->first[bottom_level] != NO_TASK)
		ready->next[ready->last[bottom_level]] = task;
	else
	{
		size_t place = ready->heap_size++;

		for (; place > 0 && ready->heap[(place - 1) / 2] < bottom_level; place = (place - 1) / 2)
			ready->heap[place] = ready->heap[(place - 1) / 2];
		ready->heap[place] = bottom_level;
		ready->first[bottom_level] = task;
	}
	ready->last[bottom_level] = task;
	ready->next[task] = NO_TASK;
}

/* Removes the first task of the highest bottom level. */
static uint32_t
take_highest(ReadyQueue *ready)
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

	ReadyQueue ready = {.first = QD_NEW(uint32_t, tasks->height + 1),
						.last = QD_NEW(uint32_t, tasks->height + 1),
						.next = QD_NEW(uint32_t, tasks->count),
						.heap = QD_NEW(uint32_t, tasks->height)};
	uint8_t *finished_operands = QD_ZEROED(uint8_t, tasks->count);
	uint32_t *running = QD_NEW(uint32_t, processors);
	uint32_t steps = 0;

	qd_fill(ready.first, 0xFF, (tasks->height + 1) * sizeof(uint32_t));
	for (uint32_t task = 0; task < tasks->level_start[1]; task++)
	{
		qd_tick(task);
		add_ready(&ready, task, tasks->bottom_level[task]);
	}
	for (size_t ticks = 0; ready.heap_size > 0; steps++)
	{
		uint32_t count = 0;

		for (; count < processors && ready.heap_size > 0; count++)
		{
			qd_tick(++ticks);
			running[count] = take_highest(&ready);
		}
		for (uint32_t i = 0; i < count; i++)
			for (uint32_t k = tasks->users_start[running[i]];
				 k < tasks->users_start[running[i] + 1]; k++)
			{
				uint32_t user = tasks->users[k];

				qd_tick(++ticks);
				if (++finished_operands[user] == tasks->operand_count[user])
					add_ready(&ready, user, tasks->bottom_level[user]);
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
