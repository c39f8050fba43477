/* Flowcharts in the Q-system's JSON. */
#ifndef QD_FLOWCHART_H
#define QD_FLOWCHART_H

#include "core/program/program.h"

/* The numbers are the Q-system's. */
typedef enum QdBlockType
{
	QD_BLOCK_START,
	QD_BLOCK_END,
	QD_BLOCK_PROCESS,
	QD_BLOCK_DECISION,
	QD_BLOCK_INPUT,
	QD_BLOCK_OUTPUT
} QdBlockType;

typedef struct QdBlock
{
	QdBlockType type;
	QdSource content;
	uint32_t next[2]; /* a decision's false and true edges; others have at most the first */
} QdBlock;

/* Blocks stand in the order of their flow, from the start block on, whatever the file's order. */
typedef struct QdFlowchart
{
	QdBlock *blocks;
	uint32_t block_count;
} QdFlowchart;

/* Checks the blocks and edges, but not what the blocks say. */
QdFlowchart qd_read_flowchart(const QdSource *source);

void qd_compile_flowchart(QdProgram *program, QdFlowchart flowchart);

#endif
