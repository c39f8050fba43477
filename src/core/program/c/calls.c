/* Calls: to the program's own functions, and to the part of the C library that is understood. */
#include "core/program/c/compiler.h"
#include "core/program/mathlib.h"

#define PRINTING " printf fprintf puts fputs putchar putc fputc fflush perror "

static QdCValue
no_value(const QdCToken *at)
{
	return (QdCValue){qd_c_scalar_type(QD_UNTYPED), .token = at};
}

static const QdCType *
any_pointer(void)
{
	return qd_c_pointer_to(qd_c_scalar_type(QD_UNTYPED));
}

static _Noreturn void
fail_count(QdCCompiler *compiler, const QdCToken *name, size_t count)
{
	qd_c_invalid(compiler, name, "Compare the call with the function's definition.",
				 "function \"%s\" takes %zu argument%s", name->text, count, count == 1 ? "" : "s");
}

/* arguments: "(" [ assignment { "," assignment } ] ")" */
static QdCValue *
arguments(QdCCompiler *compiler, const QdCToken *name, const QdCType *const *types, size_t count)
{
	QdCValue *values = QD_ZEROED(QdCValue, QD_MAX(count, 3));

	for (size_t i = 0; i < count; i++)
	{
		if (qd_c_is(compiler->token, ")"))
			fail_count(compiler, name, count);
		if (i > 0)
			qd_c_expect(compiler, ",");
		values[i] = qd_c_convert(compiler, qd_c_assignment(compiler), types[i]);
	}
	if (count == 0 ? !qd_c_is(compiler->token, ")") : qd_c_is(compiler->token, ","))
		fail_count(compiler, name, count);
	qd_c_expect(compiler, ")");
	return values;
}

static QdCValue
call_function(QdCCompiler *compiler, const QdCToken *name, const QdCFunction *function)
{
	size_t count = function->parameters.count;
	QdCValue *values = arguments(compiler, name, function->parameters.items, count);
	QdOperand *operands = QD_NEW(QdOperand, count);
	QdCValue result = {function->result, qd_c_temporary(compiler), .token = name};

	for (size_t i = 0; i < count; i++)
	{
		operands[i] = values[i].operand;
		qd_c_use_as_number(compiler, values[i]);
	}
	qd_emit_listed(compiler->program,
				   (QdInstruction){QD_DO_CALL, .target = result.operand, .number = function->number,
								   .place = {compiler->text->source, name->at}},
				   operands, count);
	qd_free(values);
	qd_free(operands);
	return result;
}

static QdCValue
call_math(QdCCompiler *compiler, const QdCToken *name, uint32_t number, const QdCType *type)
{
	const QdMathFunction *function = &qd_math_functions[number];
	const QdCType *result_type = function->gives_truth ? qd_c_scalar_type(QD_INT32) : type;
	QdCValue *values = arguments(compiler, name, (const QdCType *[]){type, type, type},
								 QD_MIN(function->arity, 3));
	QdCValue result;

	if (qd_c_is_constant(values[0]) && qd_c_is_constant(values[1]) && qd_c_is_constant(values[2]))
	{
		QdValue constants[3];

		for (int i = 0; i < 3; i++)
			constants[i] = qd_c_constant_value(compiler, values[i].operand);
		result = qd_c_constant(compiler, qd_known_math(function, constants), result_type, name);
	}
	else
		result =
			qd_c_emit_value(compiler,
							(QdInstruction){QD_DO_MATH, .a = values[0].operand, values[1].operand,
											values[2].operand, .number = number},
							result_type, name);
	result.is_truth = function->gives_truth;
	qd_free(values);
	return function->gives_truth ? result : qd_c_rounded(compiler, result, type);
}

static bool
may_have_effects(QdCCompiler *compiler, const QdCToken *start, const QdCToken *end)
{
	for (const QdCToken *token = start; token < end; token++)
	{
		const QdCDeclaration *declaration = compiler->unit->by_name[token->id];

		qd_tick((size_t) (end - token));
		if (qd_c_is_among(token, QD_C_SIDE_EFFECTS) || (declaration && declaration->body))
			return true;
	}
	return false;
}

/* Of a call that does nothing here, runs only the arguments that may change something. */
static QdCValue
ignore_call(QdCCompiler *compiler, const QdCToken *name)
{
	const QdCToken *close = name + 1 + name[1].span;

	while (compiler->token < close)
	{
		const QdCToken *end = compiler->token;

		while (end < close && !qd_c_is(end, ","))
			end = qd_c_step_over(end);
		if (may_have_effects(compiler, compiler->token, end))
			qd_c_assignment(compiler);
		compiler->token = end + 1;
	}
	compiler->token = close + 1;
	return no_value(name);
}

