/* A determinant as text, in our native form and in the Q-system's. */
#ifndef QD_TEXT_H
#define QD_TEXT_H

#include "core/base/source.h"
#include "core/graph/graph.h"

/* Leaves room under the server's limit of 1 GB for the rest of a row. */
#define QD_MAX_TEXT_SIZE 1000000000

/* The native text of a determinant with no lines. */
#define QD_EMPTY_TEXT "empty"

/* Reads either form. */
QdGraph qd_read_determinant(const QdSource *source);

/* Reads native text. Like every reader, it simplifies nothing and fails with the place. */
QdGraph qd_read_native(const QdSource *source);

/* Reads the Q-system's text, and shares the subexpressions that it repeats. */
QdGraph qd_read_qsystem(const QdSource *source);

/* The writers append, and fail before they start if the text would exceed QD_MAX_TEXT_SIZE. */
void qd_write_native(const QdGraph *graph, QdBuffer *text);

/* Repeats every shared subexpression, so the text can be exponentially long. */
void qd_write_qsystem(const QdGraph *graph, QdBuffer *text);

/* Appends a C file that computes what qd_evaluate does. Fails once it exceeds the same size. */
void qd_write_c(const QdGraph *graph, QdBuffer *c);

/* Fails unless the native text fits even with a dump's escapes, so that a backup can hold it. */
void qd_require_printable(const QdGraph *graph);

#endif
