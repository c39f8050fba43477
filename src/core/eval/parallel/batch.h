/* One determinant on many instances: a register program, run on blocks of rows across threads. */
#ifndef QD_BATCH_H
#define QD_BATCH_H

#include "core/eval/parallel/engine.h"
#include "core/graph/graph.h"

typedef struct QdBatch QdBatch;

/*
 * The bytes that preparing and running take at most, besides the graph and the rows. It counts the
 * registers by compiling the graph, which itself takes no more than qd_instance_memory.
 */
size_t qd_batch_memory(const QdGraph *graph, const QdEngineOptions *options);

/* The result does not refer to the graph. It can be run on chunk after chunk, one at a time. */
QdBatch *qd_prepare_batch(const QdGraph *graph, const QdEngineOptions *options);

/*
 * Both arrays are row-major, with a row for each instance: input_count columns in, output_count
 * out. An output is the number that qd_evaluate gives, 1 or 0 for a truth value, and NaN for a text
 * or no value. Allocates nothing. Returns false if the callback stopped it.
 */
bool qd_run_batch(QdBatch *batch, const double *inputs, double *outputs, size_t rows);

/* The operations computed by all runs so far, counted once for each row of their block. */
uint64_t qd_batch_operations(const QdBatch *batch);

void qd_free_batch(QdBatch *batch);

#endif
