/* Liveness: a search forward from a position, which ends wherever the register is overwritten. */
#include "core/program/flow.h"

static QdNeed
need_at(const QdProgram *program, const QdInstruction *instruction, QdOperand reg)
{
	for (uint32_t i = 0; i < instruction->list_length; i++)
		if (program->lists.items[instruction->list + i] == reg)
			return QD_NEEDED;
	if (instruction->action == QD_DO_REPORT && instruction->c == reg)
		return QD_ONLY_REPORTED;
	if (instruction->a == reg || instruction->b == reg || instruction->c == reg ||
		instruction->extent == reg)
		return QD_NEEDED;
	return QD_UNNEEDED;
}

static QdNeed
search(QdNeeds *needs, const QdProgram *program, uint32_t start, QdOperand reg)
{
	uint32_t mark = (uint32_t) needs->questions.index.count;
	QdNeed need = QD_UNNEEDED;

	needs->stack.count = 0;
	qd_push(&needs->stack, start);
	while (needs->stack.count > 0 && need < QD_NEEDED)
	{
		uint32_t position = qd_pop(&needs->stack);
		const QdInstruction *instruction = &program->code.items[position];
		uint32_t successors[2];

		if (needs->last_search[position] == mark)
			continue;
		needs->last_search[position] = mark;
		qd_tick(position);

		QdNeed here = need_at(program, instruction, reg);

		need = QD_MAX(need, here);
		if (instruction->target != reg)
			for (int i = qd_successors(program, position, successors); i-- > 0;)
				qd_push(&needs->stack, successors[i]);
	}
	return need;
}

QdNeed
qd_need(QdNeeds *needs, const QdProgram *program, uint32_t position, QdOperand reg)
{
	uint32_t question[2] = {position, (uint32_t) reg};
	uint32_t id = qd_intern_key(&needs->questions, question, sizeof(question));

	if (id == needs->answers.count)
	{
		if (!needs->last_search)
			needs->last_search = QD_ZEROED(uint32_t, program->code.count);
		qd_poll();

		QdNeed need = search(needs, program, position, reg);

		qd_push(&needs->answers, need);
	}
	return needs->answers.items[id];
}
