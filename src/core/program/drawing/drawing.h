/* A small graph as JSON, for the page that draws it level by level. */
#ifndef QD_DRAWING_H
#define QD_DRAWING_H

#include "core/program/explain.h"

/* Nodes and lines together. More make a picture that teaches nothing. */
#define QD_MAX_DRAWN_NODES 2000

/* Whether the graph is within that limit. */
bool qd_can_draw(const QdGraph *graph);

/*
 * The graph as written and balanced, in the shape of Drawing in core/report/page/site.js. The
 * explanation may hold a graph alone, with no lines. Raises an error if that is too large.
 */
QdBuffer qd_drawing_json(const QdExplanation *explanation, const QdParam *params);

#endif
