/*
 * The batch engine's bytecode: a program for an accumulator machine, which simd_batch.h runs on a
 * block of instances at a time.
 *
 * A register holds one value for each row of the block. So does the accumulator x, which lives in
 * the processor's own vector registers. A step may load x, then computes on it, and stores it only
 * if a later step than the next needs it. With the inputs a, b and c in registers 3, 4 and 6, and
 * the constants 0 and true in registers 0 and 1:
 *
 *     y = sqrt(a * b + c) when c > 0      x = r6    QD_GREATER        x = x > r0         r5 = x
 *     y = a - b                                     QD_OPEN_IF_TRUE   scope 1
 *                                         x = r6    QD_ADD_PRODUCT    x = x + r3 * r4
 *                                                   QD_SQRT           x = sqrt(x)
 *                                                   QD_SET_OUTPUT     y = x where r5
 *                                         x = r3    QD_SUBTRACT       x = x - r4
 *                                                   QD_SET_OUTPUT     y = x where r1
 *
 * All rows take every step, and a row keeps the first defined value whose guard is true. A longer
 * run of steps gets a skip in front of it, which is taken if no row of the block needs them
 * (demand.h).
 */
#ifndef QD_BYTECODE_H
#define QD_BYTECODE_H

#include "core/eval/parallel/demand.h"

/* A signalling NaN, which no operation produces, stands for any text. */
#define QD_TEXT_BITS INT64_C(0x7FF0000000000001)

/* The codes besides those of QdOp, with x for the accumulator. A product is rounded on its own. */
enum
{
	QD_SUBTRACT_FROM = QD_OP_COUNT, /* b - x */
	QD_DIVIDE_INTO,                 /* b / x */
	QD_ADD_PRODUCT,                 /* x + b * c */
	QD_SUBTRACT_PRODUCT,            /* x - b * c */
	QD_MULTIPLY_ADD,                /* x * b + c */

	/* These leave x as it is. */
	QD_OPEN_IF_TRUE, /* opens scope b, if its parent c is open and x is true in some row */
	QD_OPEN_IF_FALSE,
	QD_SET_OUTPUT,     /* in scope d, gives x to output c where it has no value and b is true */
	QD_SKIP_IF_CLOSED, /* goes to d if scope b is closed */
	QD_SKIP_IF_SETTLED /* goes to d if the outputs from b and before c have a value in every row */
};

/* One instruction. Its code says what b, c and d are; for an operation, b and c are registers. */
typedef struct QdStep
{
	uint8_t code;
	uint8_t operations; /* of the graph, that it stands for */
	bool loads;         /* from register a */
	bool stores;        /* into register d */
	uint32_t a;
	uint32_t b;
	uint32_t c;
	uint32_t d;
} QdStep;

typedef struct QdBytecode
{
	QdStep *steps;
	uint32_t step_count;
	uint32_t register_count;
	uint32_t scope_count;
	size_t cost; /* of one row, with nothing skipped */
	bool has_texts;

	double *constants; /* the first registers hold these throughout */
	uint32_t constant_count;

	uint32_t *input_registers;
	uint32_t input_count;

	uint32_t *output_registers;
	uint8_t *is_conditional; /* then its register starts out undefined, for QD_SET_OUTPUT */
	uint32_t output_count;
} QdBytecode;

/* The result does not refer to the graph. */
QdBytecode qd_compile_batch(const QdGraph *graph);
void qd_free_bytecode(QdBytecode *code);

/* Turns steps whose operands and results are nodes into steps on registers. */
void qd_assign_registers(const QdGraph *graph, const QdDemands *demands, QdBytecode *code);

#endif
