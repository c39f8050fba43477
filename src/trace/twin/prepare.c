/*
 * Brings the copy into the form that the others read: scalars and iterators in registers, one
 * preheader and one latch to a loop, and a block on every edge that needs a hook. No floating
 * operation is folded or dropped on the way, so a twin does the work that its original does.
 */
#include <llvm-c/Transforms/PassBuilder.h>

#include "trace/twin/parts.h"

/* A function that no pass can see through. It is called with any type. */
#define KEEP "qdet.keep"

/* A call that holds the line of an assignment while its variable is moved to registers. */
#define LINE "qdet.line"

/* Instructions, with those of all that is inlined in turn. */
#define MOST_INLINED 80
#define TOO_LARGE (MOST_INLINED + 1)

static void
run_passes(QdTwins *all, const char *passes)
{
	LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
	LLVMErrorRef error = LLVMRunPasses(all->module, passes, NULL, options);

	if (error)
		qd_fail(QD_UNSUPPORTED, .message = LLVMGetErrorMessage(error));
	LLVMDisposePassBuilderOptions(options);
}

static void
change_each(QdTwins *all, void (*change)(QdTwins *all, LLVMValueRef instruction))
{
	QD_EACH_TWIN(function, all->module)
	{
		QdIrValues instructions = qd_instructions_of(function);

		for (size_t i = 0; i < instructions.count; i++)
			change(all, instructions.items[i]);
		qd_free(instructions.items);
	}
}

static void
build_before(QdTwins *all, LLVMValueRef instruction, LLVMValueRef line_of)
{
	LLVMPositionBuilderBefore(all->builder, instruction);
	LLVMSetCurrentDebugLocation2(all->builder, LLVMInstructionGetDebugLoc(line_of));
}

static void
replace(LLVMValueRef instruction, LLVMValueRef value)
{
	LLVMReplaceAllUsesWith(instruction, value);
	LLVMInstructionEraseFromParent(instruction);
}

static LLVMValueRef
keep(QdTwins *all, LLVMValueRef value)
{
	LLVMTypeRef type = LLVMTypeOf(value);
	LLVMValueRef call = LLVMBuildCall2(all->builder, LLVMFunctionType(type, &type, 1, false),
									   LLVMGetNamedFunction(all->module, KEEP), &value, 1, "");

	LLVMAddCallSiteAttribute(call, LLVMAttributeFunctionIndex, qd_flag_attribute(all, "nounwind"));
	return call;
}

static void
protect(QdTwins *all, LLVMValueRef instruction)
{
	if (qd_operations_of(instruction) == 0 && !LLVMIsAFCmpInst(instruction))
		return;
	build_before(all, instruction, instruction);
	for (int i = 0; i < LLVMGetNumOperands(instruction); i++)
		if (qd_floating_lanes(LLVMGetOperand(instruction, i)))
			LLVMSetOperand(instruction, i, keep(all, LLVMGetOperand(instruction, i)));
	if (LLVMIsACallInst(instruction) &&
		LLVMGetTailCallKind(instruction) == LLVMTailCallKindMustTail)
		return;
	build_before(all, LLVMGetNextInstruction(instruction), instruction);
	keep(all, instruction);
}

static void
unprotect(QdTwins *all)
{
	LLVMValueRef function = LLVMGetNamedFunction(all->module, KEEP);

	for (LLVMUseRef use; (use = LLVMGetFirstUse(function));)
		replace(LLVMGetUser(use), LLVMGetOperand(LLVMGetUser(use), 0));
	LLVMDeleteFunction(function);
}

static void
hold_line(QdTwins *all, LLVMValueRef store)
{
	if (!LLVMIsAStoreInst(store) || !LLVMIsAAllocaInst(LLVMGetOperand(store, 1)) ||
		!qd_user_line_of(store).line)
		return;

	LLVMValueRef function = LLVMGetNamedFunction(all->module, LINE);

	build_before(all, store, store);
	LLVMBuildCall2(all->builder, LLVMGlobalGetValueType(function), function, NULL, 0, "");
}

