/* Makes one state of two arms that have reached their join. */
#include "core/program/run/machine.h"

/* The register that a cell is in the current function, or 0. */
static QdOperand
register_at(const QdMachine *machine, const QdChoice *choice, QdAddress address)
{
	const QdFunction *function = &machine->program->functions.items[choice->branch->function];
	QdOperand reg = address.offset - choice->frame.base;

	return address.array == QD_REGISTERS && (size_t) reg < function->registers.count ? reg : 0;
}

static QdNeed
need_for(QdMachine *machine, const QdChoice *choice, QdAddress address)
{
	QdOperand reg = register_at(machine, choice, address);

	if (reg)
		return qd_need(&machine->needs, machine->program, choice->branch->flow.join, reg);
	if (address.array == QD_REGISTERS)
		return QD_UNNEEDED;
	return machine->arrays.items[address.array]->info->is_read ? QD_NEEDED : QD_ONLY_REPORTED;
}

static bool
is_expression_result(const QdMachine *machine, const QdChoice *choice, QdAddress address)
{
	return choice->branch->target &&
		   register_at(machine, choice, address) == choice->branch->target;
}

/* A flowchart has no types, so any whole number may be an index or a counter. */
static bool
is_integer(const QdMachine *machine, QdValue value)
{
	if (value.kind == QD_REAL)
		return machine->program->language == QD_FLOWCHART && value.real == floor(value.real);
	return qd_is_known(value);
}

/*
 * "if (fabs(d) > eps) converged = 0;" in a loop over the elements is a truth value taken from data.
 * Splitting on it in every iteration would multiply the paths without end.
 */
static bool
is_convergence_flag(const QdMachine *machine, const QdChoice *choice, QdAddress address)
{
	const QdInstruction *branch = choice->branch;
	QdOperand reg = register_at(machine, choice, address);

	return machine->is_iterative && branch->flow.loop != 0 &&
		   !machine->loops[branch->flow.loop].tests_bound &&
		   machine->program->functions.items[branch->function].registers.items[reg].is_flag;
}

static bool
forces_split(const QdMachine *machine, const QdChoice *choice, QdDifference cell)
{
	return is_integer(machine, cell.if_true) && is_integer(machine, cell.if_false) &&
		   (machine->program->language == QD_C ||
			qd_known_number(cell.if_true) != qd_known_number(cell.if_false)) &&
		   !is_convergence_flag(machine, choice, cell.address);
}

static bool
same_value(QdValue a, QdValue b)
{
	return (a.kind == b.kind || (a.kind >= QD_INTEGER && b.kind >= QD_INTEGER)) &&
		   a.integer == b.integer;
}

/* Notes a cell that an arm has written, and tells whether it allows the merge. */
static bool
compare_cell(QdMachine *machine, const QdChoice *choice, QdDifference cell)
{
	if (cell.if_true.kind == QD_UNSET)
		cell.if_true = qd_initial_value(machine, cell.address);
	if (cell.if_false.kind == QD_UNSET)
		cell.if_false = qd_initial_value(machine, cell.address);

	if (!same_value(cell.if_true, cell.if_false))
	{
		bool is_result = is_expression_result(machine, choice, cell.address);
		QdNeed need = is_result ? QD_ONLY_REPORTED : need_for(machine, choice, cell.address);

		if (need == QD_UNNEEDED || cell.if_true.kind == QD_UNSET || cell.if_false.kind == QD_UNSET)
			cell.if_true = cell.if_false = (QdValue){.kind = QD_UNSET};
		else if (cell.if_true.kind == QD_POINTER ||
				 (need == QD_NEEDED && forces_split(machine, choice, cell)))
			return false;
	}
	qd_push(&machine->differences, cell);
	return true;
}

bool
qd_can_merge(QdMachine *machine, const QdChoice *choice)
{
	bool can = true;

	machine->differences.count = 0;
	for (size_t i = choice->aside_start; i < machine->aside.count && can; i++)
	{
		QdChange change = machine->aside.items[i];
		QdValue *cell = qd_cell(machine, change.address);

		qd_tick(i + 1);
		can = compare_cell(machine, choice, (QdDifference){change.address, change.value, *cell});
		cell->visited = cell->epoch == choice->epoch;
	}

	/* What only the false arm wrote still has, in the true arm, the value on the trail. */
	for (size_t i = choice->trail_start; i < machine->trail.count; i++)
	{
		QdChange change = machine->trail.items[i];
		QdValue *cell = qd_cell(machine, change.address);

		qd_tick(i + 1);
		if (can && !cell->visited)
			can =
				compare_cell(machine, choice, (QdDifference){change.address, change.value, *cell});
		cell->visited = false;
	}
	return can;
}

void
qd_write_merged(QdMachine *machine, const QdChoice *choice)
{
	for (size_t i = 0; i < machine->differences.count; i++)
	{
		QdDifference cell = machine->differences.items[i];
		bool logical =
			is_expression_result(machine, choice, cell.address) && choice->branch->op != QD_SELECT;
		QdValue value = cell.if_true;

		qd_tick(i + 1);
		value.bounding |= cell.if_false.bounding;
		if (!same_value(cell.if_true, cell.if_false))
			value = qd_choose(machine, choice->condition, cell.if_true, cell.if_false, logical);
		qd_write(machine, cell.address, value);
	}
}
