/* Carries stamps across calls, in the runtime's qd_crossing, and finds out what a callee is. */
#include "trace/instrument/bodies.h"
#include "trace/instrument/origins.h"
#include "trace/instrument/stamping.h"

#define VARIADIC_LIST_BYTES 24
#define FIRST_STACK_WORD (QD_INTEGER_REGISTERS + QD_FLOATING_REGISTERS)

/* Intrinsics that take floating numbers and do no arithmetic, by a part of their names. */
static const char *const free_intrinsics[] = {
	".cvt", ".fpto", ".blendv", ".canonicalize", ".arithmetic.fence", ".convert."};
static const char *const deciding_intrinsics[] = {".movmsk", ".vtest", ".is.constant", ".expect"};

static LLVMValueRef
crossing_field(size_t offset)
{
	return qd_build_offset(
		qd_ir_global("qd_crossing", LLVMArrayType2(LLVMInt8Type(), sizeof(QdCrossing))), offset);
}

static LLVMValueRef
argument_cell(unsigned position, unsigned cell)
{
	return crossing_field(offsetof(QdCrossing, arguments) +
						  (cell * QD_MAX_ARGUMENTS + position) * sizeof(QdStamp));
}

static LLVMValueRef
result_cell(unsigned cell)
{
	return crossing_field(offsetof(QdCrossing, results) + cell * sizeof(QdStamp));
}

static unsigned
count_cells(LLVMValueRef value)
{
	return qd_cells_of(LLVMTypeOf(value))->count;
}

/* The size of the struct that this attribute passes by copy, or 0 without one. */
static uint64_t
copied_size(LLVMAttributeRef by_value)
{
	return by_value ? LLVMABISizeOfType(qd_ir.layout, LLVMGetTypeAttributeValue(by_value)) : 0;
}

static void
receive_variadic(void)
{
	LLVMValueRef list = LLVMBuildAlloca(
		qd_ir.builder, LLVMArrayType2(LLVMInt64Type(), VARIADIC_LIST_BYTES / 8), "");

	QD_BUILD_CALL(LLVMVoidType(), "llvm.va_start.p0", list);
	QD_BUILD_CALL(LLVMVoidType(), "qd_receive_variadic", list);
	QD_BUILD_CALL(LLVMVoidType(), "llvm.va_end.p0", list);
}

void
qd_receive_arguments(QdStamping *stamping)
{
	LLVMValueRef body = stamping->body;

	qd_build_after(body, body);
	if (LLVMIsFunctionVarArg(LLVMGlobalGetValueType(body)))
		receive_variadic();
	for (unsigned i = 0; i < LLVMCountParams(body); i++)
	{
		LLVMValueRef parameter = LLVMGetParam(body, i);
		LLVMValueRef *stamps = qd_new_stamps(stamping, parameter);
		uint64_t size =
			copied_size(LLVMGetEnumAttributeAtIndex(body, i + 1, qd_attribute_kind("byval")));

		if (size > 0)
			QD_BUILD_CALL(LLVMVoidType(), "qd_receive_copy", parameter, qd_int64(i),
						  qd_int64(size));
		for (unsigned cell = 0; cell < count_cells(parameter) && i < QD_MAX_ARGUMENTS; cell++)
			stamps[cell] = LLVMBuildLoad2(qd_ir.builder, qd_ir.stamp, argument_cell(i, cell), "");
	}
}

void
qd_stamp_return(QdStamping *stamping, LLVMValueRef instruction)
{
	LLVMValueRef previous = LLVMGetPreviousInstruction(instruction);

	if (LLVMGetNumOperands(instruction) == 0 ||
		(previous && LLVMIsACallInst(previous) &&
		 LLVMGetTailCallKind(previous) == LLVMTailCallKindMustTail))
		return;

	LLVMValueRef result = LLVMGetOperand(instruction, 0);

	for (unsigned cell = 0; cell < count_cells(result); cell++)
		LLVMBuildStore(qd_ir.builder, qd_stamp_of(stamping, result, cell), result_cell(cell));
}

