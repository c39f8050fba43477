#include "core/program/program.h"

void
qd_begin_function(QdProgram *program)
{
	if (program->constants.count == 0)
		qd_push(&program->constants, qd_integer_value(0));
	qd_push(&program->functions, (QdFunction){.start = qd_next_position(program)});
	qd_new_register(program, NULL);
}

void
qd_end_function(QdProgram *program, QdOperand result, QdPlace place)
{
	qd_top(&program->functions)->end =
		qd_emit(program, (QdInstruction){.action = QD_DO_RETURN, .a = result, .place = place});
}

QdOperand
qd_new_register(QdProgram *program, const char *name)
{
	QdFunction *function = qd_top(&program->functions);

	qd_push(&function->registers, (QdRegister){.name = name});
	return (QdOperand) function->registers.count - 1;
}

QdOperand
qd_constant(QdProgram *program, QdValue value)
{
	qd_push(&program->constants, value);
	return 1 - (QdOperand) program->constants.count;
}

uint32_t
qd_emit(QdProgram *program, QdInstruction instruction)
{
	qd_tick(program->code.count);
	instruction.function = (uint32_t) program->functions.count - 1;
	qd_push(&program->code, instruction);
	return qd_next_position(program) - 1;
}

uint32_t
qd_emit_listed(QdProgram *program, QdInstruction instruction, const QdOperand *list, size_t length)
{
	instruction.list = (uint32_t) program->lists.count;
	instruction.list_length = (uint32_t) length;
	for (size_t i = 0; i < length; i++)
		qd_push(&program->lists, list[i]);
	return qd_emit(program, instruction);
}

int
qd_successors(const QdProgram *program, uint32_t position, uint32_t successors[2])
{
	const QdInstruction *instruction = &program->code.items[position];

	successors[0] = instruction->to[0];
	successors[1] = instruction->to[1];
	switch (instruction->action)
	{
		case QD_DO_CANCEL:
		case QD_DO_RETURN:
			return 0;
		case QD_DO_JUMP:
			return 1;
		case QD_DO_BRANCH:
		case QD_DO_IF_PRINTING:
			return 2;
		default:
			successors[0] = position + 1;
			return 1;
	}
}
