/* The two kinds of job that run a determinant, and what they share. */
#ifndef QD_EXECUTOR_DETERMINANT_H
#define QD_EXECUTOR_DETERMINANT_H

#include "core/eval/parallel/engine.h"
#include "core/graph/graph.h"
#include "executor/runtime/job.h"

typedef struct QdJobGraph
{
	QdGraph graph;
	char *stored; /* the form that goes to the workers */
	size_t size;
} QdJobGraph;

/* On the master. Refuses, without fetching it, a determinant that cannot fit. */
QdJobGraph qd_fetch_graph(QdJob *job);

/* Gives the workers the master's graph. */
void qd_replicate_graph(const QdTeam *team, QdJobGraph *shared);

/* The part of the whole job that one run of an engine stands for. */
typedef struct QdProgressRange
{
	double start;
	double length;
} QdProgressRange;

/* Options under which an engine reports progress, and raises an error when it is to stop. */
QdEngineOptions qd_engine_options(const QdJob *job, QdProgressRange *stretch);

#endif
