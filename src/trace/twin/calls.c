/* The hooks of a call. A twin reports for itself, and libraries.c tells what a library does. */
#include "trace/twin/parts.h"

static LLVMValueRef
new_site(QdTwin *twin, QdLoopSite site)
{
	return qd_site_number(twin, qd_add_site(twin, site));
}

static LLVMValueRef
small_number(QdTwin *twin, uint32_t number)
{
	return LLVMConstInt(twin->all->int32, number, false);
}

static const char *
callee_name(LLVMValueRef call)
{
	LLVMValueRef callee = LLVMGetCalledValue(call);

	if (LLVMIsAGlobalValue(callee))
		return qd_demangle(qd_ir_name(callee));
	return LLVMIsAInlineAsm(callee) ? "assembly code" : "a function by a pointer";
}

static LLVMValueRef
obstacle_site(QdTwin *twin, LLVMValueRef call, QdObstacle obstacle, QdEffect effect)
{
	QdLoopSite site = qd_new_site(twin, QD_SITE_OBSTACLE, qd_user_line_of(call), NULL);

	site.obstacle = obstacle;
	site.effect = effect;
	if (effect == QD_IS_NOT_FOLLOWED)
		site.name = qd_site_text(twin->all, callee_name(call));
	return new_site(twin, site);
}

/* The product of the arguments that are marked as sizes. */
static LLVMValueRef
size_argument(QdTwin *twin, LLVMValueRef call, const char *letters)
{
	LLVMValueRef size = LLVMConstInt(twin->all->int64, 1, false);

	for (unsigned i = 0; letters[i]; i++)
		if (letters[i] == '#')
			size = LLVMBuildMul(twin->all->builder, size, qd_as_word(twin, LLVMGetOperand(call, i)),
								"");
	return size;
}

/* What the call reads comes before it, and so does what it frees. */
static void
hook_input(QdTwin *twin, LLVMValueRef call, const char *letters, unsigned position)
{
	LLVMValueRef argument = LLVMGetOperand(call, position);
	char letter = letters[position];
	QdLoopSite read = qd_noted_site(twin, QD_SITE_READ, argument, call);
	QdLoopSite freed = qd_memory_site(twin, QD_SITE_FREE, argument, call);

	freed.flags |= QD_SITE_IS_ARRAY;
	if (letter == 'r')
		qd_hook_access(twin, argument, size_argument(twin, call, letters), read);
	if (letter == 'u')
		qd_hook_access(twin, argument, small_number(twin, 4), read);
	if (letter == 'c' || letter == 'C')
		qd_hook_access(twin, argument, LLVMGetOperand(call, position + (letter == 'c' ? 1 : 2)),
					   read);
	if (letter == 's' || letter == 'n')
		QD_HOOK(twin, touch_string, argument,
				letter == 'n' ? size_argument(twin, call, letters)
							  : LLVMConstInt(twin->all->int64, INT64_MAX, false),
				new_site(twin, read));
	if (letter == 'm')
		QD_HOOK(twin, free, argument, new_site(twin, read));
	if (letter == 'm' || letter == 'f')
		QD_HOOK(twin, free, argument, new_site(twin, freed));
	if (strchr("dDM", letter) && !LLVMIsAAllocaInst(argument) && !LLVMIsNull(argument))
		qd_hook_access(twin, argument, small_number(twin, sizeof(void *)), read);
	if (strchr("dDMx", letter))
		QD_HOOK(twin, touch_array, argument,
				new_site(twin,
						 letter == 'x' ? freed : qd_array_site(twin, QD_SITE_READ, argument, call)),
				small_number(twin, letter == 'D'));
	if (letter == 'M')
		QD_HOOK(twin, multiply_arrays, argument, LLVMGetOperand(call, position + 1));
	if (letter == 'o' || letter == 'a')
		QD_HOOK(twin, expect_array, argument,
				letter == 'o' ? obstacle_site(twin, call, QD_HAS_EFFECTS, QD_IS_NOT_FOLLOWED)
							  : small_number(twin, 0));
}