static uint64_t
copied_argument_size(LLVMValueRef call, unsigned position)
{
	return copied_size(
		LLVMGetCallSiteEnumAttribute(call, position + 1, qd_attribute_kind("byval")));
}

/* Leaves the stamps of one of a variadic argument's words. */
static void
pass_word(QdStamping *stamping, LLVMValueRef argument, bool is_copied, uint64_t word,
		  uint64_t position)
{
	const QdStampCells *cells = qd_cells_of(LLVMTypeOf(argument));

	for (uint64_t half = 0; half < 2 && position < FIRST_STACK_WORD + QD_MAX_STACK_WORDS; half++)
	{
		uint64_t offset = 8 * word + 4 * half;
		LLVMValueRef stamp = qd_ir.no_stamp;

		for (unsigned cell = 0; cell < cells->count; cell++)
			if (cells->items[cell].offset == offset && !cells->items[cell].is_pointer)
				stamp = qd_stamp_of(stamping, argument, cell);
		if (is_copied)
			stamp = QD_BUILD_CALL(qd_ir.stamp, "qd_step_load", qd_build_offset(argument, offset));
		LLVMBuildStore(qd_ir.builder, stamp,
					   crossing_field(offsetof(QdCrossing, variadic) +
									  (2 * position + half) * sizeof(QdStamp)));
	}
}

/* Finds the register or the words of the stack that each argument takes, as the psABI says. */
static void
pass_variadic(QdStamping *stamping, LLVMValueRef call)
{
	unsigned named = LLVMCountParamTypes(LLVMGetCalledFunctionType(call));
	uint64_t integers = 0;
	uint64_t floats = 0;
	uint64_t stack_words = 0;

	for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
	{
		LLVMValueRef argument = LLVMGetOperand(call, i);
		LLVMTypeRef type = LLVMTypeOf(argument);
		uint64_t copied = copied_argument_size(call, i);
		uint64_t words = ((copied ? copied : LLVMABISizeOfType(qd_ir.layout, type)) + 7) / 8;
		bool is_in_memory = copied || type == LLVMX86FP80Type();
		uint64_t position;

		if (!is_in_memory && qd_is_floating_type(type) && floats < QD_FLOATING_REGISTERS)
		{
			position = QD_INTEGER_REGISTERS + floats++;
			words = 1;
		}
		else if (!is_in_memory && !qd_is_floating_type(type) &&
				 integers + words <= QD_INTEGER_REGISTERS)
			position = (integers += words) - words;
		else if (i < named)
			continue;
		else
		{
			stack_words += stack_words % 2 && LLVMABIAlignmentOfType(qd_ir.layout, type) > 8;
			position = FIRST_STACK_WORD + stack_words;
			stack_words += words;
		}
		for (uint64_t word = 0; word < QD_MIN(words, QD_MAX_STACK_WORDS) && i >= named; word++)
			pass_word(stamping, argument, copied > 0, word, position + word);
	}
	LLVMBuildStore(qd_ir.builder, qd_int64(QD_MIN(stack_words, QD_MAX_STACK_WORDS)),
				   crossing_field(offsetof(QdCrossing, stack_words)));
}

static unsigned
passed_count(LLVMValueRef call)
{
	return QD_MIN(LLVMGetNumArgOperands(call), QD_MAX_ARGUMENTS);
}

static void
pass_arguments(QdStamping *stamping, LLVMValueRef call)
{
	for (unsigned i = 0; i < passed_count(call); i++)
	{
		LLVMValueRef argument = LLVMGetOperand(call, i);

		for (unsigned cell = 0; cell < QD_MAX(count_cells(argument), 1); cell++)
			LLVMBuildStore(qd_ir.builder, qd_stamp_of(stamping, argument, cell),
						   argument_cell(i, cell));
		if (copied_argument_size(call, i) > 0)
			LLVMBuildStore(qd_ir.builder, argument,
						   crossing_field(offsetof(QdCrossing, originals) + i * sizeof(void *)));
	}
	if (LLVMIsFunctionVarArg(LLVMGetCalledFunctionType(call)))
		pass_variadic(stamping, call);
}

