#include "trace/instrument/ir.h"

QdModule qd_ir;

void **
qd_ir_slot(QdIrMap *map, const void *key)
{
	uint32_t number = qd_intern_key(&map->keys, (const void *) &key, sizeof(key));

	if (number == map->items.count)
		qd_push(&map->items, NULL);
	return &map->items.items[number];
}

QdIrValues
qd_instructions_of(LLVMValueRef function)
{
	QdIrValues all = {0};

	for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block;
		 block = LLVMGetNextBasicBlock(block))
		for (LLVMValueRef each = LLVMGetFirstInstruction(block); each;
			 each = LLVMGetNextInstruction(each))
			qd_push(&all, each);
	return all;
}

const char *
qd_ir_name(LLVMValueRef value)
{
	size_t length;
	const char *name = LLVMGetValueName2(value, &length);

	return length > 0 ? name : "";
}

bool
qd_starts_with(const char *text, const char *start)
{
	return strncmp(text, start, strlen(start)) == 0;
}

bool
qd_is_listed(const char *list, const char *word, size_t length)
{
	for (const char *space = list; space && length > 0; space = strchr(space + 1, ' '))
		if (strncmp(space + 1, word, length) == 0 && space[length + 1] == ' ')
			return true;
	return false;
}

bool
qd_is_call(LLVMValueRef value)
{
	return LLVMIsACallInst(value) || LLVMIsAInvokeInst(value);
}

LLVMValueRef
qd_callee_of(LLVMValueRef instruction)
{
	return qd_is_call(instruction) ? LLVMIsAFunction(LLVMGetCalledValue(instruction)) : NULL;
}

const char *
qd_callee_name(LLVMValueRef instruction)
{
	LLVMValueRef callee = qd_callee_of(instruction);

	return callee ? qd_ir_name(callee) : "";
}

bool
qd_is_own_function(LLVMValueRef function)
{
	const char *name = qd_ir_name(function);

	return qd_starts_with(name, "qd.") || qd_starts_with(name, "qd_step_") ||
		   qd_starts_with(name, "qd_loops_") || strcmp(name, "qd_foresee_ending") == 0;
}

void
qd_set_callee(LLVMValueRef call, LLVMValueRef callee)
{
	LLVMSetOperand(call, LLVMGetNumOperands(call) - 1, callee);
}

bool
qd_is_floating_type(LLVMTypeRef type)
{
	switch (LLVMGetTypeKind(type))
	{
		case LLVMHalfTypeKind:
		case LLVMBFloatTypeKind:
		case LLVMFloatTypeKind:
		case LLVMDoubleTypeKind:
		case LLVMX86_FP80TypeKind:
		case LLVMFP128TypeKind:
			return true;
		case LLVMVectorTypeKind:
			return qd_is_floating_type(LLVMGetElementType(type));
		default:
			return false;
	}
}

unsigned
qd_lane_count(LLVMTypeRef type)
{
	return LLVMGetTypeKind(type) == LLVMVectorTypeKind ? LLVMGetVectorSize(type) : 1;
}

unsigned
qd_attribute_kind(const char *name)
{
	return LLVMGetEnumAttributeKindForName(name, strlen(name));
}

bool
qd_has_attribute(LLVMValueRef function, const char *name)
{
	return LLVMGetEnumAttributeAtIndex(function, LLVMAttributeFunctionIndex,
									   qd_attribute_kind(name)) != NULL;
}

void
qd_add_attribute(LLVMValueRef function, const char *name)
{
	LLVMAddAttributeAtIndex(
		function, LLVMAttributeFunctionIndex,
		LLVMCreateEnumAttribute(LLVMGetGlobalContext(), qd_attribute_kind(name), 0));
}

void
qd_remove_attribute(LLVMValueRef function, const char *name)
{
	LLVMRemoveEnumAttributeAtIndex(function, LLVMAttributeFunctionIndex, qd_attribute_kind(name));
}

LLVMAttributeRef
qd_text_attribute(const char *key, const char *text)
{
	return LLVMCreateStringAttribute(LLVMGetGlobalContext(), key, strlen(key), text, strlen(text));
}