static void
hook_output(QdTwin *twin, LLVMValueRef call, const char *letters, unsigned position)
{
	LLVMValueRef argument = LLVMGetOperand(call, position);
	char letter = letters[position];
	QdLoopSite site = qd_memory_site(twin, QD_SITE_WRITE, argument, call);

	if (LLVMIsNull(argument))
		return;
	if (letter == 'w')
		qd_hook_access(twin, argument, size_argument(twin, call, letters), site);
	if (strchr("u48", letter))
		qd_hook_access(twin, argument, small_number(twin, letter == '8' ? 8 : 4), site);
	if (letter == 'i')
		QD_HOOK(twin, touch_array, argument,
				new_site(twin, qd_array_site(twin, QD_SITE_WRITE, argument, call)),
				small_number(twin, 0));
	if (letter == 'S')
		QD_HOOK(twin, touch_string, argument, LLVMConstInt(twin->all->int64, INT64_MAX, false),
				new_site(twin, site));
	if (letter == 'o' || letter == 'a')
		QD_HOOK(twin, fill_array, argument,
				new_site(twin, qd_array_site(twin, QD_SITE_WRITE, argument, call)),
				small_number(twin, letter == 'a'));
}

/* A function of the user's may have the name of one of the library's, and other arguments. */
static bool
fits(LLVMValueRef call, QdCallee callee)
{
	if (strlen(callee.arguments) > LLVMGetNumArgOperands(call) ||
		(callee.kind == QD_CALLEE_ALLOCATES && !qd_is_ir_pointer(call)))
		return false;
	for (unsigned i = 0; callee.arguments[i]; i++)
	{
		LLVMTypeKind kind = LLVMGetTypeKind(LLVMTypeOf(LLVMGetOperand(call, i)));

		if (callee.arguments[i] != '-' &&
			kind != (callee.arguments[i] == '#' ? LLVMIntegerTypeKind : LLVMPointerTypeKind))
			return false;
	}

	/* Only the format tells what sprintf does with a pointer. */
	if (callee.kind == QD_CALLEE_TAME && LLVMIsFunctionVarArg(LLVMGetCalledFunctionType(call)))
		for (unsigned i = strlen(callee.arguments); i < LLVMGetNumArgOperands(call); i++)
			if (qd_is_ir_pointer(LLVMGetOperand(call, i)))
				return false;
	return true;
}

/* Where code goes that is to run when the call has returned. */
static LLVMValueRef
after_call(LLVMValueRef call)
{
	return LLVMIsAInvokeInst(call) ? qd_after_phis(LLVMGetNormalDest(call))
								   : LLVMGetNextInstruction(call);
}

/* From the pointer to the end of its variable; or 0 if that is not known. */
static LLVMValueRef
extent_from(QdTwin *twin, LLVMValueRef pointer)
{
	LLVMBuilderRef builder = twin->all->builder;
	LLVMValueRef base = qd_base_of(pointer);

	if (!LLVMIsAAllocaInst(base) && !LLVMIsAGlobalVariable(base))
		return LLVMConstNull(twin->all->int64);
	return LLVMBuildSub(
		builder, qd_variable_size(twin, base),
		LLVMBuildSub(builder, qd_as_word(twin, pointer), qd_as_word(twin, base), ""), "");
}

/* A library may read through any pointer that it is given, and so use what a loop has left. */
static void
hook_loans(QdTwin *twin, LLVMValueRef call, LLVMValueRef obstacle)
{
	for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
	{
		LLVMValueRef argument = LLVMGetOperand(call, i);
		LLVMValueRef base = qd_base_of(argument);

		if (qd_is_ir_pointer(argument) && (!LLVMIsAConstant(base) || (LLVMIsAGlobalVariable(base) &&
																	  !LLVMIsGlobalConstant(base))))
			QD_HOOK(twin, lend, qd_as_word(twin, argument), extent_from(twin, argument), obstacle);
	}
}

static void
hook_library(QdTwin *twin, LLVMValueRef call, QdCallee callee)
{
	static const QdEffect effects[] = {[QD_CALLEE_PRINTS] = QD_PRINTS,
									   [QD_CALLEE_SCANS] = QD_READS_INPUT,
									   [QD_CALLEE_DRAWS] = QD_DRAWS,
									   [QD_CALLEE_STOPS] = QD_PRINTS};
	const char *letters = callee.arguments;

	if (callee.kind >= QD_CALLEE_PRINTS)
	{
		LLVMValueRef obstacle = obstacle_site(
			twin, call, callee.kind == QD_CALLEE_STOPS ? QD_LEAVES_EARLY : QD_HAS_EFFECTS,
			effects[callee.kind]);

		QD_HOOK(twin, obstruct, obstacle);
		if (callee.kind == QD_CALLEE_PRINTS && !*letters)
			hook_loans(twin, call, obstacle);
	}
	for (unsigned i = 0; letters[i]; i++)
		if (!strchr("-#", letters[i]))
			hook_input(twin, call, letters, i);
	if (LLVMIsACallBrInst(call))
		return;
	qd_hook_before(twin, after_call(call));
	for (unsigned i = 0; letters[i]; i++)
		if (!strchr("-#", letters[i]))
			hook_output(twin, call, letters, i);
	if (callee.kind == QD_CALLEE_ALLOCATES)
		QD_HOOK(twin, allocate, call);
	if (qd_calls_prefix(call, "posix_memalign"))
		QD_HOOK(twin, allocate_at, LLVMGetOperand(call, 0), call);
}

