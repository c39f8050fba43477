/* &&, || and ?:. On data the run takes both arms, and merges them in the result. */
#include "core/program/c/compiler.h"

static QdCValue
as_truth(QdCCompiler *compiler, QdCValue value)
{
	value = qd_c_convert(compiler, value, qd_c_scalar_type(QD_BOOL));
	value.type = qd_c_scalar_type(QD_INT32);
	return value;
}

static QdInstruction *
instruction_at(QdCCompiler *compiler, uint32_t position)
{
	return &compiler->program->code.items[position];
}

static uint32_t
open_arms(QdCCompiler *compiler, QdOp op, QdCValue condition, QdOperand result, const QdCToken *at)
{
	uint32_t next = qd_next_position(compiler->program) + 1;

	return qd_c_emit(compiler,
					 (QdInstruction){.action = QD_DO_BRANCH,
									 .op = op,
									 .type = QD_BOOL,
									 .target = result,
									 .a = condition.operand,
									 .to = {next, next}},
					 at);
}

QdCValue
qd_c_logical(QdCCompiler *compiler, QdOp op, int precedence, QdCValue left, const QdCToken *at)
{
	left = qd_c_testable(compiler, left);

	uint32_t start = qd_next_position(compiler->program);
	size_t side_effects = compiler->body.side_effects;

	if (qd_c_is_constant(left))
	{
		QdCValue right = as_truth(compiler, qd_c_binary(compiler, precedence));

		if (qd_c_constant_truth(compiler, left) == (op == QD_AND))
			return right;
		qd_c_drop_code(compiler, start);
		return qd_c_integer(compiler, op == QD_OR, QD_INT32, at);
	}

	QdCValue result = {.type = qd_c_scalar_type(QD_INT32),
					   .operand = qd_c_temporary(compiler),
					   .token = at,
					   .is_truth = true,
					   .logic = op,
					   .left = left.operand};

	open_arms(compiler, op, left, result.operand, at);
	qd_c_move(compiler, result.operand, as_truth(compiler, qd_c_binary(compiler, precedence)));
	instruction_at(compiler, start)->to[op == QD_OR] = qd_c_target(compiler);
	if (compiler->body.side_effects > side_effects)
		result.counting_arm = start + 1;
	return result;
}

static QdCValue
arm(QdCCompiler *compiler, bool is_first)
{
	qd_c_descend(compiler);

	QdCValue value = is_first ? qd_c_expression(compiler) : qd_c_conditional(compiler);

	qd_c_ascend(compiler);
	if (is_first)
		qd_c_expect(compiler, ":");
	return value.type->kind == QD_TYPE_VOID ? value : qd_c_rvalue(compiler, value);
}

static const QdType *
type_of_arms(const QdType *a, const QdType *b)
{
	if (a->kind == QD_TYPE_VOID || b->kind == QD_TYPE_VOID)
		return qd_c_scalar_type(QD_UNTYPED);
	if (a->kind == QD_TYPE_STRUCT && !a->is_complex)
		return a;
	if (a->kind == QD_TYPE_POINTER && (b->kind != QD_TYPE_POINTER || a->of->kind != QD_TYPE_VOID))
		return a;
	return b->kind == QD_TYPE_POINTER ? b : qd_c_common_type(a, b);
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

/*
 * Arms that are structs meet in an object, which must be older than the branch. That is known only
 * now, so the branch moves here, behind the object's declaration, and a jump takes its place:
 *
 *     branch:  JUMP here
 *              the first arm, and the second
 *              JUMP past
 *     here:    DECLARE the object
 *              BRANCH to either arm
 *     past:
 */
static QdCValue
declare_before_branch(QdCCompiler *compiler, uint32_t branch, const QdType *type,
					  const QdCToken *at)
{
	QdInstruction moved = *instruction_at(compiler, branch);
	uint32_t past = qd_c_jump(compiler, 0, at);

	*instruction_at(compiler, branch) = *instruction_at(compiler, past);
	qd_c_land(compiler, branch);

	QdCValue object = qd_c_local_object(compiler, type, "the value of ?:", false, at);

	qd_emit(compiler->program, moved);
	qd_c_land(compiler, past);
	return object;
}

static void
finish_arm(QdCCompiler *compiler, QdCValue value, QdCValue result)
{
	if (result.home == QD_C_IN_MEMORY)
		qd_c_assign(compiler, result, value);
	else if (result.type->kind != QD_TYPE_VOID)
		qd_c_move(compiler, result.operand, qd_c_convert(compiler, value, result.type));
}

/* conditional: binary [ "?" expression ":" conditional ] */
QdCValue
qd_c_conditional(QdCCompiler *compiler)
{
	QdCValue condition = qd_c_binary(compiler, 1);
	const QdCToken *at = compiler->token;

	if (!qd_c_accept(compiler, "?"))
		return condition;
	condition = qd_c_testable(compiler, condition);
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
	if (result.type->kind == QD_TYPE_STRUCT)
		result = declare_before_branch(compiler, branch, result.type, at);
	else if (result.type->kind != QD_TYPE_VOID)
		instruction_at(compiler, branch)->type = result.type->scalar;
	finish_arm(compiler, second, result);

	uint32_t to_end = qd_c_jump(compiler, 0, at);

	qd_c_land(compiler, to_conversion);
	finish_arm(compiler, first, result);
	qd_c_land(compiler, to_end);
	return result;
}
