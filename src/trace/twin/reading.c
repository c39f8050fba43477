#include "trace/twin/reading.h"

#include "trace/instrument/operations.h"

uint32_t
qd_number_of(QdValueNumbers *numbers, const void *key)
{
	return qd_has_key(&numbers->keys, &key, sizeof(key))
			   ? numbers->numbers.items[qd_intern_key(&numbers->keys, &key, sizeof(key))]
			   : 0;
}

void
qd_give_number(QdValueNumbers *numbers, const void *key, uint32_t number)
{
	uint32_t position = qd_intern_key(&numbers->keys, &key, sizeof(key));

	if (position == numbers->numbers.count)
		qd_push(&numbers->numbers, 0);
	numbers->numbers.items[position] = number;
}

void
qd_free_numbers(QdValueNumbers *numbers)
{
	qd_free(numbers->keys.bytes.items);
	qd_free(numbers->keys.index.slots);
	qd_free(numbers->numbers.items);
	*numbers = (QdValueNumbers){0};
}

bool
qd_has_value(const QdIrValues *list, LLVMValueRef value)
{
	for (size_t i = 0; i < list->count; i++)
		if (list->items[i] == value)
			return true;
	return false;
}

LLVMOpcode
qd_opcode_of(LLVMValueRef value)
{
	return LLVMIsAConstantExpr(value) ? LLVMGetConstOpcode(value) : LLVMGetInstructionOpcode(value);
}

bool
qd_calls_prefix(LLVMValueRef value, const char *prefix)
{
	return qd_starts_with(qd_callee_name(value), prefix);
}

bool
qd_is_ir_pointer(LLVMValueRef value)
{
	return LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMPointerTypeKind;
}

unsigned
qd_floating_lanes(LLVMValueRef value)
{
	return qd_is_floating_type(LLVMTypeOf(value)) ? qd_lane_count(LLVMTypeOf(value)) : 0;
}

unsigned
qd_operations_of(LLVMValueRef instruction)
{
	if (!qd_is_operation(instruction))
		return 0;
	return qd_lane_count(LLVMTypeOf(instruction)) *
		   (qd_calls_prefix(instruction, "llvm.fmuladd.") ? 2 : 1);
}

LLVMValueRef
qd_base_of(LLVMValueRef pointer)
{
	while (qd_opcode_of(pointer) == LLVMGetElementPtr && LLVMGetOperand(pointer, 0) != pointer)
		pointer = LLVMGetOperand(pointer, 0);
	return pointer;
}

LLVMValueRef
qd_incoming_from(LLVMValueRef phi, LLVMBasicBlockRef block)
{
	for (unsigned i = 0; i < LLVMCountIncoming(phi); i++)
		if (LLVMGetIncomingBlock(phi, i) == block)
			return LLVMGetIncomingValue(phi, i);
	return NULL;
}

LLVMValueRef
qd_after_phis(LLVMBasicBlockRef block)
{
	LLVMValueRef instruction = LLVMGetFirstInstruction(block);

	while (LLVMIsAPHINode(instruction) || LLVMIsALandingPadInst(instruction))
		instruction = LLVMGetNextInstruction(instruction);
	return instruction;
}

static LLVMValueRef
operand_as_value(LLVMContextRef context, LLVMMetadataRef node, unsigned position)
{
	LLVMValueRef value = node ? LLVMMetadataAsValue(context, node) : NULL;

	return value && LLVMIsAMDNode(value) && position < LLVMGetMDNodeNumOperands(value)
			   ? LLVMGetOperand(value, position)
			   : NULL;
}

LLVMMetadataRef
qd_node_operand(LLVMContextRef context, LLVMMetadataRef node, unsigned position)
{
	LLVMValueRef operand = operand_as_value(context, node, position);

	return operand ? LLVMValueAsMetadata(operand) : NULL;
}

const char *
qd_node_text(LLVMContextRef context, LLVMMetadataRef node, unsigned position)
{
	LLVMValueRef operand = operand_as_value(context, node, position);
	const char *text = operand ? LLVMGetMDString(operand, &(unsigned){0}) : NULL;

	/* LLVM keeps a zero byte after each. */
	return text ? text : "";
}

QdUserLine
qd_user_line_at(LLVMMetadataRef location)
{
	for (; location; location = LLVMDILocationGetInlinedAt(location))
	{
		LLVMMetadataRef scope = LLVMDILocationGetScope(location);

		if (LLVMDILocationGetLine(location) > 0 && !qd_is_system_header(scope))
			return (QdUserLine){.file = qd_path_of(scope),
								.line = LLVMDILocationGetLine(location),
								.column = LLVMDILocationGetColumn(location),
								.scope = scope,
								.is_inlined = LLVMDILocationGetInlinedAt(location) != NULL};
	}
	return (QdUserLine){0};
}

QdUserLine
qd_user_line_of(LLVMValueRef instruction)
{
	return qd_user_line_at(LLVMIsAInstruction(instruction) ? LLVMInstructionGetDebugLoc(instruction)
														   : NULL);
}
