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

/*
 * Whether its type keeps it apart from a value of another type. In C an integer may stand for other
 * numbers: a small struct is passed as one, and so is what memcpy copies.
 */
static bool
is_distinct_type(const QdTwin *twin, LLVMValueRef value, LLVMValueRef other)
{
	LLVMTypeRef type = LLVMTypeOf(value);

	if (LLVMGetTypeKind(type) == LLVMIntegerTypeKind)
		return LLVMGetIntTypeWidth(type) > 8 &&
			   (twin->all->is_fortran ||
				(LLVMGetIntTypeWidth(type) < 64 && qd_is_ir_pointer(other)));
	return qd_is_ir_pointer(value) ||
		   (qd_floating_lanes(value) && LLVMGetTypeKind(type) != LLVMVectorTypeKind);
}

bool
qd_may_change(const QdTwin *twin, LLVMValueRef instruction, LLVMValueRef load)
{
	if (!LLVMIsAStoreInst(instruction))
		return qd_may_write(instruction);

	LLVMValueRef stored = LLVMGetOperand(instruction, 0);
	LLVMValueRef to = qd_base_of(LLVMGetOperand(instruction, 1));
	LLVMValueRef from = qd_base_of(LLVMGetOperand(load, 0));

	if (to == from || (is_object(to) && is_object(from)))
		return to == from;
	return LLVMTypeOf(stored) == LLVMTypeOf(load) || LLVMTypeOf(stored) == twin->all->int64 ||
		   !is_distinct_type(twin, stored, load) || !is_distinct_type(twin, load, stored);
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
		if (at == load || qd_may_change(twin, at, load))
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

/* Adds to the offset, if the pointer is a fixed one of a struct's members or of bytes. */
static bool
add_member_offset(const QdTwin *twin, LLVMValueRef pointer, uint64_t *offset)
{
	if (qd_opcode_of(pointer) != LLVMGetElementPtr || LLVMGetNumOperands(pointer) < 2 ||
		!LLVMIsAConstantInt(LLVMGetOperand(pointer, 1)))
		return false;

	LLVMTypeRef type = LLVMGetGEPSourceElementType(pointer);
	int64_t first = LLVMConstIntGetSExtValue(LLVMGetOperand(pointer, 1));

	if (LLVMGetNumOperands(pointer) == 2 && type == LLVMInt8TypeInContext(twin->all->context))
		*offset += (uint64_t) first;
	else if (LLVMGetNumOperands(pointer) == 3 && first == 0 &&
			 LLVMGetTypeKind(type) == LLVMStructTypeKind)
		*offset +=
			LLVMOffsetOfElement(twin->all->layout, type,
								(unsigned) LLVMConstIntGetZExtValue(LLVMGetOperand(pointer, 2)));
	else
		return false;
	return true;
}

/* The copy of a struct reaches its members by bytes, and other code by their numbers. */
static uint64_t
strip_members(const QdTwin *twin, LLVMValueRef *pointer)
{
	uint64_t offset = 0;

	while (qd_is_ir_pointer(*pointer) && add_member_offset(twin, *pointer, &offset))
		*pointer = LLVMGetOperand(*pointer, 0);
	return offset;
}

static bool
is_same(QdTwin *twin, LLVMValueRef a, LLVMValueRef b, int *steps)
{
	if (strip_members(twin, &a) != strip_members(twin, &b))
		return false;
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