/* LLVM leaves a note of the variable's new value where the store was, but with no line. */
static void
give_lines(QdTwins *all)
{
	LLVMValueRef function = LLVMGetNamedFunction(all->module, LINE);

	LLVMSetIsNewDbgInfoFormat(all->module, false);
	for (LLVMUseRef use; (use = LLVMGetFirstUse(function));)
	{
		LLVMValueRef call = LLVMGetUser(use);
		LLVMValueRef note = LLVMGetNextInstruction(call);

		if (qd_calls_prefix(note, "llvm.dbg.value"))
			LLVMInstructionSetDebugLoc(note, LLVMInstructionGetDebugLoc(call));
		LLVMInstructionEraseFromParent(call);
	}
	LLVMDeleteFunction(function);
	LLVMSetIsNewDbgInfoFormat(all->module, true);
}

/* The variable in which a DO loop puts its counter, perhaps converted; or NULL. */
static LLVMValueRef
do_variable(LLVMValueRef counter)
{
	QD_EACH_USE_OF(use, counter)
	{
		LLVMValueRef user = LLVMGetUser(use);

		if (LLVMIsATruncInst(user) && LLVMGetFirstUse(user))
			user = LLVMGetUser(LLVMGetFirstUse(user));
		if (LLVMIsAStoreInst(user) && LLVMGetTypeKind(LLVMTypeOf(counter)) == LLVMIntegerTypeKind &&
			!LLVMIsAGetElementPtrInst(LLVMGetOperand(user, 1)))
			return LLVMGetOperand(user, 1);
	}
	return NULL;
}

/* flang steps a counter by what it loads back, though Fortran lets nothing change that. */
static void
step_directly(LLVMValueRef counter, LLVMValueRef variable)
{
	LLVMValueRef trips = LLVMGetNextInstruction(counter);

	for (unsigned i = 0; LLVMIsAPHINode(trips) && i < LLVMCountIncoming(counter); i++)
	{
		LLVMValueRef next = LLVMGetIncomingValue(counter, i);
		LLVMValueRef fewer = qd_incoming_from(trips, LLVMGetIncomingBlock(counter, i));
		bool jumps_back = qd_opcode_of(fewer) == LLVMSub && LLVMGetOperand(fewer, 0) == trips;

		if (jumps_back && qd_opcode_of(next) == LLVMAdd &&
			LLVMIsALoadInst(LLVMGetOperand(next, 0)) &&
			LLVMGetOperand(LLVMGetOperand(next, 0), 0) == variable)
			LLVMSetOperand(next, 0, counter);
	}
}

/* As flang emits them, only counted loops have phis, and only those of a DO have a variable. */
static void
mark_made_loop(QdTwins *all, LLVMValueRef instruction)
{
	LLVMBasicBlockRef block = LLVMGetInstructionParent(instruction);

	if (!LLVMIsAPHINode(instruction) || instruction != LLVMGetFirstInstruction(block))
		return;

	LLVMValueRef variable = do_variable(instruction);

	if (variable)
		step_directly(instruction, variable);
	else
		LLVMSetMetadata(
			LLVMGetBasicBlockTerminator(block),
			LLVMGetMDKindIDInContext(all->context, QD_MADE_LOOP, strlen(QD_MADE_LOOP)),
			LLVMMetadataAsValue(all->context, LLVMMDNodeInContext2(all->context, NULL, 0)));
}

static const char *
target_features(LLVMValueRef function)
{
	LLVMAttributeRef attribute = LLVMGetStringAttributeAtIndex(
		function, LLVMAttributeFunctionIndex, "target-features", strlen("target-features"));

	return attribute ? LLVMGetStringAttributeValue(attribute, &(unsigned){0}) : "";
}

static uint32_t inlined_size(QdTwins *all, QdValueNumbers *sizes, LLVMValueRef function);

/* The size of its callee if the call is to be inlined, or else 0. */
static uint32_t
size_to_inline(QdTwins *all, QdValueNumbers *sizes, LLVMValueRef call)
{
	LLVMValueRef callee = qd_callee_of(call);
	LLVMValueRef caller = LLVMGetBasicBlockParent(LLVMGetInstructionParent(call));

	if (!callee || !(qd_number_of(&all->traits, callee) & QD_IS_FINAL) ||
		LLVMGetCalledFunctionType(call) != LLVMGlobalGetValueType(callee) ||
		LLVMIsFunctionVarArg(LLVMGlobalGetValueType(callee)) ||
		strcmp(target_features(caller), target_features(callee)) != 0)
		return 0;

	uint32_t size = inlined_size(all, sizes, callee);

	return size < TOO_LARGE ? size : 0;
}

