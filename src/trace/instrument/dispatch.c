/*
 * A function keeps its symbol and its native code, and gains a first line:
 *
 *     if (qd_thread_mode && (body = qd_enter_function(&entry)))
 *         { result = body(arguments); qd_leave_function(&entry); return result; }
 *
 * So a program runs natively outside "qdet trace", outside the region, and in its other threads.
 * Traced bodies call each other directly within an object file, and through this line across files.
 */
#include "trace/instrument/dispatch.h"

#include <llvm-c/Comdat.h>

#include "core/trace/layout.h"
#include "trace/instrument/bodies.h"
#include "trace/instrument/cells.h"
#include "trace/instrument/operations.h"
#include "trace/instrument/origins.h"

#define ENTRY_NAME "qd.entry"

static const char exits_at_once[] = " _exit _Exit quick_exit MPI_Abort mpi_abort_ ";
static const char setjmps[] = " setjmp _setjmp sigsetjmp __sigsetjmp ";
static const char execs[] = " execl execle execlp execv execve execvp execvpe fexecve ";

typedef bool (*InstructionTest)(LLVMValueRef instruction);

/* Whether it may lead to code that this module does not show. */
static bool
computes_or_calls_out(LLVMValueRef instruction)
{
	LLVMValueRef callee = qd_callee_of(instruction);

	return qd_is_operation(instruction) ||
		   (qd_is_call(instruction) &&
			(!callee || (LLVMIsDeclaration(callee) && !LLVMGetIntrinsicID(callee))));
}

/* The functions that have such an instruction, or that call one of these. */
static QdIrMap
functions_reaching(const QdIrValues *functions, InstructionTest is_sought)
{
	QdIrMap reaching = {0};
	QdIrValues unvisited = {0};

	for (size_t i = 0; i < functions->count; i++)
	{
		QdIrValues instructions = qd_instructions_of(functions->items[i]);

		while (instructions.count > 0 && !is_sought(*qd_top(&instructions)))
			instructions.count--;
		if (instructions.count > 0)
			qd_push(&unvisited, functions->items[i]);
	}
	while (unvisited.count > 0)
	{
		LLVMValueRef function = qd_pop(&unvisited);

		if (*qd_ir_slot(&reaching, function))
			continue;
		*qd_ir_slot(&reaching, function) = function;
		for (LLVMUseRef use = LLVMGetFirstUse(function); use; use = LLVMGetNextUse(use))
			if (qd_callee_of(LLVMGetUser(use)) == function)
				qd_push(&unvisited,
						LLVMGetBasicBlockParent(LLVMGetInstructionParent(LLVMGetUser(use))));
	}
	return reaching;
}

static bool
has_address_taken(LLVMValueRef function)
{
	for (LLVMUseRef use = LLVMGetFirstUse(function); use; use = LLVMGetNextUse(use))
	{
		LLVMValueRef user = LLVMGetUser(use);

		if (!qd_is_call(user) || LLVMGetOperandUse(user, LLVMGetNumOperands(user) - 1) != use)
			return true;
	}
	return false;
}

/* Whether all that call it are in this module, since other modules have copies of their own. */
static bool
is_private(LLVMValueRef function)
{
	LLVMLinkage linkage = LLVMGetLinkage(function);

	return (linkage == LLVMInternalLinkage || linkage == LLVMPrivateLinkage ||
			linkage == LLVMLinkOnceODRLinkage) &&
		   !has_address_taken(function);
}

/* The linker must not take a copy without dispatch for one with. */
static void
keep_to_module(LLVMValueRef function)
{
	LLVMSetComdat(function, NULL);
	LLVMSetVisibility(function, LLVMDefaultVisibility);
	LLVMSetLinkage(function, LLVMInternalLinkage);
}

/* The function's QdTracedEntry. */
static LLVMValueRef
add_entry(LLVMValueRef function, bool computes)
{
	LLVMValueRef measuring = qd_body_of(function, QD_MEASURING_SUFFIX);
	LLVMValueRef following_loops = qd_body_of(function, QD_LOOPS_SUFFIX);
	unsigned argument_count = QD_MIN(LLVMCountParams(function), QD_MAX_ARGUMENTS);
	unsigned cell_count = 0;
	uint64_t flags =
		(computes ? QD_ENTRY_COMPUTES : 0) | (qd_ir.is_fortran ? QD_ENTRY_IS_FORTRAN : 0) |
		(strcmp(qd_ir_name(function), "main") == 0 ? QD_ENTRY_IS_MAIN : 0) |
		(LLVMIsFunctionVarArg(LLVMGlobalGetValueType(function)) ? QD_ENTRY_IS_VARIADIC : 0);

	for (unsigned i = 0; i < argument_count; i++)
		cell_count = QD_MAX(cell_count, qd_cells_of(LLVMTypeOf(LLVMGetParam(function, i)))->count);

	LLVMValueRef fields[] = {function,
							 measuring,
							 following_loops ? following_loops : measuring,
							 qd_add_text(qd_name_in_source(function)),
							 qd_add_text(qd_ir_name(function)),
							 qd_int64(flags),
							 qd_int64(argument_count),
							 qd_int64(cell_count)};

	return qd_add_struct(ENTRY_NAME, fields, QD_LENGTH(fields), false);
}

