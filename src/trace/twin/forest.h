/* A function's dominators and natural loops. */
#ifndef QD_FOREST_H
#define QD_FOREST_H

#include "trace/twin/reading.h"

typedef struct QdIrLoop QdIrLoop;

typedef struct QdIrBlock
{
	LLVMBasicBlockRef ref;
	LLVMValueRef start; /* the first instruction after its phis, before any hook was added */
	QD_VECTOR(struct QdIrBlock *) predecessors;
	struct QdIrBlock *dominator; /* the nearest other one; the entry has itself */
	QdIrLoop *loop;              /* the innermost one, or NULL */
} QdIrBlock;

struct QdIrLoop
{
	QdIrBlock *header;
	QdIrBlock *preheader; /* NULL unless it and the latch are the header's only predecessors */
	QdIrBlock *latch;
	QdIrLoop *outer;
	QD_VECTOR(QdIrBlock *) blocks; /* with those of the loops inside */

	size_t size;   /* in instructions */
	bool is_plain; /* it has no loop inside, and no call that could have one */

	/* Only the user's own loops are watched. */
	uint32_t site; /* its position plus 1, or 0 if it is not watched */
	int depth;     /* the watched loops of the function that are around it, and itself */
	QdUserLine line;
	QdIrBlock *test; /* that ends it in the regular way, or NULL */
	bool tests_first;
	QdIrValues counters;
	QdIrValues tested; /* the registers of its header that the test reads */
	QdIrValues writes; /* the instructions that may change memory */
};

typedef struct QdForest
{
	QD_VECTOR(QdIrBlock) blocks; /* that can be reached, each after its dominators */
	QD_VECTOR(QdIrLoop *) loops; /* each after those inside it */
	QdValueNumbers positions;
} QdForest;

QdForest qd_find_forest(LLVMValueRef function);
void qd_free_forest(QdForest *forest);

/* These return NULL for a block that cannot be reached, and for what is no instruction. */
QdIrBlock *qd_ir_block(QdForest *forest, LLVMBasicBlockRef block);
QdIrBlock *qd_block_of(QdForest *forest, LLVMValueRef value);

bool qd_dominates(const QdIrBlock *first, const QdIrBlock *second);

/* The block may be NULL. */
bool qd_loop_holds(const QdIrLoop *loop, const QdIrBlock *block);

bool qd_is_header(const QdIrBlock *block);

#endif
