/*
 * Whether two values are the same, or one is the same in every iteration. The code is not
 * optimised, so "a[i] = a[i] + x" works out its address twice.
 */
#include "trace/twin/parts.h"

/* Beyond these, the answer is no. */
#define MOST_STEPS 400
#define MOST_BLOCKS 16

bool
qd_may_write(LLVMValueRef instruction)
{
	switch (qd_opcode_of(instruction))
	{
		case LLVMStore:
		case LLVMAtomicRMW:
		case LLVMAtomicCmpXchg:
		case LLVMVAArg:
		case LLVMCallBr:
			return true;
		default:
			return qd_is_call(instruction) && qd_know_callee(instruction).kind != QD_CALLEE_PURE &&
				   qd_know_callee(instruction).kind != QD_CALLEE_READS;
	}
}

static bool
is_object(LLVMValueRef pointer)
{
	return LLVMIsAAllocaInst(pointer) || LLVMIsAGlobalVariable(pointer);
}

/* Whether C and Fortran let no other type of number or pointer stand for it. */
static bool
is_distinct_type(LLVMValueRef value)
{
	LLVMTypeRef type = LLVMTypeOf(value);

	return LLVMGetTypeKind(type) == LLVMIntegerTypeKind
			   ? LLVMGetIntTypeWidth(type) > 8
			   : qd_is_ir_pointer(value) ||
					 (qd_floating_lanes(value) && LLVMGetTypeKind(type) != LLVMVectorTypeKind);
}

bool
qd_may_change(LLVMValueRef instruction, LLVMValueRef load)
{
	if (!LLVMIsAStoreInst(instruction))
		return qd_may_write(instruction);

	LLVMValueRef stored = LLVMGetOperand(instruction, 0);
	LLVMValueRef to = qd_base_of(LLVMGetOperand(instruction, 1));
	LLVMValueRef from = qd_base_of(LLVMGetOperand(load, 0));

	if (to == from || (is_object(to) && is_object(from)))
		return to == from;

	/* A small struct is copied as an integer of 64 bits. */
	return LLVMTypeOf(stored) == LLVMTypeOf(load) || !is_distinct_type(stored) ||
		   !is_distinct_type(load) ||
		   LLVMTypeOf(stored) == LLVMInt64TypeInContext(LLVMGetTypeContext(LLVMTypeOf(stored)));
}

bool
qd_is_pure(LLVMValueRef instruction)
{
	return LLVMIsABinaryOperator(instruction) || LLVMIsAUnaryOperator(instruction) ||
		   LLVMIsACastInst(instruction) || LLVMIsACmpInst(instruction) ||
		   LLVMIsAGetElementPtrInst(instruction) || LLVMIsASelectInst(instruction) ||
		   LLVMIsAExtractValueInst(instruction) ||
		   (qd_is_call(instruction) && qd_know_callee(instruction).kind == QD_CALLEE_PURE);
}

/* Whether every way back from the instruction meets the load before anything that may change it. */
static bool
is_fresh_at(QdTwin *twin, LLVMValueRef load, LLVMValueRef instruction, int *blocks)
{
	const QdIrBlock *block = qd_block_of(&twin->forest, instruction);

	for (LLVMValueRef at = instruction; at; at = LLVMGetPreviousInstruction(at))
		if (at == load || qd_may_change(at, load))
			return at == load;
	if (!block || block->predecessors.count == 0 || qd_is_header(block) || ++*blocks > MOST_BLOCKS)
		return false;
	for (size_t i = 0; i < block->predecessors.count; i++)
		if (!is_fresh_at(twin, load, LLVMGetBasicBlockTerminator(block->predecessors.items[i]->ref),
						 blocks))
			return false;
	return true;
}

static bool
are_alike(LLVMValueRef a, LLVMValueRef b)
{
	if (!LLVMIsAInstruction(a) || !LLVMIsAInstruction(b) || qd_opcode_of(a) != qd_opcode_of(b) ||
		LLVMTypeOf(a) != LLVMTypeOf(b) || LLVMGetNumOperands(a) != LLVMGetNumOperands(b))
		return false;
	switch (qd_opcode_of(a))
	{
		case LLVMLoad:
			return !LLVMGetVolatile(a) && !LLVMGetVolatile(b);
		case LLVMGetElementPtr:
			return LLVMGetGEPSourceElementType(a) == LLVMGetGEPSourceElementType(b);
		case LLVMICmp:
			return LLVMGetICmpPredicate(a) == LLVMGetICmpPredicate(b);
		case LLVMFCmp:
			return LLVMGetFCmpPredicate(a) == LLVMGetFCmpPredicate(b);
		case LLVMExtractValue:
			return LLVMGetNumIndices(a) == 1 && LLVMGetNumIndices(b) == 1 &&
				   *LLVMGetIndices(a) == *LLVMGetIndices(b);
		default:
			return qd_is_pure(a);
	}
}

static bool
is_same(QdTwin *twin, LLVMValueRef a, LLVMValueRef b, int *steps)
{
	if (a == b)
		return true;
	if (++*steps > MOST_STEPS || !are_alike(a, b))
		return false;
	for (int i = LLVMGetNumOperands(a); i-- > 0;)
		if (!is_same(twin, LLVMGetOperand(a, i), LLVMGetOperand(b, i), steps))
			return false;
	return !LLVMIsALoadInst(a) || is_fresh_at(twin, a, b, &(int){0}) ||
		   is_fresh_at(twin, b, a, &(int){0});
}

bool
qd_is_same_value(QdTwin *twin, LLVMValueRef a, LLVMValueRef b)
{
	return is_same(twin, a, b, &(int){0});
}

static bool
is_invariant(QdTwin *twin, const QdIrLoop *loop, LLVMValueRef value, bool may_load, int *steps)
{
	if (!qd_loop_holds(loop, qd_block_of(&twin->forest, value)))
		return true;
	if (++*steps > MOST_STEPS || !(qd_is_pure(value) || (may_load && LLVMIsALoadInst(value))))
		return false;
	for (int i = 0; i < LLVMGetNumOperands(value); i++)
		if (!is_invariant(twin, loop, LLVMGetOperand(value, i), may_load, steps))
			return false;
	return true;
}

bool
qd_is_invariant(QdTwin *twin, const QdIrLoop *loop, LLVMValueRef value, bool may_load)
{
	return is_invariant(twin, loop, value, may_load, &(int){0});
}
