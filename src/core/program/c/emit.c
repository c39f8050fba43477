/* Instructions, registers and constants. */
#include "core/program/c/compiler.h"

QdOperand
qd_c_temporary(QdCCompiler *compiler)
{
	QdCBody *body = &compiler->body;

	if (body->temporaries_in_use == body->temporaries.count)
	{
		qd_push(&body->temporaries, qd_new_register(compiler->program, NULL));
		qd_c_register(compiler, *qd_top(&body->temporaries))->is_temporary = true;
	}
	return body->temporaries.items[body->temporaries_in_use++];
}

QdRegister *
qd_c_register(QdCCompiler *compiler, QdOperand reg)
{
	return &qd_top(&compiler->program->functions)->registers.items[reg];
}

QdOperand
qd_c_variable_register(QdCCompiler *compiler, const char *name, const QdType *type)
{
	QdOperand reg = qd_new_register(compiler->program, name);

	qd_c_register(compiler, reg)->type = type->scalar;
	return reg;
}

uint32_t
qd_c_emit(QdCCompiler *compiler, QdInstruction instruction, const QdCToken *at)
{
	instruction.place = qd_c_place(compiler, at);
	instruction.token = at;
	return qd_emit(compiler->program, instruction);
}

QdCValue
qd_c_emit_value(QdCCompiler *compiler, QdInstruction instruction, const QdType *type,
				const QdCToken *at)
{
	instruction.target = qd_c_temporary(compiler);
	qd_c_emit(compiler, instruction, at);
	return (QdCValue){
		.type = type, .operand = instruction.target, .name = instruction.name, .token = at};
}

void
qd_c_list_statement(QdCCompiler *compiler, const QdCToken *start, uint32_t first)
{
	qd_push(&compiler->program->statements,
			(QdCStatement){.start = start,
						   .end = compiler->token,
						   .first = first,
						   .last = qd_next_position(compiler->program)});
}

/* A value that the last instruction has just made, on the only way here, is made in the target. */
void
qd_c_move(QdCCompiler *compiler, QdOperand target, QdCValue value)
{
	QdProgram *program = compiler->program;
	const QdCBody *body = &compiler->body;
	QdInstruction *last =
		body->last_target < qd_next_position(program) ? qd_top(&program->code) : NULL;

	if (last && body->temporaries_in_use > 0 &&
		value.operand == body->temporaries.items[body->temporaries_in_use - 1] &&
		last->target == value.operand && last->action != QD_DO_CALL &&
		last->action != QD_DO_CALL_INDIRECT)
		last->target = target;
	else
		qd_c_emit(compiler,
				  (QdInstruction){.action = QD_DO_MOVE, .target = target, .a = value.operand},
				  value.token);
}

QdCValue
qd_c_constant(QdCCompiler *compiler, QdValue value, const QdType *type, const QdCToken *at)
{
	qd_tick(compiler->program->constants.count);
	return (QdCValue){.type = type,
					  .operand = qd_constant(compiler->program, value),
					  .is_truth = value.kind >= QD_INTEGER && (uint64_t) value.integer <= 1,
					  .token = at};
}

QdCValue
qd_c_integer(QdCCompiler *compiler, int64_t integer, QdScalar scalar, const QdCToken *at)
{
	return qd_c_constant(compiler, qd_integer_value(integer), qd_c_scalar_type(scalar), at);
}

QdCValue
qd_c_no_value(const QdCToken *at)
{
	return (QdCValue){.type = qd_c_scalar_type(QD_UNTYPED), .token = at};
}

QdValue
qd_c_constant_value(const QdCCompiler *compiler, QdOperand operand)
{
	return compiler->program->constants.items[-operand];
}

bool
qd_c_is_constant(QdCValue value)
{
	return value.home == QD_C_NOWHERE && !qd_is_register(value.operand) &&
		   !qd_is_register(value.imaginary);
}

bool
qd_c_constant_truth(const QdCCompiler *compiler, QdCValue value)
{
	QdValue constant = qd_c_constant_value(compiler, value.operand);

	return constant.kind == QD_REAL ? constant.real != 0 : constant.integer != 0;
}