/* A function with a loop is too large, and so is one that is met again in a recursion. */
static uint32_t
inlined_size(QdTwins *all, QdValueNumbers *sizes, LLVMValueRef function)
{
	uint32_t size = qd_number_of(sizes, function);

	if (size > 0)
		return size;
	qd_give_number(sizes, function, TOO_LARGE);

	QdForest forest = qd_find_forest(function);

	size = forest.loops.count > 0 ? TOO_LARGE : 1;
	for (size_t i = 0; i < forest.blocks.count && size < TOO_LARGE; i++)
		QD_EACH_IN_BLOCK(instruction, forest.blocks.items[i].ref)
		{
			if (qd_callee_of(instruction) == function)
				size = TOO_LARGE;
			else if (!qd_calls_prefix(instruction, KEEP) &&
					 !qd_calls_prefix(instruction, "llvm.lifetime") &&
					 !qd_calls_prefix(instruction, "llvm.dbg"))
				size += 1 + size_to_inline(all, sizes, instruction);
		}
	qd_free_forest(&forest);
	qd_give_number(sizes, function, size);
	return size;
}

static void
choose_inlining(QdTwins *all)
{
	QdValueNumbers sizes = {0};

	QD_EACH_TWIN(function, all->module)
	{
		QdIrValues instructions = qd_instructions_of(function);

		for (size_t i = 0; i < instructions.count; i++)
			if (qd_callee_of(instructions.items[i]) != function &&
				size_to_inline(all, &sizes, instructions.items[i]) > 0)
				LLVMAddCallSiteAttribute(instructions.items[i], LLVMAttributeFunctionIndex,
										 qd_flag_attribute(all, "alwaysinline"));
		qd_free(instructions.items);
	}
	qd_free_numbers(&sizes);
}

/* Whether the load comes straight after the phi, but for the jumps that inlining has left. */
static bool
follows_directly(LLVMValueRef phi, LLVMValueRef load)
{
	LLVMValueRef at = qd_after_phis(LLVMGetInstructionParent(phi));

	for (int jumps = 0; jumps < MOST_INLINED && LLVMIsABranchInst(at) && !LLVMIsConditional(at);
		 jumps++)
	{
		LLVMBasicBlockRef next = LLVMGetSuccessor(at, 0);

		if (LLVMGetNextUse(LLVMGetFirstUse(LLVMBasicBlockAsValue(next))))
			return false;
		at = qd_after_phis(next);
	}
	return at == load;
}

/* std::max chooses between references. Loading in each arm makes that a choice between numbers. */
static void
load_in_arms(QdTwins *all, LLVMValueRef load)
{
	LLVMValueRef choice = LLVMIsALoadInst(load) ? LLVMIsAPHINode(LLVMGetOperand(load, 0)) : NULL;

	if (!choice || LLVMCountIncoming(choice) != 2 || LLVMGetNextUse(LLVMGetFirstUse(choice)) ||
		LLVMGetVolatile(load) || LLVMGetOrdering(load) != LLVMAtomicOrderingNotAtomic ||
		!follows_directly(choice, load))
		return;

	LLVMBasicBlockRef arms[2] = {LLVMGetIncomingBlock(choice, 0), LLVMGetIncomingBlock(choice, 1)};
	LLVMValueRef values[2];

	for (unsigned i = 0; i < 2; i++)
		if (LLVMGetNumSuccessors(LLVMGetBasicBlockTerminator(arms[i])) != 1)
			return;
	for (unsigned i = 0; i < 2; i++)
	{
		build_before(all, LLVMGetBasicBlockTerminator(arms[i]), load);
		values[i] =
			LLVMBuildLoad2(all->builder, LLVMTypeOf(load), LLVMGetIncomingValue(choice, i), "");
		LLVMSetAlignment(values[i], LLVMGetAlignment(load));
	}
	build_before(all, choice, load);

	LLVMValueRef phi = LLVMBuildPhi(all->builder, LLVMTypeOf(load), "");

	LLVMAddIncoming(phi, values, arms, 2);
	replace(load, phi);
	LLVMInstructionEraseFromParent(choice);
}

