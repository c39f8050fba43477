/*
 * Calls of functions that are written in C. A struct is passed as its address, and the callee
 * copies it. One that is returned goes to an object of the caller's, whose address is a last
 * argument.
 */
#include "core/program/c/compiler.h"

typedef QD_VECTOR(QdCValue) Values;

static _Noreturn void
fail_count(QdCCompiler *compiler, const QdCToken *name, size_t count)
{
	qd_c_invalid(compiler, name, "Compare the call with the function's definition.",
				 "function \"%s\" takes %zu argument%s", qd_c_shown(name), count,
				 count == 1 ? "" : "s");
}

/* Reads as many arguments as there are types, and stops at the comma or bracket after them. */
static void
leading_arguments(QdCCompiler *compiler, const QdCToken *name, const QdType *const *types,
				  size_t count, QdCValue *values)
{
	qd_c_expect(compiler, "(");
	for (size_t i = 0; i < count; i++)
	{
		if (qd_c_is(compiler->token, ")"))
			fail_count(compiler, name, count);
		if (i > 0)
			qd_c_expect(compiler, ",");
		values[i] = qd_c_assignment(compiler);
		values[i] = types[i] ? qd_c_convert(compiler, values[i], types[i])
							 : qd_c_rvalue(compiler, values[i]);
	}
}

static bool
has_more_arguments(const QdCCompiler *compiler, size_t so_far)
{
	return so_far == 0 ? !qd_c_is(compiler->token, ")") : qd_c_is(compiler->token, ",");
}

/* arguments: "(" [ assignment { "," assignment } ] ")". A type that is NULL takes any. */
void
qd_c_arguments(QdCCompiler *compiler, const QdCToken *name, const QdType *const *types,
			   size_t count, QdCValue *values)
{
	leading_arguments(compiler, name, types, count, values);
	if (has_more_arguments(compiler, count))
		fail_count(compiler, name, count);
	qd_c_expect(compiler, ")");
}

/* As C passes an argument that no parameter gives a type. */
static QdCValue
promoted(QdCCompiler *compiler, QdCValue value)
{
	value = qd_c_rvalue(compiler, value);
	if (value.type->kind != QD_TYPE_NUMBER)
		return value;
	return qd_c_convert(compiler, value,
						qd_c_common_type(value.type, qd_is_floating(value.type->scalar)
														 ? qd_c_scalar_type(QD_DOUBLE)
														 : value.type));
}

static QdOperand
operand_to_pass(QdCCompiler *compiler, QdCValue value)
{
	if (value.type->kind != QD_TYPE_STRUCT)
	{
		qd_c_use_as_number(compiler, value);
		return value.operand;
	}
	if (value.home != QD_C_IN_MEMORY)
	{
		QdCValue object =
			qd_c_local_object(compiler, value.type, "the argument", false, value.token);

		qd_c_assign(compiler, object, value);
		value = object;
	}
	return qd_c_address(compiler, value, value.token).operand;
}

/* The number of the function that a pointer is known to point to, or 0. */
static uint32_t
known_callee(const QdCCompiler *compiler, QdCValue pointer)
{
	QdValue known =
		qd_c_is_constant(pointer) ? qd_c_constant_value(compiler, pointer.operand) : QD_NO_VALUE;
	uint32_t number = (uint32_t) known.address.offset;
	bool is_function = known.kind == QD_POINTER && known.address.object == QD_FUNCTIONS &&
					   number - 1 < compiler->functions.count;

	return is_function &&
				   &compiler->functions.items[number - 1]->signature->type == pointer.type->of
			   ? number
			   : 0;
}

static QdCValue
emit_call(QdCCompiler *compiler, QdCValue pointer, const QdCValue *arguments, size_t count)
{
	const QdType *result_type = pointer.type->of->of;
	const QdCToken *at = pointer.token;
	const QdType **types = QD_NEW(const QdType *, count);
	QdOperand *operands = QD_NEW(QdOperand, count + 1);
	QdInstruction call = {.action = QD_DO_CALL,
						  .number = known_callee(compiler, pointer),
						  .place = qd_c_place(compiler, at)};
	QdCValue result = {.type = result_type, .token = at};

	for (size_t i = 0; i < count; qd_tick(++i))
	{
		types[i] = arguments[i].type;
		operands[i] = operand_to_pass(compiler, arguments[i]);
	}
	if (call.number == 0)
	{
		call.action = QD_DO_CALL_INDIRECT;
		call.a = pointer.operand;
		call.name = pointer.name;
		call.number = qd_c_signature_number(compiler, result_type, types, count);
	}
	result.operand = call.target = qd_c_temporary(compiler);
	if (result_type->kind == QD_TYPE_STRUCT)
	{
		result = qd_c_local_object(compiler, result_type, "the returned value", false, at);
		operands[count++] = result.operand;
	}
	qd_emit_listed(compiler->program, call, operands, count);
	qd_free(types);
	qd_free(operands);
	return result;
}

