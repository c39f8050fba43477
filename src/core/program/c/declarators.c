/* The part of a declaration that says "pointer to", "array of" and "function returning". */
#include "core/program/c/compiler.h"

static QdOperand
extent_in_brackets(QdCCompiler *compiler)
{
	const QdCToken *open = compiler->token++;
	QdOperand extent = QD_ZERO;

	qd_c_skip_qualifiers(compiler);
	if (compiler->in_prototype)
		compiler->token = open + open->span;
	if (!qd_c_is(compiler->token, "]"))
	{
		QdCValue value = qd_c_rvalue(compiler, qd_c_assignment(compiler));

		if (!qd_is_integer_type(value.type))
			qd_c_invalid(compiler, open, "Cast it to int.", "extent is not an integer");
		qd_c_use_as_number(compiler, value);
		extent = qd_c_lasting(compiler, value);
	}
	qd_c_expect(compiler, "]");
	return extent;
}

/* The parameters are read only when the function is called; see parameters.c. */
static const QdType *
function_returning(QdCCompiler *compiler, const QdType *result)
{
	QdCSignature *signature = QD_ZEROED(QdCSignature, 1);

	if (result->kind == QD_TYPE_ARRAY || result->kind == QD_TYPE_FUNCTION)
		qd_c_invalid(compiler, compiler->token, "Return a pointer.",
					 "a function cannot return an array or a function");
	signature->type = (QdType){.kind = QD_TYPE_FUNCTION, .of = result, .depth = result->depth + 1};
	signature->open = compiler->token;
	compiler->token = qd_c_step_over(compiler->token);
	return &signature->type;
}

/* suffixes: "(" parameters ")" | { "[" [ expression ] "]" } */
static const QdType *
suffixes(QdCCompiler *compiler, const QdType *type)
{
	const QdCToken *open = compiler->token;

	if (qd_c_is(open, "("))
		return function_returning(compiler, type);
	if (!qd_c_is(open, "["))
		return type;

	qd_c_descend(compiler);

	QdOperand extent = extent_in_brackets(compiler);

	type = qd_c_array_of(compiler, suffixes(compiler, type), extent, open);
	qd_c_ascend(compiler);
	return type;
}

/* declarator: { "*" qualifiers } [ NAME | "(" declarator ")" ] suffixes */
static const QdType *
declarator(QdCCompiler *compiler, const QdType *type, const QdCToken **name)
{
	while (type->depth <= QD_C_MAX_TYPE_DEPTH && qd_c_accept(compiler, "*"))
	{
		compiler->has_function_pointers |= type->kind == QD_TYPE_FUNCTION;
		type = qd_c_pointer_to(type);
		qd_c_skip_qualifiers(compiler);
	}

	const QdCToken *first = compiler->token;

	if (!qd_c_is(first, "(") || qd_c_is(first + 1, ")") || qd_c_starts_type(compiler, first + 1))
	{
		if (qd_c_is_identifier(first))
			*name = compiler->token++;
		return suffixes(compiler, type);
	}

	/* What follows the brackets binds first, so it is read first. */
	compiler->token = qd_c_step_over(first);
	type = suffixes(compiler, type);

	const QdCToken *end = compiler->token;

	compiler->token = first + 1;
	qd_c_descend(compiler);
	type = declarator(compiler, type, name);
	qd_c_ascend(compiler);
	qd_c_expect(compiler, ")");
	compiler->token = end;
	return type;
}

const QdType *
qd_c_declarator(QdCCompiler *compiler, const QdType *type, const QdCToken **name)
{
	const QdCToken *start = compiler->token;

	*name = NULL;
	type = declarator(compiler, type, name);
	if (type->depth > QD_C_MAX_TYPE_DEPTH)
		qd_c_fail(compiler, start, QD_LIMIT_EXCEEDED, "Fold some indices into one.",
				  "type has more than %d levels of pointers and arrays", QD_C_MAX_TYPE_DEPTH);

	/* The name for the linker, as glibc gives it. */
	if (qd_c_is_among(compiler->token, " asm __asm __asm__ ") && qd_c_is(compiler->token + 1, "("))
		compiler->token = qd_c_step_over(compiler->token + 1);
	return type;
}

/* type name: specifiers declarator */
const QdType *
qd_c_type_name(QdCCompiler *compiler)
{
	const QdCToken *name;
	const QdType *type = qd_c_declarator(compiler, qd_c_specifiers(compiler).type, &name);

	if (name)
		qd_c_invalid(compiler, name, "Write the type alone, as in (double *).",
					 "malformed type name");
	return type;
}

const QdType *
qd_c_bracketed_type_name(QdCCompiler *compiler)
{
	qd_c_expect(compiler, "(");

	const QdType *type = qd_c_type_name(compiler);

	qd_c_expect(compiler, ")");
	return type;
}