void
qd_copy_attributes(LLVMValueRef from, LLVMAttributeIndex index, LLVMValueRef to)
{
	unsigned count = LLVMGetAttributeCountAtIndex(from, index);
	LLVMAttributeRef *attributes = QD_NEW(LLVMAttributeRef, count);

	LLVMGetAttributesAtIndex(from, index, attributes);
	for (unsigned i = 0; i < count; i++)
		(qd_is_call(to) ? LLVMAddCallSiteAttribute : LLVMAddAttributeAtIndex)(to, index,
																			  attributes[i]);
	qd_free((void *) attributes);
}

LLVMValueRef
qd_int32(uint32_t number)
{
	return LLVMConstInt(LLVMInt32Type(), number, false);
}

LLVMValueRef
qd_int64(uint64_t number)
{
	return LLVMConstInt(LLVMInt64Type(), number, false);
}

LLVMValueRef
qd_add_global(const char *name, LLVMValueRef contents, bool is_constant)
{
	LLVMValueRef global = LLVMAddGlobal(qd_ir.module, LLVMTypeOf(contents), name);

	LLVMSetInitializer(global, contents);
	LLVMSetLinkage(global, LLVMPrivateLinkage);
	LLVMSetGlobalConstant(global, is_constant);
	LLVMSetAlignment(global, is_constant ? 8 : 16);
	return global;
}

LLVMValueRef
qd_add_struct(const char *name, LLVMValueRef *fields, unsigned count, bool is_constant)
{
	return qd_add_global(name, LLVMConstStruct(fields, count, false), is_constant);
}

LLVMValueRef
qd_add_text(const char *text)
{
	LLVMValueRef global =
		qd_add_global("qd.text", LLVMConstString(text, strlen(text), false), true);

	/* So that equal texts are merged. */
	LLVMSetUnnamedAddress(global, LLVMGlobalUnnamedAddr);
	LLVMSetAlignment(global, 1);
	return global;
}

LLVMValueRef
qd_ir_function(const char *name, LLVMTypeRef type)
{
	LLVMValueRef function = LLVMGetNamedFunction(qd_ir.module, name);

	return function ? function : LLVMAddFunction(qd_ir.module, name, type);
}

LLVMValueRef
qd_ir_global(const char *name, LLVMTypeRef type)
{
	LLVMValueRef global = LLVMGetNamedGlobal(qd_ir.module, name);

	return global ? global : LLVMAddGlobal(qd_ir.module, type, name);
}

void
qd_build_before(LLVMValueRef instruction)
{
	LLVMPositionBuilderBefore(qd_ir.builder, instruction);
}

void
qd_build_after(LLVMValueRef value, LLVMValueRef function)
{
	LLVMValueRef next = LLVMGetFirstInstruction(LLVMGetEntryBasicBlock(function));

	if (LLVMIsAInvokeInst(value))
		next = LLVMGetFirstInstruction(LLVMGetNormalDest(value));
	else if (LLVMIsAInstruction(value))
		next = LLVMGetNextInstruction(value);

	/* A frame has a fixed size only if nothing that branches comes before its variables. */
	while (LLVMIsAPHINode(next) || LLVMIsALandingPadInst(next) ||
		   (LLVMIsAAllocaInst(next) && LLVMIsConstant(LLVMGetOperand(next, 0))))
		next = LLVMGetNextInstruction(next);
	qd_build_before(next);
}

LLVMValueRef
qd_build_offset(LLVMValueRef address, uint64_t bytes)
{
	LLVMValueRef index = qd_int64(bytes);

	return bytes == 0 ? address
					  : LLVMBuildGEP2(qd_ir.builder, LLVMInt8Type(), address, &index, 1, "");
}

LLVMValueRef
qd_build_call(LLVMTypeRef result, const char *name, LLVMValueRef *arguments, unsigned count)
{
	LLVMTypeRef *types = QD_NEW(LLVMTypeRef, count);

	for (unsigned i = 0; i < count; i++)
		types[i] = LLVMTypeOf(arguments[i]);

	LLVMTypeRef type = LLVMFunctionType(result, types, count, false);

	qd_free((void *) types);
	return LLVMBuildCall2(qd_ir.builder, type, qd_ir_function(name, type), arguments, count, "");
}