static QdCValue
call_assert(QdCCompiler *compiler, const QdCToken *name)
{
	if (compiler->text->asserts_are_off)
	{
		compiler->token = qd_c_step_over(name + 1);
		return no_value(name);
	}

	uint32_t on_failure = qd_c_jump_unless(compiler, qd_c_expression(compiler), name);
	uint32_t on_success = qd_c_jump(compiler, 0, name);

	qd_c_expect(compiler, ")");
	qd_c_land(compiler, on_failure);
	qd_c_emit(compiler, (QdInstruction){.action = QD_DO_CANCEL}, name);
	qd_c_land(compiler, on_success);
	return no_value(name);
}

static QdCValue
call_allocator(QdCCompiler *compiler, const QdCToken *name)
{
	const QdCType *size = qd_c_scalar_type(QD_UINT64);
	bool clears = qd_c_is(name, "calloc");
	size_t arity = qd_c_is_among(name, " malloc alloca ") ? 1 : 2;
	QdCValue *values = arguments(compiler, name, (const QdCType *[]){size, size}, arity);
	uint32_t info = qd_c_array_info(
		compiler, (QdArrayInfo){"the allocated memory", .starts_zero = clears, .is_heap = true});
	QdOperand count =
		clears ? values[0].operand : qd_c_integer(compiler, 1, QD_UINT64, name).operand;

	return qd_c_emit_value(
		compiler,
		(QdInstruction){QD_DO_ALLOCATE, .a = count, values[arity - 1].operand, .number = info},
		any_pointer(), name);
}

static QdCValue
call_on_memory(QdCCompiler *compiler, const QdCToken *name, QdAction action)
{
	const QdCType *types[] = {any_pointer(),
							  action == QD_DO_FILL ? qd_c_scalar_type(QD_INT32) : any_pointer(),
							  qd_c_scalar_type(QD_UINT64)};
	QdCValue *values = arguments(compiler, name, types, action == QD_DO_FREE ? 1 : 3);

	qd_c_emit(compiler,
			  (QdInstruction){action, .a = values[0].operand, values[1].operand, values[2].operand,
							  .name = action == QD_DO_COPY ? NULL : values[0].name},
			  name);
	return action == QD_DO_FREE ? no_value(name) : values[0];
}

static QdCValue
call_library(QdCCompiler *compiler, const QdCToken *name)
{
	bool is_float;
	int math = qd_find_math_function(name->text, &is_float);

	if (math >= 0)
		return call_math(compiler, name, math, qd_c_scalar_type(is_float ? QD_FLOAT : QD_DOUBLE));
	if (qd_c_is_among(name, PRINTING))
		return ignore_call(compiler, name);
	if (qd_c_is(name, "assert"))
		return call_assert(compiler, name);
	if (qd_c_is_among(name, " malloc calloc aligned_alloc alloca "))
		return call_allocator(compiler, name);
	if (qd_c_is_among(name, " memcpy memmove "))
		return call_on_memory(compiler, name, QD_DO_COPY);
	if (qd_c_is_among(name, " memset free "))
		return call_on_memory(compiler, name, qd_c_is(name, "free") ? QD_DO_FREE : QD_DO_FILL);
	if (qd_c_is_among(name, " abs labs llabs "))
	{
		const QdCType *type = qd_c_scalar_type(qd_c_is(name, "abs") ? QD_INT32 : QD_INT64);
		QdCValue value = *arguments(compiler, name, &type, 1);

		return qd_c_operate(compiler, QD_ABS, value, value, name);
	}
	if (qd_c_is_among(name, " abort exit _Exit quick_exit "))
	{
		compiler->token = qd_c_step_over(name + 1);
		qd_c_emit(compiler, (QdInstruction){.action = QD_DO_CANCEL}, name);
		return no_value(name);
	}
	qd_c_refuse_if_unsupported(compiler, name);
	qd_c_refuse(
		compiler, name, qd_format("function \"%s\"", qd_excerpt(name->text, strlen(name->text))),
		"Define it in the source, or pass what it gives as an argument. Of the library, math.h, "
		"malloc, calloc, free, memcpy, memmove, memset, abs, assert, abort and exit work, and "
		"printing is ignored.");
}

/* call: NAME arguments */
QdCValue
qd_c_call(QdCCompiler *compiler)
{
	const QdCToken *name = compiler->token;
	const QdCSymbol *symbol = qd_c_find(compiler, name);

	if (symbol && !symbol->function)
		qd_c_invalid(compiler, name, "An element is written A[i][j].", "\"%s\" is not a function",
					 name->text);
	compiler->token += 2;
	return symbol ? call_function(compiler, name, symbol->function) : call_library(compiler, name);
}
