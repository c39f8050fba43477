/*
 * When each node is needed, worked out once so that a run can leave work out cheaply.
 *
 * A need has two independent parts, and either can end it. The node is of use only within a scope,
 * which is open while some conditions hold; and only to a range of outputs, which are in the end
 * all settled. Both parts err on the side of computing.
 */
#ifndef QD_DEMAND_H
#define QD_DEMAND_H

#include "core/graph/graph.h"

/* The scope that is always open. */
#define QD_ROOT_SCOPE 0

/* As the end of a range: an unconditional term is among the users, so the range never settles. */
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

/* A bound on the memory of qd_analyse_demand, with room for an engine's own record of each scope.
 */
size_t qd_demand_memory(const QdGraph *graph);

static inline bool
qd_scope_contains(const QdScope *scopes, uint32_t outer, uint32_t inner)
{
	return outer <= inner && inner < scopes[outer].end;
}

/* Takes a byte for each output: 1 until it is settled, and then 0. */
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
