/*
 * The register program of a batch. A register holds one value for each row of a block, and so does
 * the accumulator, which lives in the processor's own vector registers. An instruction may load the
 * accumulator, then computes on it, and stores it only if a later instruction than the next needs
 * it.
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
	uint8_t *is_conditional; /* then its register starts out with no value, and takes offers */
	uint32_t output_count;
} QdBytecode;

QdBytecode qd_compile_batch(const QdGraph *graph);
void qd_free_bytecode(QdBytecode *code);

/* Turns steps whose operands and results are nodes into steps on registers. */
void qd_assign_registers(const QdGraph *graph, const QdDemands *demands, QdBytecode *code);

#endif
