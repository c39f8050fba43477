/* Binary operators, assignments and the comma. */
#include "core/program/c/compiler.h"

typedef struct Binary
{
	const char *text;
	const char *assigning;
	int precedence;
	int op;
} Binary;

#define LOGICAL_PRECEDENCE 2

static const Binary binaries[] = {
	{.text = "||", .precedence = 1, .op = QD_OR},
	{.text = "&&", .precedence = 2, .op = QD_AND},
	{.text = "|", .assigning = "|=", .precedence = 3, .op = QD_OR},
	{.text = "^", .assigning = "^=", .precedence = 4, .op = QD_XOR},
	{.text = "&", .assigning = "&=", .precedence = 5, .op = QD_AND},
	{.text = "==", .precedence = 6, .op = QD_EQUAL},
	{.text = "!=", .precedence = 6, .op = QD_NOT_EQUAL},
	{.text = "<", .precedence = 7, .op = QD_LESS},
	{.text = "<=", .precedence = 7, .op = QD_LESS_EQUAL},
	{.text = ">", .precedence = 7, .op = QD_GREATER},
	{.text = ">=", .precedence = 7, .op = QD_GREATER_EQUAL},
	{.text = "<<", .assigning = "<<=", .precedence = 8, .op = QD_SHIFT_LEFT},
	{.text = ">>", .assigning = ">>=", .precedence = 8, .op = QD_SHIFT_RIGHT},
	{.text = "+", .assigning = "+=", .precedence = 9, .op = QD_ADD},
	{.text = "-", .assigning = "-=", .precedence = 9, .op = QD_SUBTRACT},
	{.text = "*", .assigning = "*=", .precedence = 10, .op = QD_MULTIPLY},
	{.text = "/", .assigning = "/=", .precedence = 10, .op = QD_DIVIDE},
	{.text = "%", .assigning = "%=", .precedence = 10, .op = QD_FMOD},
};

static const Binary *
find_binary(const QdCToken *token, bool assigning)
{
	for (size_t i = 0; i < QD_LENGTH(binaries) && token->kind == QD_C_SYMBOL; i++)
	{
		const char *text = assigning ? binaries[i].assigning : binaries[i].text;

		if (text && qd_c_is(token, text))
			return &binaries[i];
	}
	return NULL;
}

/* binary: unary { operator unary }, by precedence */
QdCValue
qd_c_binary(QdCCompiler *compiler, int precedence)
{
	QdCValue left = qd_c_unary(compiler);
	const Binary *infix;

	while ((infix = find_binary(compiler->token, false)) && infix->precedence >= precedence)
	{
		const QdCToken *at = compiler->token++;

		left = qd_c_rvalue(compiler, left);
		if (infix->precedence <= LOGICAL_PRECEDENCE)
			left = qd_c_logical(compiler, infix->op, infix->precedence + 1, left, at);
		else
			left = qd_c_operate(compiler, infix->op, left,
								qd_c_binary(compiler, infix->precedence + 1), at);
	}
	return left;
}

/* assignment: conditional [ ( "=" | "+=" | ... ) assignment ] */
QdCValue
qd_c_assignment(QdCCompiler *compiler)
{
	QdCValue target = qd_c_conditional(compiler);
	const QdCToken *at = compiler->token;
	const Binary *infix = find_binary(at, true);

	if (!infix && !qd_c_is(at, "="))
		return target;
	compiler->token++;
	compiler->body.side_effects++;
	qd_c_descend(compiler);

	QdCValue value = qd_c_rvalue(compiler, qd_c_assignment(compiler));

	qd_c_ascend(compiler);
	if (infix)
		value = qd_c_operate(compiler, infix->op, target, value, at);
	return qd_c_assign(compiler, target, value);
}

/* expression: assignment { "," assignment } */
QdCValue
qd_c_expression(QdCCompiler *compiler)
{
	bool is_statement = compiler->token == compiler->body.discarded;
	QdCValue value;

	do
	{
		const QdCToken *start = compiler->token;
		uint32_t first = qd_next_position(compiler->program);

		if (is_statement)
			compiler->body.discarded = start;
		value = qd_c_assignment(compiler);
		if (is_statement)
			qd_c_list_statement(compiler, start, first);
	} while (qd_c_accept(compiler, ","));
	return value;
}

int64_t
qd_c_integer_constant(QdCCompiler *compiler)
{
	const QdCToken *start = compiler->token;
	uint32_t position = qd_next_position(compiler->program);

	qd_c_descend(compiler);

	QdCValue value = qd_c_conditional(compiler);

	qd_c_ascend(compiler);
	if (!qd_c_is_constant(value) || !qd_is_integer_type(value.type) ||
		position != qd_next_position(compiler->program))
		qd_c_invalid(compiler, start,
					 "Use numbers, macros and enumerators, and do not divide by zero.",
					 "expression is not an integer constant");
	return qd_c_constant_value(compiler, value.operand).integer;
}
