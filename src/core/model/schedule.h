/* A determinant on p processors, in the PRAM and BSP models. Every operation takes one step. */
#ifndef QD_MODEL_SCHEDULE_H
#define QD_MODEL_SCHEDULE_H

#include "core/graph/measure.h"

/*
 * The task graph: the operations alone, numbered level by level as in the plan, with their users.
 */
typedef struct QdTasks
{
	uint32_t count;
	uint32_t height;
	uint32_t width;
	uint32_t *level_start; /* level i + 1 runs from entry i to entry i + 1 */
	uint32_t *users_start; /* for each task, and one past them */
	uint32_t *users;
	uint8_t *operand_count; /* of those that are tasks */
	uint32_t *bottom_level; /* the tasks on the longest path that starts at this one */
} QdTasks;

/* Makes the task graph, which any number of schedules can then share. */
QdTasks qd_tasks(const QdGraph *graph);

/* The length of a list schedule that runs the ready tasks with the longest paths ahead first. */
uint32_t qd_pram_steps(const QdTasks *tasks, uint32_t processors);

/* The cost is computation + g * traffic + l * barriers. */
typedef struct QdBspCost
{
	uint64_t computation;
	uint64_t traffic;
	uint64_t barriers;
} QdBspCost;

/* The cost with a superstep for each level, on so many processors or the width if that is less. */
QdBspCost qd_bsp_cost(const QdTasks *tasks, uint32_t processors);

#endif