/* A block that leaves the function as an exception passes through it. */
static LLVMBasicBlockRef
add_cleanup(LLVMValueRef function, LLVMValueRef entry)
{
	LLVMBasicBlockRef cleanup = LLVMAppendBasicBlock(function, "");
	LLVMTypeRef fields[] = {qd_ir.pointer, LLVMInt32Type()};

	if (!LLVMHasPersonalityFn(function))
		LLVMSetPersonalityFn(function, qd_ir_function("__gcc_personality_v0",
													  LLVMFunctionType(fields[1], NULL, 0, true)));
	LLVMPositionBuilderAtEnd(qd_ir.builder, cleanup);

	LLVMValueRef exception =
		LLVMBuildLandingPad(qd_ir.builder, LLVMStructType(fields, 2, false), NULL, 0, "");

	LLVMSetCleanup(exception, true);
	QD_BUILD_CALL(LLVMVoidType(), "qd_leave_function", entry);
	LLVMBuildResume(qd_ir.builder, exception);
	return cleanup;
}

/* Fills the block that runs the chosen body in the function's place. */
static void
build_detour(LLVMValueRef function, LLVMBasicBlockRef block, LLVMValueRef body, LLVMValueRef entry)
{
	LLVMTypeRef type = LLVMGlobalGetValueType(function);
	unsigned count = LLVMCountParams(function);
	LLVMValueRef *arguments = QD_NEW(LLVMValueRef, count);
	bool is_variadic = LLVMIsFunctionVarArg(type);
	bool may_throw = !qd_has_attribute(function, "nounwind") && !qd_ir.is_fortran && !is_variadic;
	LLVMBasicBlockRef cleanup = may_throw ? add_cleanup(function, entry) : NULL;
	LLVMBasicBlockRef after = may_throw ? LLVMAppendBasicBlock(function, "") : block;

	LLVMGetParams(function, arguments);
	LLVMPositionBuilderAtEnd(qd_ir.builder, block);

	LLVMValueRef call = may_throw ? LLVMBuildInvoke2(qd_ir.builder, type, body, arguments, count,
													 after, cleanup, "")
								  : LLVMBuildCall2(qd_ir.builder, type, body, arguments, count, "");

	LLVMSetInstructionCallConv(call, LLVMGetFunctionCallConv(function));
	for (unsigned i = 0; i <= count; i++)
		qd_copy_attributes(function, i, call);
	LLVMPositionBuilderAtEnd(qd_ir.builder, after);

	/* Only a jump can pass on the rest of the arguments. */
	if (is_variadic)
		LLVMSetTailCallKind(call, LLVMTailCallKindMustTail);
	else
		QD_BUILD_CALL(LLVMVoidType(), "qd_leave_function", entry);
	LLVMBuildRet(qd_ir.builder, LLVMTypeOf(call) == LLVMVoidType() ? NULL : call);
}

/* Native code that was inlined into a traced body would run there unseen. */
static void
keep_apart(LLVMValueRef function)
{
	qd_remove_attribute(function, "alwaysinline");
	qd_remove_attribute(function, "memory");
	qd_add_attribute(function, "noinline");
}

/* Nor may the optimiser find that a call of it can be left out: that call is to be named. */
static void
keep_untraceable_apart(void)
{
	QD_EACH_FUNCTION(function)
	{
		if (LLVMIsDeclaration(function) || qd_is_traceable(function))
			continue;
		keep_apart(function);
		qd_remove_attribute(function, "optsize");
		qd_remove_attribute(function, "minsize");
		qd_add_attribute(function, "optnone");
	}
}

static void
add_dispatch(LLVMValueRef function, LLVMValueRef entry)
{
	LLVMBuilderRef builder = qd_ir.builder;
	LLVMBasicBlockRef native = LLVMGetEntryBasicBlock(function);
	LLVMBasicBlockRef first = LLVMInsertBasicBlock(native, "");
	LLVMBasicBlockRef asking = LLVMAppendBasicBlock(function, "");
	LLVMBasicBlockRef detour = LLVMAppendBasicBlock(function, "");
	LLVMValueRef mode = qd_ir_global("qd_thread_mode", LLVMInt32Type());

	LLVMSetThreadLocalMode(mode, LLVMInitialExecTLSModel);
	LLVMSetCurrentDebugLocation2(builder, NULL);
	LLVMPositionBuilderAtEnd(builder, first);
	LLVMBuildCondBr(
		builder, LLVMBuildIsNull(builder, LLVMBuildLoad2(builder, LLVMInt32Type(), mode, ""), ""),
		native, asking);
	LLVMPositionBuilderAtEnd(builder, asking);

	LLVMValueRef body = QD_BUILD_CALL(qd_ir.pointer, "qd_enter_function", entry);

	LLVMBuildCondBr(builder, LLVMBuildIsNull(builder, body, ""), native, detour);
	build_detour(function, detour, body, entry);
	qd_gather_variables(native, first);
	keep_apart(function);
}

