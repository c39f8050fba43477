/* A search forward from a position, which ends wherever the register is overwritten. */
#include "core/program/liveness.h"

/* What this one instruction does with the register. */
static QdUse
use_at(const QdProgram *program, const QdInstruction *instruction, QdOperand reg)
{
	bool is_call = instruction->action == QD_DO_CALL || instruction->action == QD_DO_CALL_INDIRECT;
	bool is_value = instruction->action == QD_DO_STORE || instruction->action == QD_DO_REPORT;

	if (instruction->a == reg || instruction->b == reg || instruction->extent == reg ||
		(instruction->c == reg && !is_value))
		switch (instruction->action)
		{
			case QD_DO_MOVE:
			case QD_DO_INTEGER:
			case QD_DO_CONVERT:
			case QD_DO_PRINT:
			case QD_DO_RETURN:
				return QD_PASSED_ON;
			default:
				return QD_STEERS;
		}
	for (uint32_t i = 0; i < instruction->list_length; i++)
		if (program->lists.items[instruction->list + i] == reg)
			return is_call ? QD_PASSED_ON : QD_STEERS;
	if (instruction->c == reg)
		return instruction->action == QD_DO_REPORT ? QD_REPORTED : QD_PASSED_ON;
	return QD_DEAD;
}

static QdUse
search(QdLiveness *liveness, const QdProgram *program, uint32_t start, QdOperand reg)
{
	uint32_t mark = (uint32_t) liveness->questions.index.count;
	QdUse use = QD_DEAD;

	liveness->stack.count = 0;
	qd_push(&liveness->stack, start);
	while (liveness->stack.count > 0 && use < QD_STEERS)
	{
		uint32_t position = qd_pop(&liveness->stack);
		const QdInstruction *instruction = &program->code.items[position];
		uint32_t successors[2];

		if (liveness->last_search[position] == mark)
			continue;
		liveness->last_search[position] = mark;
		qd_tick(position);

		QdUse here = use_at(program, instruction, reg);

		use = QD_MAX(use, here);
		if (instruction->action == QD_DO_IF_PRINTING)
			qd_push(&liveness->stack, instruction->to[liveness->prints]);
		else if (instruction->target != reg)
			for (int i = qd_successors(program, position, successors); i-- > 0;)
				qd_push(&liveness->stack, successors[i]);
	}
	return use;
}

QdUse
qd_use_of(QdLiveness *liveness, const QdProgram *program, uint32_t position, QdOperand reg)
{
	uint32_t question[2] = {position, (uint32_t) reg};
	uint32_t id = qd_intern_key(&liveness->questions, question, sizeof(question));

	if (id == liveness->answers.count)
	{
		if (!liveness->last_search)
			liveness->last_search = QD_ZEROED(uint32_t, program->code.count);
		qd_poll();

		QdUse use = search(liveness, program, position, reg);

		qd_push(&liveness->answers, use);
	}
	return liveness->answers.items[id];
}
