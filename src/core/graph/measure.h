/* Levels, and everything that is counted from them. */
#ifndef QD_MEASURE_H
#define QD_MEASURE_H

#include "core/graph/graph.h"

typedef struct QdMeasures
{
	uint32_t terms;
	uint32_t pairs;
	uint32_t height;
	uint32_t width;
	uint32_t work;
	double expanded_width;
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

typedef struct QdTerm
{
	uint32_t length;
	uint32_t height;
	bool conditional;
} QdTerm;

QdLevels qd_levels(const QdGraph *graph);
QdProfile qd_profile(const QdGraph *graph);
QdMeasures qd_measure(const QdGraph *graph);

/* One for each output. */
QdTerm *qd_terms(const QdGraph *graph);

/* All the operations, level by level. */
QdRef *qd_plan(const QdGraph *graph, const QdLevels *levels);

/* One operation of each level, each an operand of the next. */
QdRef *qd_critical_path(const QdGraph *graph, const QdLevels *levels);

#endif
