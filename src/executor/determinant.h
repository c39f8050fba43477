/* What the two kinds of job that run a determinant share. */
#ifndef QD_EXECUTOR_DETERMINANT_H
#define QD_EXECUTOR_DETERMINANT_H

#include "core/eval/parallel/engine.h"
#include "core/graph/graph.h"
#include "executor/runtime/job.h"

typedef struct QdJobGraph
{
	const QdGraph *graph;
	char key[32]; /* for the cache, which no other graph ever has; empty if it is not kept */
	char *stored; /* its stored form, if the master has read that */
	size_t stored_size;
} QdJobGraph;

/*
 * On the master: finds the job's determinant in the cache, or reads it. One that cannot fit is
 * refused before it is fetched.
 */
QdJobGraph qd_fetch_graph(QdJob *job);

/* Gives the workers the master's graph, and frees the stored form. It holds its own supersteps. */
void qd_replicate_graph(QdJob *job, QdJobGraph *shared);

/* The part of the whole job, from 0 to 1, that one run of an engine stands for. */
typedef struct QdProgressRange
{
	double start;
	double length;
} QdProgressRange;

/* Options under which an engine reports progress within the range, and stops at a cancel. */
QdEngineOptions qd_engine_options(const QdJob *job, QdProgressRange *range);

#endif
