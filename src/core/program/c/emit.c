/* Instructions, constants and jumps. */
#include "core/program/c/compiler.h"

QdOperand
qd_c_temporary(QdCCompiler *compiler)
{
	QdCBody *body = &compiler->body;

	if (body->temporaries_in_use == body->temporaries.count)
		qd_push(&body->temporaries, qd_new_register(compiler->program, NULL));
	return body->temporaries.items[body->temporaries_in_use++];
}

uint32_t
qd_c_emit(QdCCompiler *compiler, QdInstruction instruction, const QdCToken *at)
{
	instruction.place = (QdPlace){compiler->text->source, at->at};
	return qd_emit(compiler->program, instruction);
}

QdCValue
qd_c_emit_value(QdCCompiler *compiler, QdInstruction instruction, const QdCType *type,
				const QdCToken *at)
{
	instruction.target = qd_c_temporary(compiler);
	qd_c_emit(compiler, instruction, at);
	return (QdCValue){type, instruction.target, .name = instruction.name, .token = at};
}

QdCValue
qd_c_constant(QdCCompiler *compiler, QdValue value, const QdCType *type, const QdCToken *at)
{
	qd_tick(compiler->program->constants.count);
	return (QdCValue){type, qd_constant(compiler->program, value),
					  .is_truth = value.kind >= QD_INTEGER && (uint64_t) value.integer <= 1,
					  .token = at};
}

QdCValue
qd_c_integer(QdCCompiler *compiler, int64_t integer, QdScalar scalar, const QdCToken *at)
{
	return qd_c_constant(compiler, qd_integer_value(integer), qd_c_scalar_type(scalar), at);
}

QdValue
qd_c_constant_value(const QdCCompiler *compiler, QdOperand operand)
{
	return compiler->program->constants.items[-operand];
}

bool
qd_c_is_constant(QdCValue value)
{
	return value.home == QD_C_NOWHERE && value.operand <= 0;
}

bool
qd_c_constant_truth(const QdCCompiler *compiler, QdCValue value)
{
	QdValue constant = qd_c_constant_value(compiler, value.operand);

	return constant.kind == QD_REAL ? constant.real != 0 : constant.integer != 0;
}

/* A value that the last instruction has just made, on the only way here, is made in the target. */
void
qd_c_move(QdCCompiler *compiler, QdOperand target, QdCValue value)
{
	QdProgram *program = compiler->program;
	const QdCBody *body = &compiler->body;

	if (body->last_label < qd_next_position(program) && body->temporaries_in_use > 0 &&
		value.operand == body->temporaries.items[body->temporaries_in_use - 1] &&
		qd_top(&program->code)->target == value.operand &&
		qd_top(&program->code)->action != QD_DO_CALL)
		qd_top(&program->code)->target = target;
	else
		qd_c_emit(compiler, (QdInstruction){QD_DO_MOVE, .target = target, value.operand},
				  value.token);
}

uint32_t
qd_c_label(QdCCompiler *compiler)
{
	return compiler->body.last_label = qd_next_position(compiler->program);
}

uint32_t
qd_c_jump(QdCCompiler *compiler, uint32_t to, const QdCToken *at)
{
	return qd_c_emit(compiler, (QdInstruction){QD_DO_JUMP, .to = {to}}, at);
}

/*
 * The arms of "error > eps && ++i < iterations" cannot merge. As two decisions, each with an edge
 * out of the loop, they are a stop test and a bound.
 */
static uint32_t
decide_twice(QdCCompiler *compiler, QdCValue condition, const QdCToken *at)
{
	uint32_t on_false = qd_next_position(compiler->program) + 1;
	QdInstruction *first = &compiler->program->code.items[condition.counting_arm - 1];
	bool short_edge = condition.logic == QD_OR;

	first->target = QD_ZERO;
	first->op = QD_NO_OP;
	first->to[short_edge] = on_false + short_edge;
	qd_c_emit(compiler,
			  (QdInstruction){QD_DO_BRANCH, .a = condition.operand, .to = {on_false, on_false + 1}},
			  at);
	return qd_c_jump(compiler, 0, at);
}

uint32_t
qd_c_jump_unless(QdCCompiler *compiler, QdCValue condition, const QdCToken *at)
{
	condition = qd_c_rvalue(compiler, condition);
	if (qd_c_is_constant(condition))
		return qd_c_constant_truth(compiler, condition) ? QD_NOWHERE : qd_c_jump(compiler, 0, at);
	if (condition.logic != QD_NO_OP && condition.counting_arm)
		return decide_twice(compiler, condition, at);
	return qd_c_emit(compiler,
					 (QdInstruction){QD_DO_BRANCH, condition.logic, .a = condition.operand,
									 condition.left,
									 .to = {0, qd_next_position(compiler->program) + 1}},
					 at);
}

void
qd_c_land(QdCCompiler *compiler, uint32_t jump)
{
	if (jump != QD_NOWHERE)
		compiler->program->code.items[jump].to[0] = qd_c_label(compiler);
}

void
qd_c_land_all(QdCCompiler *compiler, QdCJumps *jumps)
{
	while (jumps->count > 0)
		qd_c_land(compiler, qd_pop(jumps));
}

void
qd_c_drop_code(QdCCompiler *compiler, uint32_t start)
{
	compiler->program->code.count = start;
	qd_c_label(compiler);
}
