/* Updates in a flowchart: S=S+t and C(i,j)=C(i,j)+t*u, where one operation has the old value. */
#include "core/program/survey/records.h"

static QdUpdate
update_by(QdOp op, bool is_left)
{
	switch (op)
	{
		case QD_ADD:
			return QD_UPDATE_ADD;
		case QD_SUBTRACT:
			return is_left ? QD_UPDATE_ADD : QD_NO_UPDATE;
		case QD_MULTIPLY:
			return QD_UPDATE_MULTIPLY;
		case QD_MINIMUM:
			return QD_UPDATE_MIN;
		case QD_MAXIMUM:
			return QD_UPDATE_MAX;
		default:
			return QD_NO_UPDATE;
	}
}

/* Whether a load reads the element that a store writes. Their indices are variables or numbers. */
static bool
is_same_element(const QdProgram *program, const QdInstruction *load, const QdInstruction *store)
{
	const QdOperand *lists = program->lists.items;

	if (load->action != QD_DO_LOAD || load->a != store->a ||
		load->list_length != store->list_length)
		return false;
	for (uint32_t i = 0; i < load->list_length; i++)
	{
		QdOperand a = lists[load->list + i];
		QdOperand b = lists[store->list + i];

		if (qd_is_register(a) || qd_is_register(b)
				? a != b || !program->functions.items[0].registers.items[a].name
				: program->constants.items[-a].real != program->constants.items[-b].real)
			return false;
	}
	return true;
}

/* The instruction of the same block that gives an operand of the one at this position, or NULL. */
static const QdInstruction *
producer_of(const QdProgram *program, const QdInstruction *user, QdOperand operand)
{
	size_t ticks = 0;

	for (const QdInstruction *at = user;
		 at-- > program->code.items && at->place.source == user->place.source; qd_tick(++ticks))
		if (at->target == operand)
			return at;
	return NULL;
}

static void
mark_store(QdSurvey *survey, const QdInstruction *store)
{
	const QdProgram *program = survey->program;
	const QdInstruction *operation = store - 1;

	if (operation->action != QD_DO_COMPUTE || operation->target != store->c ||
		program->functions.items[0].registers.items[store->c].name)
		return;
	for (int side = 0; side < 2; side++)
	{
		QdOperand operand = side == 0 ? operation->a : operation->b;
		const QdInstruction *load =
			qd_is_register(operand) && !program->functions.items[0].registers.items[operand].name
				? producer_of(program, operation, operand)
				: NULL;

		if (load && is_same_element(program, load, store))
		{
			survey->marks[load - program->code.items].update =
				survey->marks[store - program->code.items].update =
					update_by(operation->op, side == 0);
			return;
		}
	}
}

void
qd_mark_flowchart_updates(QdSurvey *survey)
{
	const QdProgram *program = survey->program;

	for (uint32_t position = 1; position < program->code.count; qd_tick(position++))
	{
		const QdInstruction *at = &program->code.items[position];

		if (at->action == QD_DO_STORE)
			mark_store(survey, at);
		else if (at->action == QD_DO_COMPUTE && (at->a == at->target) != (at->b == at->target))
			survey->marks[position] =
				(QdUpdateMark){.update = update_by(at->op, at->a == at->target), .reg = at->target};
	}
}
