/*
 * What instrumented code and the runtime agree on. The instrumenter lays out the same structs.
 *
 * Every number has a stamp, which says on what level it was computed (value.h). A value in a
 * register has its stamp in a register, and one in memory has it in the shadow (shadow.h).
 */
#ifndef QD_ABI_H
#define QD_ABI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Goes up with each change to what object files hold or call, since they outlast an update. */
#define QD_ABI_VERSION 2

/* Two words that order as doubles do, so one instruction gives the later of two stamps. */
typedef double QdStamp __attribute__((vector_size(16)));

/* Of an input or a constant. */
#define QD_NO_STAMP ((QdStamp){0, 0})

/* The operations that balancing may regroup. */
typedef enum QdChain
{
	QD_SUM_CHAIN,
	QD_PRODUCT_CHAIN,
	QD_MINIMUM_CHAIN,
	QD_MAXIMUM_CHAIN,
	QD_NO_CHAIN = 7
} QdChain;

/* A line of the user's source. */
typedef struct QdOrigin
{
	const char *function;
	const char *file;
	uint64_t line;
} QdOrigin;

/* A step reads and writes slots: first the operands, then the constants' one, then the steps'. */
#define QD_MAX_OPERANDS 8
#define QD_MAX_STEPS 15
#define QD_CONSTANT_SLOT QD_MAX_OPERANDS
#define QD_FIRST_STEP_SLOT (QD_CONSTANT_SLOT + 1)
#define QD_SLOT_COUNT (QD_FIRST_STEP_SLOT + QD_MAX_STEPS)

typedef struct QdExpressionStep
{
	uint8_t chain;
	uint8_t slots[3]; /* one with fewer operands repeats its first */
} QdExpressionStep;

/* The operations of an expression, with the last one giving its result. */
typedef struct QdExpressionShape
{
	uint8_t operand_count;
	uint8_t step_count;
	bool accumulates;    /* its last step adds a term to a chain, which is its own last result */
	uint8_t accumulator; /* that operand's slot, which no other step reads */
	QdExpressionStep steps[QD_MAX_STEPS];
} QdExpressionShape;

/* An expression in the program, with what its last run was given and gave. See counting.c. */
typedef struct QdExpression
{
	const QdExpressionShape *shape;
	const QdOrigin *origin;
	uint64_t repeats; /* runs with the same stamps since then, which are not counted yet */
	uint64_t runs;
	uint64_t highest;   /* the level word of its highest result */
	uint64_t tag;       /* as a level word has it; 0 until it has run */
	QdStamp result;     /* if it accumulates, how much a repeat adds to the accumulator */
	QdStamp bound;      /* and how far that may go */
	QdStamp operands[]; /* the first is negative while there is nothing to repeat */
} QdExpression;

/* Which of a function's bodies a thread runs. Only 0 means anything to instrumented code. */
typedef enum QdThreadMode
{
	QD_RUNS_NATIVE,
	QD_RUNS_UNDECIDED,
	QD_RUNS_TRACED,
	QD_RUNS_BEFORE_REGION
} QdThreadMode;

/* The bits of an entry's flags. */
enum
{
	QD_ENTRY_COMPUTES = 1, /* it may do a floating operation, or call a library that does */
	QD_ENTRY_IS_FORTRAN = 2,
	QD_ENTRY_IS_MAIN = 4,
	QD_ENTRY_IS_VARIADIC = 8, /* so it never reports that it returns */
	QD_ENTRY_IS_REGION = 16   /* set by the runtime */
};

/* A function that native code can call, and its traced bodies. */
typedef struct QdTracedEntry
{
	const void *native;
	const void *measuring;
	const void *following_loops;
	const char *name;
	const char *symbol;
	uint64_t flags;
	uint64_t argument_count;
	uint64_t cell_count; /* of its largest argument */
} QdTracedEntry;

/* A call from a traced body to a function that may not be instrumented. */
typedef struct QdCallSite
{
	const QdOrigin *origin;
	const char *symbol; /* NULL for a call through a pointer */
	const char *name;
	uint64_t argument_count;
	const void *target;
	const void *answered; /* the target, if that proved to be instrumented */

	/* The runtime's own. */
	const void *judged; /* the target that "gap" is about */
	struct QdGapRecord *gap;
	QdExpression *expression; /* counts the operations of a model */
} QdCallSite;

/* A value has a stamp for each of its cells: its numbers, and the halves of long integers. */
#define QD_MAX_CELLS 64
#define QD_MAX_ARGUMENTS 128

/* As x86-64 passes variadic arguments: in six and eight registers, and then on the stack. */
#define QD_INTEGER_REGISTERS 6
#define QD_FLOATING_REGISTERS 8
#define QD_MAX_STACK_WORDS 256

/* How stamps cross a call. */
typedef struct QdCrossing
{
	QdCallSite *site;
	uint64_t stack_words;
	QdStamp results[QD_MAX_CELLS];
	QdStamp arguments[QD_MAX_CELLS][QD_MAX_ARGUMENTS];
	const void *originals[QD_MAX_ARGUMENTS]; /* of structs that are passed by copy */

	/* For each register and word of the stack, its two halves. */
	QdStamp variadic[QD_INTEGER_REGISTERS + QD_FLOATING_REGISTERS + QD_MAX_STACK_WORDS][2];
} QdCrossing;

/*
 * If the runtime has them, a traced body calls qd_model_X in place of X, qd_before_X(arguments)
 * before it, and qd_after_X(result, arguments) after it.
 */
#define QD_BEFORE_PREFIX "qd_before_"
#define QD_MODEL_PREFIX "qd_model_"
#define QD_AFTER_PREFIX "qd_after_"

#endif