static void
receive_results(QdStamping *stamping, LLVMValueRef call)
{
	LLVMValueRef *stamps = qd_new_stamps(stamping, call);

	for (unsigned cell = 0; cell < count_cells(call); cell++)
		stamps[cell] = LLVMBuildLoad2(qd_ir.builder, qd_ir.stamp, result_cell(cell), "");
}

/* A QdCallSite. Without a name, the symbol gives it. */
static LLVMValueRef
add_call_site(LLVMValueRef instruction, const char *symbol, const char *name)
{
	LLVMValueRef null = LLVMConstNull(qd_ir.pointer);
	bool is_call = qd_is_call(instruction);
	LLVMValueRef fields[] = {
		qd_origin_constant(is_call ? qd_marked_origin(instruction) : 0),
		*symbol ? qd_add_text(symbol) : null, qd_add_text(name ? name : qd_demangle(symbol)),
		qd_int64(is_call ? passed_count(instruction) : 0),
		LLVMConstNull(
			LLVMArrayType2(LLVMInt8Type(), sizeof(QdCallSite) - offsetof(QdCallSite, target)))};

	return qd_add_struct("qd.call", fields, QD_LENGTH(fields), false);
}

void
qd_build_unsupported(LLVMValueRef instruction, const char *description)
{
	QD_BUILD_CALL(LLVMVoidType(), "qd_note_unsupported",
				  add_call_site(instruction, "", description));
}

static bool
has_floating_numbers(LLVMValueRef call)
{
	bool has_any = qd_is_floating_type(LLVMTypeOf(call));

	for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
		has_any |= qd_is_floating_type(LLVMTypeOf(LLVMGetOperand(call, i)));
	return has_any;
}

static bool
contains_any(const char *name, const char *const *parts, size_t count)
{
	while (count > 0 && !strstr(name, parts[count - 1]))
		count--;
	return count > 0;
}

/* One that is no floating operation. */
static void
stamp_intrinsic(QdStamping *stamping, LLVMValueRef call)
{
	const char *name = qd_callee_name(call);

	if (qd_starts_with(name, "llvm.memcpy") || qd_starts_with(name, "llvm.memmove") ||
		qd_starts_with(name, "llvm.memset"))
		qd_stamp_block_access(stamping, call);
	else if (qd_starts_with(name, "llvm.lifetime.start"))
	{
		if (LLVMIsAAllocaInst(LLVMGetOperand(call, 1)))
			qd_clear_variable(stamping, LLVMGetOperand(call, 1));
	}
	else if (!contains_any(name, deciding_intrinsics, QD_LENGTH(deciding_intrinsics)))
	{
		if (has_floating_numbers(call) &&
			!contains_any(name, free_intrinsics, QD_LENGTH(free_intrinsics)))
			qd_build_unsupported(call, name);
		qd_stamp_by_lane(stamping, call, LLVMGetNumArgOperands(call));
	}
}

/* Assembly with no instructions only keeps the optimiser from a value. */
static void
stamp_assembly(QdStamping *stamping, LLVMValueRef call)
{
	size_t length;
	const char *text = LLVMGetInlineAsmAsmString(LLVMGetCalledValue(call), &length);

	if (length > 0 && text[0] != '#' && has_floating_numbers(call))
		qd_build_unsupported(call, "inline assembly");
	qd_stamp_by_lane(stamping, call, LLVMGetNumArgOperands(call));
}

/* The name of the runtime's hook of this kind for the call, or NULL. */
static const char *
find_hook(QdStamping *stamping, const char *prefix, LLVMValueRef call)
{
	LLVMValueRef callee = qd_callee_of(call);

	if (!callee || !LLVMIsDeclaration(callee))
		return NULL;

	char *name = qd_format("%s%s", prefix, qd_ir_name(callee));

	if (qd_intern_string(&stamping->hooks->names, name, strlen(name)) < stamping->hooks->count)
		return name;
	qd_free(name);
	return NULL;
}

