/*
 * Demand analysis: when each node's value is needed, worked out once so that a run can leave work
 * out cheaply.
 *
 * A demand has two independent parts, and either can end it:
 *
 * - A scope, which is open while its conditions hold. Scopes form a tree, and a node belongs to the
 *   nearest common ancestor of the scopes of its users.
 * - A range of outputs, which covers those that use the node. An output is settled once it has its
 *   value or all its lines have failed.
 *
 * For example, with y as output 0 and z as output 1:
 *
 *     y = sqrt(a * b) when c > 0      c > 0    the root scope        outputs 0 to 1
 *     y = a - b                       a * b    the scope of c > 0    outputs 0 to 1
 *     z = a * b + 1 when c > 0        sqrt     the scope of c > 0    output 0
 *                                     a - b    the root scope        output 0
 *
 * If c > 0 is false, its scope closes and a * b is left out. If the first line settles y, nothing
 * that is only in demand for output 0 runs any more. Both parts err on the side of computing.
 */
#ifndef QD_DEMAND_H
#define QD_DEMAND_H

#include "core/graph/graph.h"

/* The scope that is always open. */
#define QD_ROOT_SCOPE 0

/* As the end of a range: an output with one unguarded line is among the users. */
#define QD_NEVER_SETTLED UINT32_MAX

/*
 * Open if its parent is and its condition has the outcome: a guard, one of the conjunctions that
 * lead up to it, or the condition of a select. Scopes are numbered in preorder.
 */
typedef struct QdScope
{
	uint32_t parent;
	uint32_t end; /* past its last descendant */
	QdRef condition;
	bool outcome;
} QdScope;

/* A value is needed while its scope is open and an output in its range is unsettled. */
typedef struct QdDemand
{
	uint32_t scope;
	uint32_t first_output;
	uint32_t end_output; /* 0 if nothing needs the node */
} QdDemand;

typedef struct QdDemands
{
	QdDemand *of_node;
	QdDemand *of_line;
	QdScope *scopes;
	uint32_t scope_count;
} QdDemands;

/* Counts only the outputs that wanted marks, unless that is NULL. */
QdDemands qd_analyse_demand(const QdGraph *graph, const bool *wanted);
void qd_free_demands(QdDemands *demands);

/* A bound on the analysis's memory, with room for an engine's own record of each scope. */
size_t qd_demand_memory(const QdGraph *graph);

/* Whether the inner scope is the outer one or a descendant of it. */
static inline bool
qd_scope_contains(const QdScope *scopes, uint32_t outer, uint32_t inner)
{
	return outer <= inner && inner < scopes[outer].end;
}

/* Whether all the outputs of a range are. Each has a byte, which is 0 once it is settled. */
static inline bool
qd_range_is_settled(const uint8_t *unsettled, uint32_t first_output, uint32_t end_output)
{
	uint64_t eight;

	if (end_output == QD_NEVER_SETTLED)
		return false;

	/* Not memchr: a call would push a batch's accumulator out of the registers. */
	for (; end_output - first_output >= sizeof(eight); first_output += sizeof(eight))
	{
		memcpy(&eight, unsettled + first_output, sizeof(eight));
		if (eight != 0)
			return false;
	}
	while (first_output < end_output && !unsettled[first_output])
		first_output++;
	return first_output == end_output;
}

#endif
