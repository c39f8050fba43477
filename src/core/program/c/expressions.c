/* Binary operators, the conditional, assignments and the comma. */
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
	{"||", NULL, 1, QD_OR},
	{"&&", NULL, 2, QD_AND},
	{"|", "|=", 3, QD_OR},
	{"^", "^=", 4, QD_XOR},
	{"&", "&=", 5, QD_AND},
	{"==", NULL, 6, QD_EQUAL},
	{"!=", NULL, 6, QD_NOT_EQUAL},
	{"<", NULL, 7, QD_LESS},
	{"<=", NULL, 7, QD_LESS_EQUAL},
	{">", NULL, 7, QD_GREATER},
	{">=", NULL, 7, QD_GREATER_EQUAL},
	{"<<", "<<=", 8, QD_SHIFT_LEFT},
	{">>", ">>=", 8, QD_SHIFT_RIGHT},
	{"+", "+=", 9, QD_ADD},
	{"-", "-=", 9, QD_SUBTRACT},
	{"*", "*=", 10, QD_MULTIPLY},
	{"/", "/=", 10, QD_DIVIDE},
	{"%", "%=", 10, QD_FMOD},
};

static const Binary *
find_binary(const QdCToken *token, bool assigning)
{
	for (size_t i = 0; i < QD_LENGTH(binaries); i++)
	{
		const char *text = assigning ? binaries[i].assigning : binaries[i].text;

		if (text && qd_c_is(token, text))
			return &binaries[i];
	}
	return NULL;
}

static QdCValue binary(QdCCompiler *compiler, int precedence);

static QdCValue
as_truth(QdCCompiler *compiler, QdCValue value)
{
	value = qd_c_convert(compiler, value, qd_c_scalar_type(QD_BOOL));
	value.type = qd_c_scalar_type(QD_INT32);
	return value;
}

/* Opens the arms of &&, || or ?:. On data the run takes both, and merges them in the result. */
static uint32_t
open_arms(QdCCompiler *compiler, QdOp op, QdCValue condition, QdOperand result, const QdCToken *at)
{
	uint32_t next = qd_next_position(compiler->program) + 1;

	return qd_c_emit(
		compiler,
		(QdInstruction){QD_DO_BRANCH, op, .target = result, condition.operand, .to = {next, next}},
		at);
}

static QdCValue
logical(QdCCompiler *compiler, const Binary *infix, QdCValue left, const QdCToken *at)
{
	uint32_t start = qd_next_position(compiler->program);

	if (qd_c_is_constant(left))
	{
		QdCValue right = as_truth(compiler, binary(compiler, infix->precedence + 1));

		if (qd_c_constant_truth(compiler, left) == (infix->op == QD_AND))
			return right;
		qd_c_drop_code(compiler, start);
		return qd_c_integer(compiler, infix->op == QD_OR, QD_INT32, at);
	}

	QdCValue result = {qd_c_scalar_type(QD_INT32),
					   qd_c_temporary(compiler),
					   .is_truth = true,
					   .token = at,
					   infix->op,
					   left.operand};

	open_arms(compiler, infix->op, left, result.operand, at);
	qd_c_move(compiler, result.operand,
			  as_truth(compiler, binary(compiler, infix->precedence + 1)));
	compiler->program->code.items[start].to[infix->op == QD_OR] = qd_c_label(compiler);
	for (const QdCToken *token = at; token < compiler->token; token++)
		if (qd_c_is_among(token, QD_C_SIDE_EFFECTS))
			result.counting_arm = start + 1;
	return result;
}

/* binary: unary { operator unary }, by precedence */
static QdCValue
binary(QdCCompiler *compiler, int precedence)
{
	QdCValue left = qd_c_unary(compiler);
	const Binary *infix;

	while ((infix = find_binary(compiler->token, false)) && infix->precedence >= precedence)
	{
		const QdCToken *at = compiler->token++;

		left = qd_c_rvalue(compiler, left);
		if (infix->precedence <= LOGICAL_PRECEDENCE)
			left = logical(compiler, infix, left, at);
		else
			left = qd_c_operate(compiler, infix->op, left, binary(compiler, infix->precedence + 1),
								at);
	}
	return left;
}

static QdCValue
arm(QdCCompiler *compiler, bool is_first)
{
	qd_c_descend(compiler);

	QdCValue value = is_first ? qd_c_expression(compiler) : qd_c_conditional(compiler);

	qd_c_ascend(compiler);
	if (is_first)
		qd_c_expect(compiler, ":");
	return value.type->kind == QD_C_VOID ? value : qd_c_rvalue(compiler, value);
}

static const QdCType *
type_of_arms(const QdCType *a, const QdCType *b)
{
	if (a->kind == QD_C_VOID || b->kind == QD_C_VOID)
		return qd_c_scalar_type(QD_UNTYPED);
	if (a->kind == QD_C_POINTER && (b->kind != QD_C_POINTER || a->of->kind != QD_C_VOID))
		return a;
	return b->kind == QD_C_POINTER ? b : qd_c_common_type(a, b);
}

static QdCValue
constant_conditional(QdCCompiler *compiler, bool truth)
{
	QdCValue arms[2];

	for (int i = 0; i < 2; i++)
	{
		uint32_t start = qd_next_position(compiler->program);

		arms[i] = arm(compiler, i == 0);
		if (truth != (i == 0))
			qd_c_drop_code(compiler, start);
	}
	return qd_c_convert(compiler, arms[!truth], type_of_arms(arms[0].type, arms[1].type));
}

static void
finish_arm(QdCCompiler *compiler, QdCValue value, QdCValue result)
{
	if (result.type->kind != QD_C_VOID)
		qd_c_move(compiler, result.operand, qd_c_convert(compiler, value, result.type));
}

/* conditional: binary [ "?" expression ":" conditional ] */
QdCValue
qd_c_conditional(QdCCompiler *compiler)
{
	QdCValue condition = binary(compiler, 1);
	const QdCToken *at = compiler->token;

	if (!qd_c_accept(compiler, "?"))
		return condition;
	condition = qd_c_rvalue(compiler, condition);
	if (qd_c_is_constant(condition))
		return constant_conditional(compiler, qd_c_constant_truth(compiler, condition));

	QdCValue result = {.operand = qd_c_temporary(compiler), .token = at};
	uint32_t branch = open_arms(compiler, QD_SELECT, condition, result.operand, at);
	QdCValue first = arm(compiler, true);

	/* The first arm is converted last, since its new type depends on the second. */
	uint32_t to_conversion = qd_c_jump(compiler, 0, at);

	qd_c_land(compiler, branch);

	QdCValue second = arm(compiler, false);

	result.type = type_of_arms(first.type, second.type);
	result.is_truth = first.is_truth && second.is_truth;
	finish_arm(compiler, second, result);

	uint32_t to_end = qd_c_jump(compiler, 0, at);

	qd_c_land(compiler, to_conversion);
	finish_arm(compiler, first, result);
	qd_c_land(compiler, to_end);
	return result;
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
	QdCValue value = qd_c_assignment(compiler);

	while (qd_c_accept(compiler, ","))
	{
		if (is_statement)
			compiler->body.discarded = compiler->token;
		value = qd_c_assignment(compiler);
	}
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
	if (!qd_c_is_constant(value) || !qd_c_is_integer(value.type) ||
		position != qd_next_position(compiler->program))
		qd_c_invalid(compiler, start,
					 "Use numbers, macros and enumerators, and do not divide by zero.",
					 "expression is not an integer constant");
	return qd_c_constant_value(compiler, value.operand).integer;
}