/* Calls a hook with the call's arguments, after its result if that is wanted and there is one. */
static void
build_hook(const char *name, LLVMValueRef call, bool takes_result)
{
	LLVMTypeRef type = LLVMTypeOf(call);
	QdIrValues arguments = {0};

	if (takes_result && type != LLVMVoidType() && LLVMABISizeOfType(qd_ir.layout, type) > 0)
		qd_push(&arguments, call);
	for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
		qd_push(&arguments, LLVMGetOperand(call, i));

	/* C expects a bool to fill its register. */
	for (size_t i = 0; i < arguments.count; i++)
		if (LLVMTypeOf(arguments.items[i]) == LLVMInt1Type())
			arguments.items[i] =
				LLVMBuildZExt(qd_ir.builder, arguments.items[i], LLVMInt32Type(), "");

	/* As if variadic, which also suits those that are not. */
	LLVMTypeRef any = LLVMFunctionType(LLVMVoidType(), NULL, 0, true);

	LLVMBuildCall2(qd_ir.builder, any, qd_ir_function(name, any), arguments.items, arguments.count,
				   "");
}

/* Tells whether the runtime has any hook for the call, and if so uses them. */
static bool
stamp_modelled_call(QdStamping *stamping, LLVMValueRef call)
{
	const char *before = find_hook(stamping, QD_BEFORE_PREFIX, call);
	const char *model = find_hook(stamping, QD_MODEL_PREFIX, call);
	const char *after = find_hook(stamping, QD_AFTER_PREFIX, call);

	if (!before && !model && !after)
		return false;

	LLVMValueRef site = add_call_site(call, qd_callee_name(call), NULL);
	LLVMValueRef current_site = crossing_field(offsetof(QdCrossing, site));

	LLVMBuildStore(qd_ir.builder, site, current_site);
	for (unsigned cell = 0; cell < count_cells(call); cell++)
		LLVMBuildStore(qd_ir.builder, qd_ir.no_stamp, result_cell(cell));
	if (before)
		build_hook(before, call, false);
	if (model)
		qd_set_callee(call, qd_ir_function(model, LLVMGetCalledFunctionType(call)));
	qd_build_after(call, stamping->body);
	if (after)
	{
		LLVMBuildStore(qd_ir.builder, site, current_site);
		build_hook(after, call, true);
	}

	/* A block's address owes nothing to data, and the callee may have run traced code. */
	if (LLVMTypeOf(call) != qd_ir.pointer)
		receive_results(stamping, call);
	return true;
}

/* Only as it runs will the callee show whether it is instrumented. */
static void
stamp_open_call(QdStamping *stamping, LLVMValueRef call, bool is_jump)
{
	LLVMValueRef target = LLVMGetCalledValue(call);
	LLVMValueRef site =
		add_call_site(call, LLVMIsAGlobalValue(target) ? qd_ir_name(target) : "", NULL);

	QD_BUILD_CALL(LLVMVoidType(), "qd_step_call", site, target);
	if (is_jump)
		return;
	qd_build_after(call, stamping->body);
	QD_BUILD_CALL(LLVMVoidType(), "qd_step_return", site, target, qd_int32(count_cells(call)));
	receive_results(stamping, call);
}

void
qd_stamp_call(QdStamping *stamping, LLVMValueRef call)
{
	LLVMValueRef callee = qd_callee_of(call);
	bool is_jump = LLVMIsACallInst(call) && LLVMGetTailCallKind(call) == LLVMTailCallKindMustTail;

	if (callee && qd_is_own_function(callee))
		return;
	if (callee && LLVMGetIntrinsicID(callee))
		return stamp_intrinsic(stamping, call);
	if (LLVMIsAInlineAsm(LLVMGetCalledValue(call)))
		return stamp_assembly(stamping, call);
	pass_arguments(stamping, call);
	if (!callee || !qd_is_traced_body(callee))
	{
		if (is_jump || !stamp_modelled_call(stamping, call))
			stamp_open_call(stamping, call, is_jump);
	}
	else if (!is_jump)
	{
		qd_build_after(call, stamping->body);
		receive_results(stamping, call);
	}
}
