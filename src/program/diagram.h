/* A program's control flow in Graphviz's DOT language. */
#ifndef QD_DIAGRAM_H
#define QD_DIAGRAM_H

#include "base/source.h"

void qd_write_diagram(const QdSource *source, QdBuffer *dot);

#endif
