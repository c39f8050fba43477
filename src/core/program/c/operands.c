/* The expressions that bind tighter than any binary operator. */
#include "core/program/c/compiler.h"

static QdCValue
variable(QdCCompiler *compiler)
{
	const QdCToken *name = compiler->token++;
	const QdCSymbol *symbol = qd_c_find(compiler, name);

	if (!symbol && name[1].kind == QD_C_NAME)
	{
		compiler->token = name;
		qd_c_specifiers(compiler);
	}
	if (!symbol || symbol->is_type)
		qd_c_invalid(compiler, name, "Headers are not read, so declare it in the source itself.",
					 "\"%s\" is not a declared variable",
					 qd_excerpt(name->text, strlen(name->text)));
	if (symbol->function)
		qd_c_refuse(compiler, name, "a function pointer", "Call the function by its name.");

	QdCValue value = symbol->value;

	value.token = name;
	return value;
}

/* primary: literal | NAME | call | "(" expression ")" */
static QdCValue
primary(QdCCompiler *compiler)
{
	const QdCToken *token = compiler->token;

	if (token->kind == QD_C_NUMBER || token->kind == QD_C_CHARACTER || token->kind == QD_C_STRING)
		return qd_c_literal(compiler);
	if (token->kind == QD_C_NAME && !qd_c_is_keyword(token))
		return qd_c_is(token + 1, "(") ? qd_c_call(compiler) : variable(compiler);
	if (!qd_c_accept(compiler, "("))
		qd_c_fail_expected(compiler, "an expression");
	if (qd_c_is(compiler->token, "{"))
		qd_c_refuse(compiler, token, "a statement expression", "Write it as a function.");

	QdCValue value = qd_c_expression(compiler);

	qd_c_expect(compiler, ")");
	return value;
}

static QdCValue
increment(QdCCompiler *compiler, QdCValue target, const QdCToken *op, bool keeps_old)
{
	QdCValue old = qd_c_rvalue(compiler, target);

	if (keeps_old && target.home == QD_C_IN_REGISTER)
		old = qd_c_emit_value(compiler,
							  (QdInstruction){QD_DO_MOVE, .a = old.operand, .name = old.name},
							  old.type, op);

	QdCValue changed = qd_c_assign(compiler, target,
								   qd_c_operate(compiler, qd_c_is(op, "++") ? QD_ADD : QD_SUBTRACT,
												old, qd_c_integer(compiler, 1, QD_INT32, op), op));

	return keeps_old ? old : changed;
}

/* postfix: primary { "[" expression "]" | "++" | "--" } */
static QdCValue
postfix(QdCCompiler *compiler)
{
	const QdCToken *start = compiler->token;
	bool is_statement = start == compiler->body.discarded;
	QdCValue value = primary(compiler);

	for (;;)
	{
		const QdCToken *token = compiler->token;

		if (qd_c_accept(compiler, "["))
		{
			QdCValue index = qd_c_expression(compiler);

			qd_c_expect(compiler, "]");
			value = qd_c_is_integer(value.type) && index.type->of
						? qd_c_element(compiler, index, value, start)
						: qd_c_element(compiler, value, index, start);
		}
		else if (qd_c_accept(compiler, "++") || qd_c_accept(compiler, "--"))
			value = increment(compiler, value, token,
							  !is_statement || !qd_c_is_among(token + 1, " ; , ) "));
		else
			return value;
	}
}

static bool
at_type_name(QdCCompiler *compiler)
{
	return qd_c_is(compiler->token, "(") && qd_c_starts_type(compiler, compiler->token + 1);
}

/* sizeof: "sizeof" ( type name | unary ) */
static QdCValue
size_of(QdCCompiler *compiler, const QdCToken *at)
{
	uint32_t start = qd_next_position(compiler->program);
	const QdCType *type;

	if (at_type_name(compiler))
		type = qd_c_type_name(compiler);
	else if (compiler->token[qd_c_is(compiler->token, "(")].kind == QD_C_STRING)
		qd_c_refuse(compiler, at, "the size of a string", "Write the number.");
	else
	{
		type = qd_c_unary(compiler).type;
		qd_c_drop_code(compiler, start);
	}

	QdCValue cells = {qd_c_scalar_type(QD_UINT64), qd_c_cells(compiler, type, at), .token = at};

	return qd_c_operate(compiler, QD_MULTIPLY, cells,
						qd_c_integer(compiler, qd_cell_size(qd_c_cell_type(type)), QD_UINT64, at),
						at);
}

static QdCValue
prefixed(QdCCompiler *compiler, const QdCToken *op)
{
	QdCValue value = qd_c_unary(compiler);

	if (qd_c_is(op, "&"))
		return qd_c_address(compiler, value, op);
	if (qd_c_is_among(op, " ++ -- "))
		return increment(compiler, value, op, false);
	if (qd_c_is(op, "*"))
		return qd_c_element(compiler, value,
							(QdCValue){qd_c_scalar_type(QD_INT32), QD_ZERO, .token = op}, op);
	if (qd_c_is(op, "!"))
		return qd_c_compare_with_zero(compiler, QD_EQUAL, value, op);
	if (qd_c_is(op, "~"))
		return qd_c_operate(compiler, QD_XOR, value, qd_c_integer(compiler, -1, QD_INT32, op), op);
	if (qd_c_is(op, "-"))
		return qd_c_operate(compiler, QD_NEGATE, value, value, op);
	return qd_c_convert(compiler, value, qd_c_common_type(value.type, value.type));
}

/* Older code casts to char * where it means void *, for free and memcpy. */
static QdCValue
cast(QdCCompiler *compiler, QdCValue value, const QdCType *type)
{
	bool is_to_bytes =
		type->kind == QD_C_POINTER && (type->of->scalar == QD_INT8 || type->of->scalar == QD_UINT8);

	if (is_to_bytes && value.type->of && value.type->of->kind != QD_C_VOID &&
		value.type->of->scalar != type->of->scalar)
		type = qd_c_pointer_to(qd_c_scalar_type(QD_UNTYPED));
	return qd_c_convert(compiler, value, type);
}

/*
 * unary: ( "+" | "-" | "!" | "~" | "*" | "&" | "++" | "--" | type name ) unary | sizeof | postfix
 */
QdCValue
qd_c_unary(QdCCompiler *compiler)
{
	const QdCToken *token = compiler->token;
	QdCValue value;

	qd_c_descend(compiler);
	if (qd_c_is_among(token, " + - ! ~ * & ++ -- "))
		value = prefixed(compiler, compiler->token++);
	else if (qd_c_accept(compiler, "sizeof"))
		value = size_of(compiler, token);
	else if (at_type_name(compiler))
	{
		const QdCType *type = qd_c_type_name(compiler);

		value = cast(compiler, qd_c_unary(compiler), type);
	}
	else
		value = postfix(compiler);
	qd_c_ascend(compiler);
	return value;
}
