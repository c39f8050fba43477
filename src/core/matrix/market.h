/* The Matrix Market exchange format. */
#ifndef QD_MARKET_H
#define QD_MARKET_H

#include "core/base/source.h"
#include "core/matrix/assemble.h"

/*
 * Reads an array as a dense matrix, and coordinates as a sparse one. It checks the whole text
 * before the destination hears of it.
 */
void qd_read_market(const QdSource *source, QdDestination destination);

/*
 * Writes a matrix as real and general, with digits that read back the same. Fails past limit bytes.
 */
void qd_write_market(QdBuffer *text, const QdMatrix *matrix, size_t limit);

#endif
