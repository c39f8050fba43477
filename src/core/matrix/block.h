/*
 * The stored form of a run of whole rows. Every number is little-endian.
 *
 *     "QDM", version    4 bytes
 *     sparse            uint32: 0 or 1
 *     rows, columns     uint32 each
 *     entries           uint64
 *     values            an IEEE double for each entry
 *     indices           if sparse, a uint32 for each entry: its column, from 0
 *     ends              if sparse, a uint32 for each row: the entries up to its end
 */
#ifndef QD_BLOCK_H
#define QD_BLOCK_H

#include "core/base/buffer.h"
#include "core/matrix/matrix.h"

/* Small enough to stay in the cache on its way through the server. One long row may pass it. */
#define QD_BLOCK_BYTES ((size_t) 256 << 10)

/* Appends one block of the rows from first on, and returns the first row that it left out. */
size_t qd_pack_block(QdBuffer *bytes, const QdMatrix *matrix, size_t first);

/* Checks the bytes, which need no alignment, and tells what they hold. */
QdShape qd_check_block(const char *bytes, size_t length);

/* Checks them too, and replaces the contents of block with them. */
void qd_unpack_block(QdGrowingMatrix *block, const char *bytes, size_t length);

#endif
