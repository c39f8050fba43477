/* What can be known of a program's control flow before it runs. */
#ifndef QD_FLOW_H
#define QD_FLOW_H

#include "core/program/program.h"

/* Lists the program's loops, and fills in the flow of each branch. */
void qd_analyse_flow(QdProgram *program);

/* How much it matters what a register holds, from the least to the most. */
typedef enum QdNeed
{
	QD_UNNEEDED,
	QD_ONLY_REPORTED,
	QD_NEEDED
} QdNeed;

/* Answers are worked out when first asked for, since few programs ask many. Starts out zeroed. */
typedef struct QdNeeds
{
	QdKeySet questions;
	QD_VECTOR(uint8_t) answers;
	uint32_t *last_search; /* for each position */
	QD_VECTOR(uint32_t) stack;
} QdNeeds;

/* The need for the value that the register has just before this position. */
QdNeed qd_need(QdNeeds *needs, const QdProgram *program, uint32_t position, QdOperand reg);

#endif
