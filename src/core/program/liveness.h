/* Liveness: what may still become of the value in a register. */
#ifndef QD_LIVENESS_H
#define QD_LIVENESS_H

#include "core/program/program.h"

/* From the least that it can matter to the most. */
typedef enum QdUse
{
	QD_DEAD,
	QD_REPORTED,  /* becomes an output, and nothing else */
	QD_PASSED_ON, /* is copied or computed with, which may or may not come to anything */
	QD_STEERS     /* decides a branch, or where to read or write */
} QdUse;

/* Answers are worked out when first asked for, since few programs ask many. Starts out zeroed. */
typedef struct QdLiveness
{
	bool prints; /* the code behind QD_DO_IF_PRINTING runs */
	QdKeySet questions;
	QD_VECTOR(uint8_t) answers;
	uint32_t *last_search; /* for each position */
	QD_VECTOR(uint32_t) stack;
} QdLiveness;

/* The greatest use of the value that the register has just before this position. */
QdUse qd_use_of(QdLiveness *liveness, const QdProgram *program, uint32_t position, QdOperand reg);

#endif