static LLVMAttributeRef
argument_attribute(LLVMValueRef call, unsigned position, const char *name)
{
	return LLVMGetCallSiteEnumAttribute(call, position + 1, qd_attribute_kind(name));
}

/* The call itself copies a struct that is passed by value. */
static void
hook_copied_arguments(QdTwin *twin, LLVMValueRef call)
{
	for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
	{
		LLVMAttributeRef copied = argument_attribute(call, i, "byval");
		LLVMValueRef argument = LLVMGetOperand(call, i);

		if (copied)
			qd_hook_access(twin, argument,
						   LLVMConstInt(twin->all->int64,
										LLVMStoreSizeOfType(twin->all->layout,
															LLVMGetTypeAttributeValue(copied)),
										false),
						   qd_memory_site(twin, QD_SITE_READ, argument, call));
	}
}

/* What happens in a system header is shown at the user's line that led there. */
static void
note_caller(QdTwin *twin, LLVMValueRef call)
{
	QdUserLine line = qd_user_line_of(call);

	if (line.line)
		LLVMSetVolatile(LLVMBuildStore(twin->all->builder,
									   new_site(twin, qd_new_site(twin, QD_SITE_CALL, line, NULL)),
									   qd_hook_variable(twin, "qd_loops_caller", twin->all->int32)),
						true);
}

static bool
must_be_last(LLVMValueRef call)
{
	return LLVMIsACallInst(call) && LLVMGetTailCallKind(call) == LLVMTailCallKindMustTail;
}

/* Only the run can tell whether the callee is traced. */
static void
hook_open_call(QdTwin *twin, LLVMValueRef call)
{
	LLVMValueRef obstacle = obstacle_site(twin, call, QD_HAS_EFFECTS, QD_IS_NOT_FOLLOWED);

	QD_HOOK(twin, call, qd_as_word(twin, LLVMGetCalledValue(call)), obstacle);
	if (must_be_last(call))
		return;
	qd_hook_before(twin, after_call(call));
	hook_loans(twin, call, obstacle);
}

/* The loop's test depends on the result, as in "i < size()". */
static void
hook_bound(QdTwin *twin, LLVMValueRef call)
{
	QdLoopSite site =
		qd_new_site(twin, QD_SITE_CALL, qd_user_line_of(call), qd_access_note(twin, call)->loop);

	qd_hook_before(twin, after_call(call));
	QD_HOOK(twin, bound, qd_as_word(twin, call), new_site(twin, site));
}

bool
qd_returns_twice(LLVMValueRef instruction)
{
	return LLVMIsACallInst(instruction) &&
		   LLVMGetCallSiteEnumAttribute(instruction, LLVMAttributeFunctionIndex,
										qd_attribute_kind("returns_twice"));
}

void
qd_hook_call(QdTwin *twin, LLVMValueRef call)
{
	QdCallee callee = qd_know_callee(call);
	LLVMValueRef target = LLVMGetCalledValue(call);

	if (qd_calls_prefix(call, "llvm.threadlocal"))
		QD_HOOK(twin, obstruct, obstacle_site(twin, call, QD_USES_THREAD_LOCAL, QD_PRINTS));
	if (callee.kind == QD_CALLEE_PURE)
		return;
	if (!qd_calls_prefix(call, "llvm."))
		note_caller(twin, call);
	hook_copied_arguments(twin, call);
	if (callee.kind != QD_CALLEE_UNKNOWN && fits(call, callee))
		hook_library(twin, call, callee);
	else if (LLVMIsAInlineAsm(target) || qd_calls_prefix(call, "llvm."))
		QD_HOOK(twin, obstruct, obstacle_site(twin, call, QD_HAS_EFFECTS, QD_IS_NOT_FOLLOWED));
	else if (!(qd_number_of(&twin->all->traits, target) & QD_IS_FINAL))
		hook_open_call(twin, call);
	if (qd_access_note(twin, call)->is_bound)
		hook_bound(twin, call);
	if (qd_returns_twice(call))
	{
		qd_hook_before(twin, after_call(call));
		QD_HOOK(twin, escape, qd_running_depth(twin, qd_block_of(&twin->forest, call)->loop),
				small_number(twin, 0));
	}
}
