/* The integers in a program's code at which its behaviour may change as sizes grow. */
#ifndef QD_CONSTANTS_H
#define QD_CONSTANTS_H

#include "core/program/program.h"

/* No size gets this far, so a greater constant is a sentinel, a mask or a hash. */
#define QD_BEYOND_SIZES ((int64_t) 1 << 30)

typedef struct QdThreshold
{
	int64_t value; /* positive */
	const QdInstruction *instruction;
	bool is_compared; /* so the value itself is a case, besides those below and above */
	bool is_in_loop;
} QdThreshold;

typedef QD_VECTOR(QdThreshold) QdThresholds;

/* In rising order. The fixed bound of a loop is none, nor is a constant that only data meets. */
QdThresholds qd_find_thresholds(const QdProgram *program);

/* For each instruction, whether it is the comparison that alone ends a loop. */
bool *qd_find_loop_tests(const QdProgram *program);

/* Returns false if the operand is no constant integer. */
bool qd_constant_integer(const QdProgram *program, QdOperand operand, int64_t *integer);

#endif
