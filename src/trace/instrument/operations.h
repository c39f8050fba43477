/*
 * Hides the floating operations from the optimiser, which would share, fold and drop them.
 *
 * Each becomes a call of a marker, "qd.operation", with its number and its operands. The optimiser
 * can then inline functions and keep variables in registers, and each marker still runs exactly
 * when its operation would have.
 */
#ifndef QD_INSTRUMENT_OPERATIONS_H
#define QD_INSTRUMENT_OPERATIONS_H

#include "trace/instrument/ir.h"
#include "trace/runtime/abi.h"

/* How an operation's result depends on its operands. */
typedef enum QdOperationForm
{
	QD_NO_OPERATION,
	QD_BY_LANE,         /* an operation for each lane of a vector, or one for a number */
	QD_FIRST_LANE,      /* the other lanes come from the first operand */
	QD_PAIRS_OF_LANES,  /* SSE's horizontal sums */
	QD_PRODUCT_AND_SUM, /* two operations for each lane */
	QD_ALL_TO_ALL       /* one operation, as for a function of complex numbers */
} QdOperationForm;

typedef struct QdHiddenOperation
{
	QdOperationForm form;
	QdChain chain;
	uint32_t origin;

	/* What it was. A select stands for a comparison that picks one of its own operands. */
	LLVMOpcode opcode;
	LLVMRealPredicate predicate;
	const char *callee;
	LLVMTypeRef callee_type;
} QdHiddenOperation;

/* Whether the instruction, as the compiler made it, is one that a trace counts. */
bool qd_is_operation(LLVMValueRef instruction);

/* Also marks each call with its origin. */
void qd_hide_operations(const QdIrValues *bodies);

/* NULL unless the value is a marker. Its operands are the marker's arguments from 1 on. */
const QdHiddenOperation *qd_hidden_operation(LLVMValueRef value);

/* Puts the operation in its marker's place. */
void qd_restore_operation(LLVMValueRef marker);

#endif
