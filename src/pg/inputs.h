/* The jsonb object that gives a determinant its inputs. */
#ifndef QD_INPUTS_H
#define QD_INPUTS_H

#include "pg/call.h"

#include "utils/jsonb.h"

#include "graph/graph.h"

typedef struct QdInputs
{
	const QdGraph *graph;
	Jsonb *values;
} QdInputs;

QdInputs qd_inputs_of(const QdGraph *graph, Jsonb *values);

/* A QdFetchInput whose context is a QdInputs. Fails on an input that is missing or misshapen. */
double qd_fetch_input(uint32_t position, void *context);

#endif
