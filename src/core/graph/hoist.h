/* Moves accumulators out of selects, so that a guarded sum becomes a chain that can be balanced. */
#ifndef QD_HOIST_H
#define QD_HOIST_H

#include "core/graph/builder.h"

/*
 * Sets hoisted to a graph with the same values up to regrouping, which balances no higher. Returns
 * false, and leaves hoisted and followed alone, if there is nothing to move.
 */
bool qd_hoist_accumulators(const QdGraph *graph, QdGraph *hoisted, QdFollowed *followed);

#endif
