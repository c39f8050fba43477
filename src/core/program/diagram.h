/* A program as a flowchart, in the DOT language. */
#ifndef QD_DIAGRAM_H
#define QD_DIAGRAM_H

#include "core/program/flowchart/flowchart.h"

/* For C, the entry and the functions that it calls. A NULL entry is the usual one. */
QdBuffer qd_diagram(const QdSource *source, const char *entry);

/* The rest is for drawing each language. */
typedef struct QdDiagram
{
	QdBuffer dot;
	uint32_t block_count;
} QdDiagram;

/* Returns the block's number. */
uint32_t qd_draw_block(QdDiagram *diagram, QdBlockType type, const char *text, size_t length);
void qd_draw_edge(QdDiagram *diagram, uint32_t from, uint32_t to, const char *label);

void qd_draw_c(QdDiagram *diagram, const QdSource *source, const char *entry);

#endif
