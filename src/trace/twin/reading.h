/* Questions about LLVM's instructions and debug information that its C API has no one call for. */
#ifndef QD_TWIN_READING_H
#define QD_TWIN_READING_H

#include <llvm-c/DebugInfo.h>

#include "trace/instrument/origins.h"

#define QD_EACH_TWIN(function, module)                                                             \
	for (LLVMValueRef function = LLVMGetFirstFunction(module); (function);                         \
		 (function) = LLVMGetNextFunction(function))                                               \
		if (!LLVMIsDeclaration(function))

#define QD_EACH_IN_BLOCK(instruction, block)                                                       \
	for (LLVMValueRef instruction = LLVMGetFirstInstruction(block); (instruction);                 \
		 (instruction) = LLVMGetNextInstruction(instruction))

#define QD_EACH_USE_OF(use, value)                                                                 \
	for (LLVMUseRef use = LLVMGetFirstUse(value); (use); (use) = LLVMGetNextUse(use))

/* Gives numbers to some values or blocks. It starts out zeroed. */
typedef struct QdValueNumbers
{
	QdKeySet keys;
	QD_VECTOR(uint32_t) numbers;
} QdValueNumbers;

/* A line of the user's own code. It is zeroed if there is none. */
typedef struct QdUserLine
{
	const char *file;
	unsigned line;
	unsigned column;
	LLVMMetadataRef scope;
	bool is_inlined; /* it belongs to another function of the user's than the one that has it now */
} QdUserLine;

/* 0 if it has been given none. */
uint32_t qd_number_of(QdValueNumbers *numbers, const void *key);
void qd_give_number(QdValueNumbers *numbers, const void *key, uint32_t number);
void qd_free_numbers(QdValueNumbers *numbers);

bool qd_has_value(const QdIrValues *list, LLVMValueRef value);

/* Of an instruction or a constant expression; else 0. */
LLVMOpcode qd_opcode_of(LLVMValueRef value);
bool qd_calls_prefix(LLVMValueRef value, const char *prefix);

bool qd_is_ir_pointer(LLVMValueRef value);

/* How many floating numbers the value is: 0, 1 or the lanes of a vector. */
unsigned qd_floating_lanes(LLVMValueRef value);

/* The floating operations that the instruction does itself. */
unsigned qd_operations_of(LLVMValueRef instruction);

/* What a pointer is an offset from. */
LLVMValueRef qd_base_of(LLVMValueRef pointer);

/* The value that comes to a phi from this block. */
LLVMValueRef qd_incoming_from(LLVMValueRef phi, LLVMBasicBlockRef block);

/* Where code can go at the start of the block. */
LLVMValueRef qd_after_phis(LLVMBasicBlockRef block);

/* These return NULL and "" for an operand that is absent. */
LLVMMetadataRef qd_node_operand(LLVMContextRef context, LLVMMetadataRef node, unsigned position);
const char *qd_node_text(LLVMContextRef context, LLVMMetadataRef node, unsigned position);

/* The innermost one of the user's among a location and the calls that it was inlined at. */
QdUserLine qd_user_line_at(LLVMMetadataRef location);
QdUserLine qd_user_line_of(LLVMValueRef instruction);

#endif
