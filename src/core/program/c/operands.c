/* The expressions that bind tighter than any binary operator. */
#include "core/program/c/compiler.h"

/* A name that the program has not declared, and that the compiler knows by itself. */
static QdCValue
predeclared(QdCCompiler *compiler, const QdCToken *name)
{
	const QdCFunction *function = compiler->body.function;
	const QdCName *prototype = qd_c_look_up(compiler->unit, name, false);
	QdBuffer bytes = {0};

	if (qd_c_is(name, "_Complex_I"))
		return qd_c_make_imaginary(
			compiler, qd_c_constant(compiler, qd_real_value(1), qd_c_scalar_type(QD_FLOAT), name));
	if (function && qd_c_is_among(name, " __func__ __FUNCTION__ __PRETTY_FUNCTION__ "))
	{
		qd_append(&bytes, function->declaration->name->text);
		qd_push(&bytes, '\0');
		return qd_c_string_object(compiler, bytes, name);
	}
	if (prototype && prototype->kind == QD_C_FUNCTION)
		qd_c_fail(compiler, name, QD_UNSUPPORTED, "Add the file that defines it.",
				  "function \"%s\" is not defined", qd_c_shown(name));
	if (name[1].kind == QD_C_NAME || qd_c_is(name, "__qdet_include"))
	{
		compiler->token = name;
		if (qd_c_is(name, "__qdet_include"))
			qd_c_fail_expected(compiler, "an expression");
		qd_c_specifiers(compiler);
	}
	qd_c_fail(compiler, name,
			  compiler->unit->text.skipped_header ? QD_UNSUPPORTED : QD_MALFORMED_TEXT,
			  qd_c_unknown_name_hint(compiler, "Check its spelling, or declare it."),
			  "\"%s\" is not a declared variable", qd_c_shown(name));
}

/* Functions that the compiler knows itself give way only to the program's own definitions. */
static bool
is_defined_by_program(QdCCompiler *compiler, const QdCToken *name)
{
	const QdCName *own = qd_c_look_up_own(compiler->unit, name, false);

	return qd_c_find_local(compiler, name) ||
		   (own && (own->kind != QD_C_FUNCTION || own->strength == QD_C_DEFINED));
}

static QdCValue
named(QdCCompiler *compiler)
{
	const QdCToken *name = compiler->token++;
	bool is_called = qd_c_is(compiler->token, "(");
	QdCValue value = {0};

	if (is_called && !is_defined_by_program(compiler, name))
		value = qd_c_call_builtin(compiler, name);
	if (value.type)
		return value;

	const QdCSymbol *symbol = qd_c_find(compiler, name);

	if (!symbol)
		return is_called ? qd_c_call_undefined(compiler, name) : predeclared(compiler, name);
	if (symbol->kind == QD_C_TYPE)
		qd_c_invalid(compiler, name, "A declaration must start a statement.",
					 "\"%s\" is a type, and no variable", name->text);
	value = symbol->value;
	value.token = name;
	return value;
}

/* primary: literal | NAME | "(" expression ")" | "(" block ")" */
static QdCValue
primary(QdCCompiler *compiler)
{
	const QdCToken *token = compiler->token;

	if (token->kind == QD_C_NUMBER || token->kind == QD_C_CHARACTER || token->kind == QD_C_STRING)
		return qd_c_literal(compiler);
	if (qd_c_is_identifier(token) && !qd_c_is(token, QD_C_PRAGMA))
		return named(compiler);
	if (!qd_c_accept(compiler, "("))
		qd_c_fail_expected(compiler, "an expression");

	QdCValue value = qd_c_is(compiler->token, "{") ? qd_c_statement_expression(compiler)
												   : qd_c_expression(compiler);

	qd_c_expect(compiler, ")");
	return value;
}

static QdCValue
increment(QdCCompiler *compiler, QdCValue target, const QdCToken *op, bool keeps_old)
{
	QdCValue old = qd_c_rvalue(compiler, target);

	compiler->body.side_effects++;
	if (keeps_old && target.home == QD_C_IN_REGISTER)
		old = qd_c_emit_value(
			compiler, (QdInstruction){.action = QD_DO_MOVE, .a = old.operand, .name = old.name},
			old.type, op);

	QdCValue changed = qd_c_assign(compiler, target,
								   qd_c_operate(compiler, qd_c_is(op, "++") ? QD_ADD : QD_SUBTRACT,
												old, qd_c_integer(compiler, 1, QD_INT32, op), op));

	return keeps_old ? old : changed;
}

/* Under &, as in &a[n][0], an index may be just past the end. */
static QdCValue
subscript(QdCCompiler *compiler, QdCValue base, const QdCToken *start)
{
	QdCValue index = qd_c_expression(compiler);
	QdCValue element = qd_is_integer_type(base.type) && index.type->of
						   ? qd_c_element(compiler, index, base, start)
						   : qd_c_element(compiler, base, index, start);

	qd_c_expect(compiler, "]");
	if (element.type->kind == QD_TYPE_ARRAY && qd_c_is(start - 1, "&"))
		element.extent = QD_ZERO;
	return element;
}

