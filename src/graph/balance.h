/* The doubling scheme: regroups every chain to the least height that regrouping can reach. */
#ifndef QD_BALANCE_H
#define QD_BALANCE_H

#include "graph/graph.h"

QdGraph qd_balance(const QdGraph *graph);

#endif
