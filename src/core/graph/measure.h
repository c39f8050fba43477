/* Levels, and everything that is counted from them. */
#ifndef QD_MEASURE_H
#define QD_MEASURE_H

#include "core/base/memory.h"
#include "core/graph/graph.h"

/* What the stored form's header holds. */
typedef struct QdMeasures
{
	uint32_t terms;        /* outputs */
	uint32_t pairs;        /* lines */
	uint32_t height;       /* the highest level */
	uint32_t width;        /* the most operations on one level */
	uint32_t work;         /* operations */
	double expanded_width; /* the width if nothing were shared */
} QdMeasures;

typedef struct QdLevels
{
	uint32_t *of_node;
	uint32_t height;
} QdLevels;

/* Both arrays are indexed by level, from 1 to the height. */
typedef struct QdProfile
{
	uint32_t height;
	uint32_t *operations;
	double *expanded; /* with every line's guard and value counted as a tree */
} QdProfile;

/* Neighbouring levels, taken together where there are too many to show. */
typedef struct QdLevelRun
{
	uint64_t first;
	uint64_t last;
	uint64_t operations;
	uint64_t width; /* the most on one of them */
} QdLevelRun;

typedef QD_VECTOR(QdLevelRun) QdLevelRuns;

/* The measures of one output's lines, which the theory calls its Q-term. */
typedef struct QdTerm
{
	uint32_t length; /* its lines */
	uint32_t height;
	bool conditional; /* has a guard, or several lines */
} QdTerm;

/* A leaf is on level 0, and an operation is one above its highest operand. */
QdLevels qd_levels(const QdGraph *graph);

/* Counts the operations of each level. */
QdProfile qd_profile(const QdGraph *graph);

/* Adds the run that comes next, joined to the last one while that has fewer levels than the span.
 */
void qd_add_level_run(QdLevelRuns *runs, QdLevelRun next, uint64_t span);

/* Measures the graph as it is written, without balancing it. */
QdMeasures qd_measure(const QdGraph *graph);

/* One for each output. */
QdTerm *qd_terms(const QdGraph *graph);

/* All the operations, level by level. */
QdRef *qd_plan(const QdGraph *graph, const QdLevels *levels);

/* One operation of each level, each an operand of the next. */
QdRef *qd_critical_path(const QdGraph *graph, const QdLevels *levels);

#endif
