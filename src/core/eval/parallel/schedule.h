/*
 * The operations of one instance in the order in which they run. Values have places in one array:
 * the leaves keep their own, and the operations follow level by level, so that a loop writes its
 * results side by side.
 */
#ifndef QD_SCHEDULE_H
#define QD_SCHEDULE_H

#include "core/eval/parallel/demand.h"

/* Bounds a loop, so that its gathered operands stay in the first cache. */
#define QD_MAX_LOOP 512

/* Operations of one level, with one operator and one need. */
typedef struct QdVectorLoop
{
	uint32_t first; /* the place of the first result */
	uint16_t count;
	uint8_t op;
	uint8_t adjacent;  /* bit k is set if the k-th operands stand side by side */
	uint32_t operands; /* the start of its lists of places, one after another */
	QdDemand demand;
} QdVectorLoop;

typedef struct QdSchedule
{
	uint32_t height;
	uint32_t *level_start; /* the first place of each level, from 0 to the height plus one */
	uint32_t *place;       /* of each node that is needed */
	QdVectorLoop *loops;
	uint32_t loop_count;
	uint32_t *operands; /* for adjacent operands, a list holds the first place alone */
} QdSchedule;

QdSchedule qd_schedule(const QdGraph *graph, const QdDemands *demands);
void qd_free_schedule(QdSchedule *schedule);

#endif
