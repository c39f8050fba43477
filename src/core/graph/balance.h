/* The doubling scheme: regroups every chain to the least height that regrouping can reach. */
#ifndef QD_BALANCE_H
#define QD_BALANCE_H

#include "core/graph/builder.h"

/* The values are the same but for rounding, and for where an integer chain overflows. */
QdGraph qd_balance(const QdGraph *graph);

/* The same, and tells what some nodes have become. Of a chain, only the end becomes anything. */
QdGraph qd_balance_following(const QdGraph *graph, QdFollowed *followed);

/* The same up to qd_finish, for a caller that has the graph's nodes to free before that copy. */
QdBuilder qd_regroup(const QdGraph *graph);

#endif
