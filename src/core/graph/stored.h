/*
 * The stored form, which is also the binary form on the wire. docs/formats.md gives its layout.
 *
 * y = (A(1) + 2) * A(2) when A(2) has the nodes A(1), A(2), 2, + and *, and is stored as:
 *
 *     51 44 01 00                   "QD", format 1
 *     01 00 00 00  01 00 00 00      one output, one line
 *     02 00 00 00  01 00 00 00      height 2, width 1
 *     02 00 00 00                   work 2
 *     00 00 00 00 00 00 f0 3f       expanded width 1.0
 *     02 01                         two inputs, one other leaf
 *     01 41  01 01                  "A", one index: 1
 *     00     01 02                  the same base, one index: 2
 *     01 00 00 00 00 00 00 00 40    QD_NUMBER, 2.0
 *     05 01 05                      QD_ADD of leaf 0 (2 * 0 + 1) and leaf 2 (2 * 2 + 1)
 *     07 02 03                      QD_MULTIPLY of the node 1 back (2 * 1) and leaf 1
 *     01 79  00                     the output "y", no index
 *     00 02 04                      a line: output 0, guard 1 (plus 1), value 4
 */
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

/* Reads the measures, for which the first QD_HEADER_SIZE bytes are enough. */
QdMeasures qd_unpack_header(const char *bytes, size_t length);

/* Never reads out of bounds, but takes it on trust that the bytes are canonical. */
QdGraph qd_unpack(const char *bytes, size_t length);

/* Reads the names of the inputs alone, into a graph that has nothing else. */
QdGraph qd_unpack_inputs(const char *bytes, size_t length);

/* Accepts exactly the bytes that qd_pack can write. */
QdGraph qd_unpack_untrusted(const char *bytes, size_t length);

#endif
