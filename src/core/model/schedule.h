/* A determinant on p processors, in the PRAM and BSP models. Every operation takes one step. */
#ifndef QD_MODEL_SCHEDULE_H
#define QD_MODEL_SCHEDULE_H

#include "core/graph/measure.h"

/* The operations alone, numbered level by level as in the plan, with who uses each. */
typedef struct QdTasks
{
	uint32_t count;
	uint32_t height;
	uint32_t width;
	uint32_t *level_start; /* level i + 1 runs from entry i to entry i + 1 */
	uint32_t *users_start; /* for each task, and one past them */
	uint32_t *users;
	uint8_t *operand_count; /* of those that are tasks */
	uint32_t *urgency;      /* the length of the longest path that starts at the task */
} QdTasks;

QdTasks qd_tasks(const QdGraph *graph);

/* The length of a list schedule that always runs the most urgent of the ready operations. */
uint32_t qd_pram_steps(const QdTasks *tasks, uint32_t processors);

/* The cost is computation + g * traffic + l * barriers. */
typedef struct QdBspCost
{
	uint64_t computation;
	uint64_t traffic;
	uint64_t barriers;
} QdBspCost;

/*
 * A superstep for each level. Of its w operations, the j-th goes to processor floor(j * p / w),
 * where p is at most the width. A value is then sent once to each other processor that will use it.
 */
QdBspCost qd_bsp_cost(const QdTasks *tasks, uint32_t processors);

#endif