QdCValue
qd_c_call(QdCCompiler *compiler, QdCValue callee)
{
	const QdCToken *at = callee.token;
	QdCValue pointer = qd_c_rvalue(compiler, callee);

	if (pointer.type->kind != QD_TYPE_POINTER || pointer.type->of->kind != QD_TYPE_FUNCTION)
		qd_c_invalid(compiler, at, "An element is written A[i][j].", "%s is not a function",
					 callee.name ? qd_format("\"%s\"", callee.name) : "this");

	const QdCSignature *signature = qd_c_signature(compiler, pointer.type->of);
	size_t count = signature->parameters.count;
	Values arguments = {0};

	qd_reserve(&arguments, count + 1);
	leading_arguments(compiler, at, signature->parameters.items, count, arguments.items);
	for (arguments.count = count; has_more_arguments(compiler, arguments.count);)
	{
		if (!signature->is_variadic)
			fail_count(compiler, at, count);
		compiler->token += arguments.count > 0;

		QdCValue argument = promoted(compiler, qd_c_assignment(compiler));

		qd_push(&arguments, argument);
	}
	qd_c_expect(compiler, ")");

	/* Nothing can read what "..." stands for. Only a pointer without a prototype passes it on. */
	if (count == 0 && known_callee(compiler, pointer) == 0)
		count = arguments.count;
	pointer.token = at;

	QdCValue result = emit_call(compiler, pointer, arguments.items, count);

	qd_free(arguments.items);
	return result;
}

QdCValue
qd_c_call_library(QdCCompiler *compiler, const char *function, const QdCValue *arguments,
				  const QdCToken *at)
{
	QdCToken name = qd_c_make_token(&compiler->unit->text, QD_C_NAME, function, at->at);
	QdCValue callee = qd_c_find_at_file_scope(compiler, &name)->value;
	const QdCSignature *signature = qd_c_signature(compiler, callee.type);
	size_t count = signature->parameters.count;
	QdCValue *converted = QD_NEW(QdCValue, count);

	for (size_t i = 0; i < count; i++)
		converted[i] = qd_c_convert(compiler, arguments[i], signature->parameters.items[i]);
	callee.token = at;
	return emit_call(compiler, qd_c_rvalue(compiler, callee), converted, count);
}

typedef struct Prototype
{
	const QdCName *name;
	const QdType *result;
} Prototype;

static void
read_prototype(QdCCompiler *compiler, void *context)
{
	Prototype *prototype = context;
	const QdType *type = qd_c_declared_type(compiler, prototype->name);

	if (type->kind == QD_TYPE_FUNCTION)
		prototype->result = type->of;
}

static bool
has_text_argument(const QdCToken *open)
{
	for (const QdCToken *token = open + 1; token < open + open->span; qd_poll())
	{
		if (token->kind == QD_C_STRING)
			return true;
		token = qd_c_next_of(token, " , ") + 1;
	}
	return false;
}

/* The value is never used. It has the declared type, so that what surrounds it compiles. */
QdCValue
qd_c_call_undefined(QdCCompiler *compiler, const QdCToken *name)
{
	Prototype prototype = {.name = qd_c_look_up(compiler->unit, name, false),
						   .result = qd_c_scalar_type(QD_INT32)};
	const char *hint = "Add the file that defines it, or a definition that stands in for it.";
	const QdCToken *open = compiler->token;

	if (prototype.name && prototype.name->kind == QD_C_FUNCTION)
		qd_c_try(compiler, read_prototype, &prototype, true);
	else
		hint = qd_c_unknown_name_hint(compiler, hint);

	QdFailure failure = {.kind = QD_UNSUPPORTED,
						 .message = qd_format("function \"%s\" is not defined", qd_c_shown(name)),
						 .hint = hint,
						 .place = qd_c_place(compiler, name),
						 .reports_error =
							 name == compiler->body.discarded && has_text_argument(open)};

	if (compiler->at_file_scope)
		qd_c_raise(compiler, &failure);
	qd_c_defer(compiler, &failure);
	compiler->token = qd_c_step_over(compiler->token);

	QdCValue value =
		qd_c_constant(compiler, qd_zero_of(prototype.result->scalar), prototype.result, name);

	if (prototype.result->kind == QD_TYPE_STRUCT)
		value.home = QD_C_IN_MEMORY;
	return value;
}
