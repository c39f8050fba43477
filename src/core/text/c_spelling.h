/* Operations, numbers and the user's own strings as C source. */
#ifndef QD_C_SPELLING_H
#define QD_C_SPELLING_H

#include "core/base/buffer.h"
#include "core/graph/graph.h"

/* Defines a function for each operation of the graph that C's own would get wrong. */
void qd_append_c_functions(QdBuffer *c, const QdGraph *graph);

/* Appends the expression for an operation on operands that are already C text. */
void qd_append_c_operation(QdBuffer *c, QdOp op, const QdBuffer operands[3]);

/* A leaf other than an input, as a constant of type double. A text stands in as 0. */
void qd_append_c_constant(QdBuffer *c, const QdNode *leaf);

void qd_append_c_string(QdBuffer *c, const char *text);

/* For use inside a comment, which no name can end. */
void qd_append_c_name(QdBuffer *c, const QdName *name);

#endif