/* postfixes: { "[" expression "]" | arguments | ( "." | "->" ) NAME | "++" | "--" } */
static QdCValue
postfixes(QdCCompiler *compiler, QdCValue value, const QdCToken *start, bool is_discarded)
{
	for (const QdCToken *token = compiler->token; token->kind == QD_C_SYMBOL;
		 token = compiler->token)
	{
		if (qd_c_accept(compiler, "["))
			value = subscript(compiler, value, start);
		else if (qd_c_is(token, "("))
			value = qd_c_call(compiler, value);
		else if (qd_c_accept(compiler, ".") || qd_c_accept(compiler, "->"))
		{
			const QdCToken *name = qd_c_expect_name(compiler, "a member's name");

			if (qd_c_is(token, "->"))
			{
				value = qd_c_dereference(compiler, value, start);
				qd_c_open_last_member(compiler, value.type, name);
			}
			value = qd_c_member(compiler, value, name);
		}
		else if (qd_c_accept(compiler, "++") || qd_c_accept(compiler, "--"))
			value = increment(compiler, value, token,
							  !is_discarded || !qd_c_is_among(token + 1, " ; , ) "));
		else
			break;
		qd_poll();
	}
	return value;
}

/* Whether a type in brackets follows, and does not start a compound literal. */
static bool
at_cast(QdCCompiler *compiler)
{
	const QdCToken *open = compiler->token;

	return qd_c_is(open, "(") && qd_c_starts_type(compiler, open + 1) &&
		   !qd_c_is(qd_c_step_over(open), "{");
}

/* postfix: ( primary | "(" type name ")" initialiser ) postfixes */
static QdCValue
postfix(QdCCompiler *compiler)
{
	const QdCToken *start = compiler->token;
	bool is_discarded = start == compiler->body.discarded;
	QdCValue value = qd_c_is(start, "(") && qd_c_starts_type(compiler, start + 1)
						 ? qd_c_compound_literal(compiler, qd_c_bracketed_type_name(compiler))
						 : primary(compiler);

	return postfixes(compiler, value, start, is_discarded);
}

/* size: ( "sizeof" | "_Alignof" ) ( "(" type name ")" | unary ) */
static QdCValue
size_or_alignment(QdCCompiler *compiler, const QdCToken *keyword)
{
	uint32_t start = qd_next_position(compiler->program);
	const QdType *type =
		at_cast(compiler) ? qd_c_bracketed_type_name(compiler) : qd_c_unary(compiler).type;
	QdOperand size = qd_c_size_of(compiler, type, keyword);

	/* C evaluates the operand only if it is a variable-length array. */
	if (!qd_is_register(size))
		qd_c_drop_code(compiler, start);
	if (!qd_c_is(keyword, "sizeof"))
		return qd_c_integer(compiler, type->alignment, QD_UINT64, keyword);
	return (QdCValue){.type = qd_c_scalar_type(QD_UINT64), .operand = size, .token = keyword};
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
		return qd_c_dereference(compiler, value, op);
	if (qd_c_is(op, "!"))
		return qd_c_compare_with_zero(compiler, QD_EQUAL, value, op);
	if (qd_c_is(op, "~"))
		return qd_c_operate(compiler, QD_XOR, value, qd_c_integer(compiler, -1, QD_INT32, op), op);
	if (qd_c_is(op, "-"))
		return qd_c_operate(compiler, QD_NEGATE, value, value, op);
	if (qd_c_is(op, "+"))
		return qd_c_convert(compiler, value, qd_c_common_type(value.type, value.type));
	return qd_c_complex_part(compiler, value, qd_c_is(op, "__imag__"));
}

/*
 * unary: ( "+" | "-" | "!" | "~" | "*" | "&" | "++" | "--" | "(" type name ")" ) unary
 *      | size | postfix
 */
QdCValue
qd_c_unary(QdCCompiler *compiler)
{
	const QdCToken *token = compiler->token;
	QdCValue value;

	qd_c_descend(compiler);
	if (qd_c_is_among(token, " + - ! ~ * & ++ -- __real__ __imag__ "))
		value = prefixed(compiler, compiler->token++);
	else if (qd_c_is_among(token, " sizeof _Alignof __alignof__ "))
		value = size_or_alignment(compiler, compiler->token++);
	else if (at_cast(compiler))
	{
		const QdType *type = qd_c_bracketed_type_name(compiler);

		value = qd_c_cast(compiler, qd_c_unary(compiler), type);
	}
	else
		value = postfix(compiler);
	qd_c_ascend(compiler);
	return value;
}
