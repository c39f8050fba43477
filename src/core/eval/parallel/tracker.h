/*
 * Follows the outputs of one instance as the levels go by.
 *
 * An output's candidate is its first line that has not failed. A line fails when its scope closes,
 * which may be before its whole guard is known, or when its value is undefined. The output is
 * settled when its candidate's guard and value are both known, or when no line is left.
 */
#ifndef QD_TRACKER_H
#define QD_TRACKER_H

#include "core/eval/evaluate.h"
#include "core/eval/parallel/schedule.h"

typedef struct QdOutputTracker QdOutputTracker;

/* The arguments must outlive the result. The values are those at the schedule's places. */
QdOutputTracker *qd_new_tracker(const QdGraph *graph, const QdDemands *demands,
								const QdSchedule *schedule, const double *values);
void qd_free_tracker(QdOutputTracker *tracker);

/* Begins a run, with no output settled. */
void qd_reset_tracker(QdOutputTracker *tracker, QdResult *results);

/* Takes in the values before this place. Returns whether any output is still unsettled. */
bool qd_settle_outputs(QdOutputTracker *tracker, uint32_t known_places);

/* Whether a value with this demand can still matter to the run. */
bool qd_is_in_demand(const QdOutputTracker *tracker, QdDemand demand);

#endif
