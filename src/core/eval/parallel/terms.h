/* Follows the Q-terms of one instance as the levels go by: which pairs fail, and which win. */
#ifndef QD_TERMS_H
#define QD_TERMS_H

#include "core/eval/evaluate.h"
#include "core/eval/parallel/schedule.h"

typedef struct QdTerms QdTerms;

/* The arguments must outlive the result. The values are those at the schedule's places. */
QdTerms *qd_follow_terms(const QdGraph *graph, const QdNeeds *needs, const QdSchedule *schedule,
						 const double *values);
void qd_free_terms(QdTerms *terms);

/* Begins a run, with no output settled. */
void qd_start_terms(QdTerms *terms, QdResult *results);

/* Takes in the values before this place. Returns whether any output is still unsettled. */
bool qd_settle_terms(QdTerms *terms, uint32_t known_places);

bool qd_is_needed(const QdTerms *terms, QdNeed need);

#endif
