/* The Matrix Market exchange format. */
#ifndef QD_MARKET_H
#define QD_MARKET_H

#include "core/base/source.h"
#include "core/matrix/assemble.h"

/* An array gives a dense matrix, coordinates a sparse one. The whole text is checked first. */
void qd_read_market(const QdSource *source, QdDestination destination);

/* As real and general, with digits that read back as the same bits. Fails past limit bytes. */
void qd_write_market(QdBuffer *text, const QdMatrix *matrix, size_t limit);

#endif
