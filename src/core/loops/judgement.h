/*
 * From what a loop's executions have done with each variable to the loop's verdict. Whoever has
 * watched the run, symbolic or traced, takes these steps:
 *
 *     qd_add_role     for each variable that an execution has found a conflict on
 *     qd_final_role   for each variable, once all is known of it
 *     qd_weigh        for each of those roles
 *     qd_verdict_on   for the loop
 */
#ifndef QD_JUDGEMENT_H
#define QD_JUDGEMENT_H

#include "core/loops/dependences.h"

/* What all executions of a loop have done with one variable. It starts out zeroed. */
typedef struct QdUsage
{
	unsigned roles;          /* a bit for each QdRole that it has had */
	QdDependence dependence; /* the one to show */
	QdUpdate update;         /* of a reduced one */
	uint32_t inner_loop;
	bool is_irregular;
	bool is_read;
	bool has_exposed_read;
	bool reuses_places; /* it has an anti or an output dependence */
} QdUsage;

/* What decides whether each iteration can have its own copy of a variable that it writes first. */
typedef struct QdSurroundings
{
	bool is_declared_inside;
	bool is_unnamed_static; /* static state that the loop has no name for */
	bool may_be_result;     /* memory that the loop fills for somebody else, unless it reads it */
	bool is_used_after;
	bool is_left_whole; /* the last iteration always overwrote all that the others wrote */
} QdSurroundings;

/* All that a verdict is made from. */
typedef struct QdEvidence
{
	int64_t most_iterations;
	QdObstacle obstacle; /* that was met */
	bool has_other_exit; /* in its code, whether or not a run took it */

	/* From qd_weigh. */
	bool has_carried;
	bool has_reduced;
	bool is_irregular;
	uint32_t inner_loop; /* in which the distances are constant too, or 0 */
} QdEvidence;

/* What the loops are ranked by. */
typedef struct QdStanding
{
	double gain;
	double share;
	int depth;
} QdStanding;

/* Adds how an execution has accessed the variable, whether or not it found a conflict. */
void qd_add_accesses(QdUsage *usage, const QdFinding *finding);

/* Adds the role that the variable has had in an execution. */
void qd_add_role(QdUsage *usage, const QdFinding *finding, QdRole role, QdDependence dependence);

/* The one role that does for all executions. */
QdRole qd_final_role(const QdUsage *usage, QdSurroundings surroundings);

/* Whether its only conflicts are on places that each iteration writes first. */
bool qd_is_only_scratch(const QdUsage *usage);

/* Adds a variable that has a role. */
void qd_weigh(QdEvidence *evidence, const QdUsage *usage, QdRole role, bool is_array);

/* "inner" is the evidence on the loop's inner_loop, or NULL if that is 0. */
QdVerdict qd_verdict_on(const QdEvidence *loop, const QdEvidence *inner);

/* The share that the loop would save, from that of all its iterations but the longest. */
double qd_gain(QdVerdict verdict, double saving);

/* The positions of the loops, those that would gain most first. */
uint32_t *qd_rank_by_gain(const QdStanding *standings, size_t count);

#endif
