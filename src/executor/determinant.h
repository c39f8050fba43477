/* What the two kinds of job that run a determinant share. */
#ifndef QD_EXECUTOR_DETERMINANT_H
#define QD_EXECUTOR_DETERMINANT_H

#include "core/eval/parallel/engine.h"
#include "core/graph/graph.h"
#include "executor/runtime/job.h"

typedef struct QdJobGraph
{
	QdGraph graph;
	char *stored; /* its stored form, which goes to the workers */
	size_t stored_size;
} QdJobGraph;

/*
 * On the master: reads the job's determinant. One that cannot fit is refused before it is fetched.
 */
QdJobGraph qd_fetch_graph(QdJob *job);

/* Gives the workers the master's graph, and frees the stored form. It holds its own supersteps. */
void qd_replicate_graph(const QdTeam *team, QdJobGraph *shared);

/* The part of the whole job, from 0 to 1, that one run of an engine stands for. */
typedef struct QdProgressRange
{
	double start;
	double length;
} QdProgressRange;

/* Options under which an engine reports progress within the range, and stops at a cancel. */
QdEngineOptions qd_engine_options(const QdJob *job, QdProgressRange *range);

#endif
