/* Divides the outputs of one instance among MPI ranks. */
#ifndef QD_PARTITION_H
#define QD_PARTITION_H

#include "core/graph/graph.h"

/*
 * Sets a rank for each output, and returns how many ranks, from rank 0 up, have any. Returns 1
 * where the terms have so much in common that sharing would only repeat work. The answer depends on
 * the arguments alone, so every rank can work it out for itself.
 */
int qd_partition_outputs(const QdGraph *graph, int ranks, int *rank_of_output);

#endif
