/* The Q-effective implementation of one instance: level by level, each level across threads. */
#ifndef QD_INSTANCE_H
#define QD_INSTANCE_H

#include "core/eval/evaluate.h"
#include "core/eval/parallel/engine.h"

typedef struct QdInstance QdInstance;

/* A bound on the bytes that preparing and running take, besides the graph and the arguments. */
size_t qd_instance_memory(const QdGraph *graph);

/*
 * Schedules the Q-terms of the outputs that wanted marks, or of all if it is NULL. The graph must
 * outlive the result, which can be run any number of times, one run at a time.
 */
QdInstance *qd_prepare_instance(const QdGraph *graph, const bool *wanted,
								const QdEngineOptions *options);

/* Changes the options for the runs to come. */
void qd_set_instance_options(QdInstance *instance, const QdEngineOptions *options);

/*
 * Takes a value for each input, and sets a result for each output: that of qd_evaluate, or none if
 * the output is not wanted. Allocates nothing. Returns false if the callback stopped it.
 */
bool qd_run_instance(QdInstance *instance, const double *inputs, QdResult *results,
					 QdEffort *effort);

void qd_free_instance(QdInstance *instance);

#endif