void
qd_add_dispatch(const QdIrValues *functions)
{
	QdIrMap busy = functions_reaching(functions, computes_or_calls_out);

	keep_untraceable_apart();
	for (size_t i = 0; i < functions->count; i++)
	{
		LLVMValueRef function = functions->items[i];
		bool may_be_region = !qd_is_from_system(function) &&
							 (*qd_ir_slot(&busy, function) || LLVMCountBasicBlocks(function) > 1);

		if (LLVMGetLinkage(function) == LLVMAvailableExternallyLinkage)
		{
			if (has_address_taken(function))
				keep_apart(function);
		}
		else if (may_be_region || !is_private(function))
			add_dispatch(function, add_entry(function, *qd_ir_slot(&busy, function) != NULL));
		else
			keep_to_module(function);
	}
}

/* How the program ends at this instruction, or QD_ENDED_UNKNOWN if it does not, or needs no notice.
 */
static QdTraceEnding
ending_at(LLVMValueRef instruction, const char *function)
{
	const char *callee = qd_callee_name(instruction);
	bool is_main = strcmp(function, "main") == 0;

	if (qd_is_listed(exits_at_once, callee, strlen(callee)))
		return QD_ENDED_BY_EXIT;
	if (qd_is_listed(execs, callee, strlen(callee)))
		return QD_ENDED_BY_EXEC;
	if ((is_main && (LLVMIsAReturnInst(instruction) || strcmp(callee, "exit") == 0)) ||
		strcmp(callee, "_FortranAProgramEndStatement") == 0 ||
		(strcmp(function, "_QQmain") == 0 && qd_starts_with(callee, "_FortranAStopStatement")))
		return QD_ENDED_NORMALLY;
	return QD_ENDED_UNKNOWN;
}

static void
announce_in(LLVMValueRef body, const char *function)
{
	QdIrValues instructions = body ? qd_instructions_of(body) : (QdIrValues){0};

	for (size_t i = 0; i < instructions.count; i++)
	{
		QdTraceEnding ending = ending_at(instructions.items[i], function);

		if (ending != QD_ENDED_UNKNOWN)
		{
			qd_build_before(instructions.items[i]);
			QD_BUILD_CALL(LLVMVoidType(), "qd_foresee_ending", qd_int32(ending));
		}
	}
}

/* A region may end by a longjmp, which comes to a native body. */
static void
announce_landings(LLVMValueRef function)
{
	QdIrValues instructions = qd_instructions_of(function);

	for (size_t i = 0; i < instructions.count; i++)
	{
		LLVMValueRef call = instructions.items[i];

		if (LLVMIsACallInst(call) &&
			qd_is_listed(setjmps, qd_callee_name(call), strlen(qd_callee_name(call))))
		{
			qd_build_after(call, function);
			QD_BUILD_CALL(LLVMVoidType(), "qd_land_in_native_code", call);
		}
	}
}

void
qd_announce_endings(const QdIrValues *functions)
{
	for (size_t i = 0; i < functions->count; i++)
	{
		LLVMValueRef function = functions->items[i];

		announce_landings(function);
		announce_in(function, qd_ir_name(function));
		announce_in(qd_body_of(function, QD_MEASURING_SUFFIX), qd_ir_name(function));
		announce_in(qd_body_of(function, QD_LOOPS_SUFFIX), qd_ir_name(function));
	}
}

void
qd_add_registration(void)
{
	QdIrValues entries = {0};

	for (LLVMValueRef global = LLVMGetFirstGlobal(qd_ir.module); global;
		 global = LLVMGetNextGlobal(global))
		if (qd_starts_with(qd_ir_name(global), ENTRY_NAME))
			qd_push(&entries, global);
	if (entries.count == 0)
		return;

	LLVMValueRef function = LLVMAddFunction(qd_ir.module, "qd.register",
											LLVMFunctionType(LLVMVoidType(), NULL, 0, false));
	LLVMValueRef list = LLVMConstArray2(qd_ir.pointer, entries.items, entries.count);

	LLVMSetLinkage(function, LLVMInternalLinkage);
	LLVMSetCurrentDebugLocation2(qd_ir.builder, NULL);
	LLVMPositionBuilderAtEnd(qd_ir.builder, LLVMAppendBasicBlock(function, ""));
	QD_BUILD_CALL(LLVMVoidType(), "qd_register_entries", qd_add_global("qd.list", list, true),
				  qd_int64(entries.count), qd_int32(QD_ABI_VERSION));
	LLVMBuildRetVoid(qd_ir.builder);

	/* The number puts it before all the program's constructors. */
	LLVMValueRef constructor = qd_add_global("qd.constructor", function, false);

	LLVMSetSection(constructor, ".init_array.00001");
	LLVMSetAlignment(constructor, 8);
}
