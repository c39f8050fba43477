#include "trace/instrument/bodies.h"

#include <llvm-c/DebugInfo.h>

#define TRACED_ATTRIBUTE "qdet-traced"

static bool
has_own_labels(LLVMValueRef function)
{
	for (LLVMUseRef use = LLVMGetFirstUse(function); use; use = LLVMGetNextUse(use))
		if (LLVMIsABlockAddress(LLVMGetUser(use)))
			return true;
	return false;
}

bool
qd_is_traceable(LLVMValueRef function)
{
	return !LLVMIsDeclaration(function) && !has_own_labels(function) &&
		   !qd_has_attribute(function, "naked") && !qd_has_attribute(function, "presplitcoroutine");
}

QdIrValues
qd_traceable_functions(void)
{
	QdIrValues functions = {0};

	QD_EACH_FUNCTION(function)
	{
		if (qd_is_traceable(function))
			qd_push(&functions, function);
	}
	return functions;
}

static LLVMValueRef
copy_heading(LLVMValueRef function, const char *name)
{
	LLVMValueRef copy = LLVMAddFunction(qd_ir.module, name, LLVMGlobalGetValueType(function));

	LLVMSetLinkage(copy, LLVMInternalLinkage);
	LLVMSetFunctionCallConv(copy, LLVMGetFunctionCallConv(function));
	if (LLVMHasPersonalityFn(function))
		LLVMSetPersonalityFn(copy, LLVMGetPersonalityFn(function));
	qd_copy_attributes(function, LLVMAttributeFunctionIndex, copy);
	for (unsigned i = 0; i <= LLVMCountParams(function); i++)
		qd_copy_attributes(function, i, copy);
	return copy;
}

/* The copy of a value of the function; a constant or a global stays itself. */
static LLVMValueRef
copy_of(QdIrMap *copies, LLVMValueRef value)
{
	LLVMValueRef copy = *qd_ir_slot(copies, value);

	return copy ? copy : value;
}

/* Makes a copied instruction use the other copies. */
static void
connect(QdIrMap *copies, LLVMValueRef original, LLVMValueRef copy)
{
	for (int i = 0; i < LLVMGetNumOperands(original); i++)
	{
		LLVMValueRef operand = copy_of(copies, LLVMGetOperand(original, i));

		if (LLVMIsAPHINode(original))
		{
			LLVMBasicBlockRef block = LLVMValueAsBasicBlock(
				copy_of(copies, LLVMBasicBlockAsValue(LLVMGetIncomingBlock(original, i))));

			LLVMAddIncoming(copy, &operand, &block, 1);
		}
		else
			LLVMSetOperand(copy, i, operand);
	}
}

LLVMValueRef
qd_copy_function(LLVMValueRef function, const char *name)
{
	LLVMValueRef copy = copy_heading(function, name);
	QdIrMap copies = {0};
	QdIrValues copied = {0};

	LLVMSetCurrentDebugLocation2(qd_ir.builder, NULL);
	for (unsigned i = 0; i < LLVMCountParams(function); i++)
		*qd_ir_slot(&copies, LLVMGetParam(function, i)) = LLVMGetParam(copy, i);
	for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block;
		 block = LLVMGetNextBasicBlock(block))
	{
		LLVMBasicBlockRef new_block = LLVMAppendBasicBlock(copy, "");

		*qd_ir_slot(&copies, LLVMBasicBlockAsValue(block)) = LLVMBasicBlockAsValue(new_block);
		LLVMPositionBuilderAtEnd(qd_ir.builder, new_block);
		for (LLVMValueRef each = LLVMGetFirstInstruction(block); each;
			 each = LLVMGetNextInstruction(each))
		{
			if (LLVMIsADbgInfoIntrinsic(each))
				continue;

			/* The C API cannot change the blocks of a phi, so it makes a new one. */
			LLVMValueRef new = LLVMIsAPHINode(each)
								   ? LLVMBuildPhi(qd_ir.builder, LLVMTypeOf(each), "")
								   : LLVMInstructionClone(each);

			if (!LLVMIsAPHINode(each))
				LLVMInsertIntoBuilder(qd_ir.builder, new);
			*qd_ir_slot(&copies, each) = new;
			qd_push(&copied, each);
		}
	}
	for (size_t i = 0; i < copied.count; i++)
		connect(&copies, copied.items[i], copy_of(&copies, copied.items[i]));
	return copy;
}

