/* The stored form, which is also the binary form on the wire. docs/formats.md gives its layout. */
#ifndef QD_STORED_H
#define QD_STORED_H

#include "core/base/buffer.h"
#include "core/graph/measure.h"

/*
 * Format 2 is format 1 with more operations, and with fields in names. A graph gets the lowest
 * format that can hold it, so that it has the same bytes whichever release packed it.
 */
#define QD_LATEST_FORMAT 2

/* The measures stand in this many bytes at the start. */
#define QD_HEADER_SIZE 32

/* Appends the graph's stored form. */
void qd_pack(const QdGraph *graph, QdBuffer *bytes);

QdMeasures qd_unpack_header(const char *bytes, size_t length);

/* Never reads out of bounds, but takes it on trust that the bytes are canonical. */
QdGraph qd_unpack(const char *bytes, size_t length);

/* Accepts exactly the bytes that qd_pack can write. */
QdGraph qd_unpack_untrusted(const char *bytes, size_t length);

#endif
