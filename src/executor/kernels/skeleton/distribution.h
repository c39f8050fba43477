/*
 * Which rank holds which rows of a matrix, or which columns. They are cut into blocks, and block i
 * goes to rank i mod p. For 10 rows on 3 ranks:
 *
 *     row                           0 1 2 3 4 5 6 7 8 9
 *     qd_row_blocks                 0 0 0 0 1 1 1 2 2 2    starts = 0, 4, 7, 10
 *     qd_cyclic_row_blocks, of 2    0 0 1 1 2 2 0 0 1 1    starts = 0, 2, 4, 6, 8, 10
 *
 * A rank keeps its blocks end to end, so in the second case global row 7 is rank 0's local row 3.
 * These blocks have nothing to do with those in which a matrix is stored.
 */
#ifndef QD_DISTRIBUTION_H
#define QD_DISTRIBUTION_H

#include "executor/runtime/team.h"

typedef struct QdDistribution
{
	size_t block_count;
	size_t *starts; /* of each block, and the end of the last */
	bool by_columns;
} QdDistribution;

/* A block distribution: one block of rows for each rank, of nearly equal lengths. */
QdDistribution qd_row_blocks(const QdTeam *team, size_t rows);

/* The same for columns. */
QdDistribution qd_column_blocks(const QdTeam *team, size_t columns);

/* A block-cyclic distribution: blocks of this many rows, of which the last may be shorter. */
QdDistribution qd_cyclic_row_blocks(size_t rows, size_t length);

/* The rank that holds a block. */
static inline int
qd_block_owner(const QdTeam *team, size_t block)
{
	return (int) (block % (size_t) team->ranks);
}

/* The rows, or columns, in a block. */
static inline size_t
qd_block_length(const QdDistribution *distribution, size_t block)
{
	return distribution->starts[block + 1] - distribution->starts[block];
}

/* The rows, or columns, in all blocks. */
static inline size_t
qd_global_count(const QdDistribution *distribution)
{
	return distribution->starts[distribution->block_count];
}

/* The rows, or columns, that this rank holds. */
size_t qd_local_count(const QdTeam *team, const QdDistribution *distribution);

/* In a block-cyclic distribution: which row of the whole matrix this rank's local row is. */
size_t qd_global_row(const QdTeam *team, const QdDistribution *distribution, size_t local_row);

/* In a block-cyclic distribution: where the rank that holds a row of the whole matrix keeps it. */
size_t qd_local_row(const QdTeam *team, const QdDistribution *distribution, size_t global_row);

#endif
