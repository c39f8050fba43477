/*
 * The instance engine's schedule: the operations in the order in which they run, cut into loops.
 *
 * Values have places in one array. The leaves keep their own, and the operations follow level by
 * level, so that a loop writes its results side by side. For y(1) = a*b + c*d and y(2) = a*c + b*d:
 *
 *     place    0  1  2  3    4    5    6    7      8     9
 *     value    a  b  c  d    a*b  a*c  c*d  b*d    y(1)  y(2)
 *
 *     level 1    4 products into place 4 on, of the places {0, 0, 2, 1} and {1, 2, 3, 3}
 *     level 2    2 sums into place 8 on, of the places from 4 on and from 6 on
 *
 * The products stand in the order in which the sums read them, so the second loop needs no lists of
 * places and loads whole vectors.
 */
#ifndef QD_SCHEDULE_H
#define QD_SCHEDULE_H

#include "core/eval/parallel/demand.h"

/* Bounds a loop, so that its gathered operands stay in the first cache. */
#define QD_MAX_LOOP 512

/* Operations of one level, with one operator and one demand. */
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

/* Schedules the nodes that are in demand. The result refers to neither argument. */
QdSchedule qd_schedule(const QdGraph *graph, const QdDemands *demands);
void qd_free_schedule(QdSchedule *schedule);

#endif
