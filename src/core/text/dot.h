/* Graphviz's DOT language. */
#ifndef QD_DOT_H
#define QD_DOT_H

#include "core/base/buffer.h"
#include "core/graph/graph.h"

/* Far more nodes than Graphviz can lay out, but other tools read the language too. */
#define QD_MAX_DOT_NODES 1000000

/* Opens a graph with its own background, so that it can be read on any page. */
void qd_begin_dot(QdBuffer *dot, const char *name);

/* Appends label="...", in which the text stays text. Lines are cut if long, and set flush left. */
void qd_append_dot_label(QdBuffer *dot, const char *text, size_t length);

/* A rank for each level, with one critical path marked. */
void qd_write_dot(const QdGraph *graph, QdBuffer *dot);

#endif
