/* Matrices for trials. */
#ifndef QD_RANDOM_H
#define QD_RANDOM_H

#include "core/matrix/assemble.h"

/*
 * Values are uniform between -1 and 1. A density below 1 makes it sparse, with that share of each
 * row filled. With dominant, each diagonal value outweighs the rest of its row.
 */
void qd_random_matrix(int64_t rows, int64_t columns, double density, int64_t seed, bool dominant,
					  QdDestination destination);

#endif