static bool
have_same_indices(LLVMValueRef a, LLVMValueRef b, unsigned count)
{
	return memcmp(LLVMGetIndices(a), LLVMGetIndices(b), count * sizeof(unsigned)) == 0;
}

/* A load of only the field, where the whole was loaded. */
static LLVMValueRef
load_field(QdTwins *all, LLVMValueRef whole, LLVMValueRef field)
{
	QdIrValues indices = {0};

	qd_push(&indices, LLVMConstNull(all->int32));
	for (unsigned i = 0; i < LLVMGetNumIndices(field); i++)
		qd_push(&indices, LLVMConstInt(all->int32, LLVMGetIndices(field)[i], false));
	build_before(all, whole, whole);

	LLVMValueRef address = LLVMBuildGEP2(all->builder, LLVMTypeOf(whole), LLVMGetOperand(whole, 0),
										 indices.items, (unsigned) indices.count, "");
	LLVMValueRef load = LLVMBuildLoad2(all->builder, LLVMTypeOf(field), address, "");

	LLVMSetAlignment(load, 1);
	qd_free(indices.items);
	return load;
}

/*
 * flang copies a whole descriptor, or a complex number, to get at one of its fields. An inlined
 * function leaves a small struct that is put together only to be taken apart.
 */
static void
extract_directly(QdTwins *all, LLVMValueRef field)
{
	if (!LLVMIsAExtractValueInst(field) || !LLVMGetFirstUse(field))
		return;

	LLVMValueRef whole = LLVMGetOperand(field, 0);
	unsigned count = LLVMGetNumIndices(field);

	while (LLVMIsAInsertValueInst(whole) &&
		   !have_same_indices(whole, field, QD_MIN(count, LLVMGetNumIndices(whole))))
		whole = LLVMGetOperand(whole, 0);
	if (LLVMIsAInsertValueInst(whole) && LLVMGetNumIndices(whole) == count)
		LLVMReplaceAllUsesWith(field, LLVMGetOperand(whole, 1));
	else if (LLVMIsALoadInst(whole) && !LLVMGetVolatile(whole))
		LLVMReplaceAllUsesWith(field, load_field(all, whole, field));
}

/* Stores each part of a complex number by itself, so that each can be seen as an update. */
static void
store_in_parts(QdTwins *all, LLVMValueRef store)
{
	LLVMValueRef whole = LLVMIsAStoreInst(store) ? LLVMGetOperand(store, 0) : NULL;

	if (!whole || !LLVMIsAInsertValueInst(whole) ||
		LLVMGetTypeKind(LLVMTypeOf(whole)) != LLVMStructTypeKind ||
		LLVMCountStructElementTypes(LLVMTypeOf(whole)) != 2 || LLVMGetVolatile(store) ||
		!qd_floating_lanes(LLVMGetOperand(whole, 1)))
		return;
	build_before(all, store, store);
	for (unsigned i = 0; i < 2; i++)
		LLVMSetAlignment(LLVMBuildStore(all->builder,
										LLVMBuildExtractValue(all->builder, whole, i, ""),
										LLVMBuildStructGEP2(all->builder, LLVMTypeOf(whole),
															LLVMGetOperand(store, 1), i, "")),
						 1);
	LLVMInstructionEraseFromParent(store);
}

void
qd_prepare_twins(QdTwins *all)
{
	LLVMTypeRef no_type = LLVMFunctionType(LLVMVoidTypeInContext(all->context), NULL, 0, false);

	LLVMAddFunction(all->module, KEEP, no_type);
	LLVMAddFunction(all->module, LINE, no_type);
	if (all->is_fortran)
		change_each(all, mark_made_loop);
	change_each(all, protect);
	change_each(all, hold_line);
	run_passes(all, "function(loop-simplify,sroa)");
	give_lines(all);
	choose_inlining(all);
	run_passes(all, "always-inline,function(sroa)");
	change_each(all, load_in_arms);
	run_passes(all, "function(sroa)");
	if (all->is_fortran)
		change_each(all, store_in_parts);
	change_each(all, extract_directly);
	run_passes(all, "function(dce,break-crit-edges)");
	unprotect(all);

	/* The C API reads a variable's name only from the older form. */
	LLVMSetIsNewDbgInfoFormat(all->module, false);
}