LLVMValueRef
qd_body_of(LLVMValueRef function, const char *suffix)
{
	char *name = qd_format("%s%s", qd_ir_name(function), suffix);
	LLVMValueRef body = LLVMGetNamedFunction(qd_ir.module, name);

	qd_free(name);
	return body;
}

/* Sends the body's calls to the callees' own bodies, unless the linker may choose other callees. */
static void
redirect_calls(LLVMValueRef body)
{
	QdIrValues instructions = qd_instructions_of(body);

	for (size_t i = 0; i < instructions.count; i++)
	{
		LLVMValueRef callee = qd_callee_of(instructions.items[i]);
		LLVMValueRef its_body = callee ? qd_body_of(callee, QD_MEASURING_SUFFIX) : NULL;

		if (its_body && LLVMGetLinkage(callee) != LLVMWeakAnyLinkage &&
			LLVMGetLinkage(callee) != LLVMLinkOnceAnyLinkage)
			qd_set_callee(instructions.items[i], its_body);
	}
}

static void
mark_as_traced(LLVMValueRef body)
{
	if (body)
		LLVMAddAttributeAtIndex(body, LLVMAttributeFunctionIndex,
								qd_text_attribute(TRACED_ATTRIBUTE, ""));
}

void
qd_add_traced_bodies(const QdIrValues *functions)
{
	for (size_t i = 0; i < functions->count; i++)
	{
		LLVMValueRef function = functions->items[i];

		mark_as_traced(
			qd_copy_function(function, qd_format("%s" QD_MEASURING_SUFFIX, qd_ir_name(function))));
		mark_as_traced(qd_body_of(function, QD_LOOPS_SUFFIX));
	}
	for (size_t i = 0; i < functions->count; i++)
		redirect_calls(qd_body_of(functions->items[i], QD_MEASURING_SUFFIX));
}

bool
qd_is_traced_body(LLVMValueRef function)
{
	return LLVMGetStringAttributeAtIndex(function, LLVMAttributeFunctionIndex, TRACED_ATTRIBUTE,
										 strlen(TRACED_ATTRIBUTE)) != NULL;
}

void
qd_drop_debug_information(LLVMValueRef body)
{
	static const char *const kinds[] = {"dbg", "llvm.loop", "heapallocsite", "DIAssignID"};
	QdIrValues instructions = qd_instructions_of(body);

	LLVMGlobalEraseMetadata(body, LLVMGetMDKindID("dbg", strlen("dbg")));
	for (size_t k = 0; k < QD_LENGTH(kinds); k++)
	{
		unsigned kind = LLVMGetMDKindID(kinds[k], strlen(kinds[k]));

		for (size_t i = 0; i < instructions.count; i++)
			LLVMSetMetadata(instructions.items[i], kind, NULL);
	}
	for (size_t i = 0; i < instructions.count; i++)
		if (LLVMIsADbgInfoIntrinsic(instructions.items[i]))
			LLVMInstructionEraseFromParent(instructions.items[i]);
}

void
qd_drop_purity(LLVMValueRef body)
{
	QdIrValues instructions = qd_instructions_of(body);

	qd_remove_attribute(body, "memory");
	qd_remove_attribute(body, "speculatable");
	for (size_t i = 0; i < instructions.count; i++)
	{
		LLVMValueRef callee = qd_callee_of(instructions.items[i]);

		if (callee && (LLVMGetIntrinsicID(callee) || qd_is_own_function(callee)))
			continue;
		if (qd_is_call(instructions.items[i]))
			LLVMRemoveCallSiteEnumAttribute(instructions.items[i], LLVMAttributeFunctionIndex,
											qd_attribute_kind("memory"));
		if (callee)
			qd_remove_attribute(callee, "memory");
	}
}

void
qd_gather_variables(LLVMBasicBlockRef from, LLVMBasicBlockRef first)
{
	QdIrValues variables = {0};

	for (LLVMValueRef each = LLVMGetFirstInstruction(from); each;
		 each = LLVMGetNextInstruction(each))
		if (LLVMIsAAllocaInst(each) && LLVMIsConstant(LLVMGetOperand(each, 0)))
			qd_push(&variables, each);
	while (variables.count > 0)
	{
		LLVMValueRef variable = qd_pop(&variables);

		LLVMInstructionRemoveFromParent(variable);
		qd_build_before(LLVMGetFirstInstruction(first));
		LLVMInsertIntoBuilder(qd_ir.builder, variable);
	}
}
