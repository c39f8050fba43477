/* Makes one state of two arms that have reached their join. */
#include "program/run/machine.h"

static QdNeed
need_for(QdMachine *machine, const QdChoice *choice, QdAddress address)
{
	const QdArray *array = machine->arrays.items[address.array];

	if (address.array == QD_REGISTERS)
		return qd_need(&machine->needs, machine->program, choice->branch->flow.join,
					   address.offset);
	return array->info->is_read ? QD_NEEDED : QD_ONLY_REPORTED;
}

static bool
is_expression_result(const QdChoice *choice, QdAddress address)
{
	return address.array == QD_REGISTERS && address.offset == choice->branch->target;
}

/* A flowchart has no types, so any whole number may be an index or a counter. */
static bool
is_integer(QdValue value)
{
	return qd_is_known(value) && (value.kind != QD_REAL || value.real == floor(value.real));
}

static bool
same_value(QdValue a, QdValue b)
{
	return a.kind == b.kind && a.integer == b.integer;
}

/* Notes a cell that an arm has written, and tells whether it allows the merge. */
static bool
compare_cell(QdMachine *machine, const QdChoice *choice, QdDifference cell)
{
	if (cell.if_true.kind == QD_UNSET)
		cell.if_true = qd_initial_value(machine, cell.address);
	if (cell.if_false.kind == QD_UNSET)
		cell.if_false = qd_initial_value(machine, cell.address);

	if (!same_value(cell.if_true, cell.if_false) && !is_expression_result(choice, cell.address))
	{
		QdNeed need = need_for(machine, choice, cell.address);

		if (need == QD_NEEDED && is_integer(cell.if_true) && is_integer(cell.if_false) &&
			qd_known_number(cell.if_true) != qd_known_number(cell.if_false))
			return false;
		if (need == QD_UNNEEDED || cell.if_true.kind == QD_UNSET || cell.if_false.kind == QD_UNSET)
			cell.if_true = cell.if_false = (QdValue){.kind = QD_UNSET};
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
			is_expression_result(choice, cell.address) && choice->branch->op != QD_SELECT;
		QdValue value = cell.if_true;

		qd_tick(i + 1);
		value.bounding |= cell.if_false.bounding;
		if (!same_value(cell.if_true, cell.if_false))
			value = qd_choose(machine, choice->condition, cell.if_true, cell.if_false, logical);
		qd_write(machine, cell.address, value);
	}
}
