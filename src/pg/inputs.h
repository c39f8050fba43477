/* The jsonb object that gives a determinant its inputs. */
#ifndef QD_INPUTS_H
#define QD_INPUTS_H

#include "pg/call.h"

#include "utils/jsonb.h"

#include "core/graph/graph.h"

typedef struct QdInputs
{
	const QdGraph *graph;
	Jsonb *values;
	bool *optional; /* found out when the first input is missed */
} QdInputs;

/* Fails unless the value is an object. Both arguments must outlive the result. */
QdInputs qd_inputs_of(const QdGraph *graph, Jsonb *values);

/* A QdFetchInput whose context is a QdInputs. Fails on an input that is missing or misshapen. */
double qd_fetch_input(uint32_t position, void *context);

/*
 * A value for each input. Fails where qd_evaluate would, and so not on an input that goes unread.
 */
double *qd_fetch_all_inputs(QdInputs *inputs);

/* The same if every input is given and sound, and else NULL. It needs only the graph's names. */
double *qd_fetch_given_inputs(QdInputs *inputs);

#endif
