/*
 * Makes one state of two arms that have reached their join. For each cell that they leave
 * different:
 *
 *     the values                 'merge'                        'select'
 *     are never read again       are dropped                    are dropped
 *     are real, or one is data   become a select                become a select
 *     are integers or pointers   split the run, if they matter  become a select
 *     one is unset               is unset, or else undefined    is undefined in that arm
 *
 * Whether an integer matters is a guess, unless the code after the join plainly steers by it. And a
 * select of integers gives way to a split if the run turns out to need a number, as for a size.
 * After "k = 3; if (x < 0) k = 7;", by what the program goes on to do:
 *
 *     with k               'merge'                                   'select'
 *     nothing              drops it                                  drops it
 *     return k (an int)    defers it; starts over, with a select     select(x < 0, 7, 3)
 *     return y + k         defers it; starts over, and splits        y + select(x < 0, 7, 3)
 *     return v[k]          splits at once                            select(x < 0, v[7], v[3])
 *     double t[k]          splits                                    starts over, and splits
 */
#include "core/program/run/arithmetic.h"
#include "core/program/run/choices.h"
#include "core/program/run/interface.h"
#include "core/program/run/memory.h"

/* The register that a cell is in the choice's function, or 0. */
static QdOperand
register_at(const QdMachine *machine, const QdChoice *choice, QdAddress address)
{
	const QdFunction *function = &machine->program->functions.items[choice->branch->function];
	QdOperand reg = address.offset - choice->frame.base;

	return address.object == QD_REGISTERS && (size_t) reg < function->registers.count ? reg : 0;
}

static const QdRegister *
register_info(const QdMachine *machine, const QdChoice *choice, QdAddress address)
{
	const QdFunction *function = &machine->program->functions.items[choice->branch->function];

	return &function->registers.items[register_at(machine, choice, address)];
}

/* Whether the cell gets the value of the &&, || or ?: that the choice is. */
static bool
is_expression_result(const QdMachine *machine, const QdChoice *choice, QdAddress address)
{
	return choice->branch->target &&
		   register_at(machine, choice, address) == choice->branch->target;
}

static QdUse
use_after_join(QdMachine *machine, const QdChoice *choice, QdAddress address)
{
	QdOperand reg = register_at(machine, choice, address);

	if (is_expression_result(machine, choice, address))
		return QD_REPORTED;
	if (reg)
		return qd_use_of(&machine->liveness, machine->program, choice->branch->flow.join, reg);
	if (address.object == QD_REGISTERS)
		return QD_DEAD;
	return qd_object(machine, address.object)->info->is_unread ? QD_REPORTED : QD_PASSED_ON;
}

/* Without integer types, any whole number may be an index or a counter. */
static bool
is_known_integer(const QdMachine *machine, QdValue value)
{
	if (value.kind == QD_REAL)
		return !machine->program->rules->has_integer_types && value.real == floor(value.real);
	return qd_is_known(value);
}

/*
 * "if (fabs(d) > eps) converged = 0;" in a loop over the elements is a truth value taken from data.
 * Splitting on it in every iteration would multiply the paths without end.
 */
static bool
is_convergence_flag(const QdMachine *machine, const QdChoice *choice, QdAddress address)
{
	uint32_t loop = choice->branch->flow.loop;

	return machine->is_iterative && loop != 0 && !machine->loops[loop].tests_bound &&
		   register_info(machine, choice, address)->is_flag;
}

/* Data may be the same node with different ranges. */
static bool
same_value(QdValue a, QdValue b)
{
	if (a.kind == QD_DATA && b.kind == QD_DATA)
		return a.ref == b.ref;
	return (a.kind == b.kind || (a.kind >= QD_INTEGER && b.kind >= QD_INTEGER)) &&
		   (a.integer == b.integer || !qd_is_set(a));
}

/* Whether the values are pointers, or two integers that later code may need as known numbers. */
static bool
may_steer(const QdMachine *machine, const QdChoice *choice, const QdDifference *cell, QdUse use)
{
	if (qd_is_pointer(cell->if_true) || qd_is_pointer(cell->if_false))
		return true;
	if (!qd_is_set(cell->if_true) || !qd_is_set(cell->if_false))
		return is_known_integer(machine, cell->if_true) ||
			   is_known_integer(machine, cell->if_false);
	return use != QD_REPORTED && is_known_integer(machine, cell->if_true) &&
		   is_known_integer(machine, cell->if_false) &&
		   (machine->program->rules->has_integer_types ||
			qd_known_number(cell->if_true) != qd_known_number(cell->if_false)) &&
		   !is_convergence_flag(machine, choice, cell->address);
}

static uint32_t
guess_for(QdMachine *machine, const QdChoice *choice, QdAddress address)
{
	const QdObjectInfo *info = qd_object(machine, address.object)->info;
	uint32_t branch = qd_position(machine, choice->branch);

	if (address.object == QD_REGISTERS)
		return qd_guess(machine->guesses, QD_GUESS_REGISTER_MERGES, branch,
						(uint32_t) register_at(machine, choice, address));
	return qd_guess(machine->guesses, QD_GUESS_OBJECT_MERGES, branch,
					(uint32_t) (info - machine->program->objects.items));
}

/* Decides what becomes of integers or pointers that differ. Returns false for a split. */
static bool
settle_by_guess(QdMachine *machine, const QdChoice *choice, QdDifference *cell, QdUse use)
{
	bool selects = machine->branching == QD_BRANCHES_SELECT;

	if (!selects && (use == QD_STEERS || !machine->program->rules->has_integer_types))
		return false;
	cell->guess = guess_for(machine, choice, cell->address);

	int64_t level = qd_level(machine->guesses, cell->guess);

	if (level == QD_DEFER && !selects)
		cell->if_true = cell->if_false = (QdValue){.kind = QD_DEFERRED, .guess = cell->guess};
	return level != QD_KEEP_APART;
}

/* What an arm's cell of memory stands for, if it has no value of its own. */
static QdValue
contents(QdMachine *machine, QdAddress address, QdValue value, QdScalar type)
{
	if (value.kind == QD_UNSET)
		return qd_quiet_initial_value(machine, address, type);
	return value.kind == QD_UNREAD ? qd_quiet_initial_value(machine, value.address, type) : value;
}

/* Gives a cell of memory one type and two plain values. Returns false if its types differ. */
static bool
read_both(QdMachine *machine, QdDifference *cell)
{
	bool are_both_set = cell->if_true.kind != QD_UNSET && cell->if_false.kind != QD_UNSET;

	cell->type = cell->if_true.kind != QD_UNSET ? cell->if_true.type : cell->if_false.type;
	if (are_both_set && cell->if_true.type != cell->if_false.type)
		return false;
	if (!same_value(cell->if_true, cell->if_false))
	{
		cell->if_true = contents(machine, cell->address, cell->if_true, cell->type);
		cell->if_false = contents(machine, cell->address, cell->if_false, cell->type);
	}
	return true;
}

/* Lists a cell that an arm has written, and tells whether it allows the merge. */
static bool
compare_cell(QdMachine *machine, const QdChoice *choice, QdDifference cell)
{
	bool is_register = cell.address.object == QD_REGISTERS;

	if (is_register)
		cell.type = is_expression_result(machine, choice, cell.address)
						? choice->branch->type
						: register_info(machine, choice, cell.address)->type;
	else if (cell.address.object != QD_PATH_STATE && !read_both(machine, &cell))
		return false;

	if (cell.address.object != QD_PATH_STATE && !same_value(cell.if_true, cell.if_false))
	{
		QdUse use = use_after_join(machine, choice, cell.address);
		bool is_half_set = !qd_is_set(cell.if_true) || !qd_is_set(cell.if_false);
		bool is_deferred = cell.if_true.kind == QD_DEFERRED || cell.if_false.kind == QD_DEFERRED;

		/* Reading it is then an error, which says more than an undefined result does. */
		if (use == QD_DEAD || (is_half_set && machine->branching != QD_BRANCHES_SELECT &&
							   (is_register || cell.type == QD_UNTYPED)))
			cell.if_true = cell.if_false = QD_NO_VALUE;
		else if (!is_deferred && may_steer(machine, choice, &cell, use) &&
				 !settle_by_guess(machine, choice, &cell, use))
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
		cell->is_visited = cell->epoch == choice->epoch;
		can = compare_cell(
			machine, choice,
			(QdDifference){.address = change.address, .if_true = change.value, .if_false = *cell});
	}

	/* What only the false arm wrote still has, in the true arm, the value on the trail. */
	for (size_t i = choice->trail_start; i < machine->trail.count; i++)
	{
		QdChange change = machine->trail.items[i];
		QdValue *cell = qd_cell(machine, change.address);
		bool is_compared = cell->is_visited;

		qd_tick(i + 1);
		cell->is_visited = false;
		if (can && !is_compared && !qd_is_scratch(machine, choice, change.address))
			can = compare_cell(machine, choice,
							   (QdDifference){.address = change.address,
											  .if_true = change.value,
											  .if_false = *cell});
	}
	return can;
}

static bool
has_range(QdValue value)
{
	return value.kind == QD_DATA && value.range != 0;
}

static QdValue
merge_numbers(QdMachine *machine, QdRef condition, QdDifference cell, QdChoiceStyle style)
{
	QdValue arms[2] = {cell.if_false, cell.if_true};
	QdRange ranges[2];
	bool is_integer =
		qd_is_integral(cell.type) ||
		(cell.type == QD_UNTYPED && (cell.guess || has_range(arms[0]) || has_range(arms[1])));

	for (int edge = 0; edge < 2; edge++)
	{
		if (is_integer)
			ranges[edge] = qd_range_in_arm(machine, arms[edge], cell.type, condition, edge);
		arms[edge] =
			qd_is_set(arms[edge]) ? qd_integer_as_real(arms[edge], cell.type) : qd_real_value(NAN);
	}

	QdValue value = qd_choose(machine, condition, arms[true], arms[false], style);

	/* Two integers that no double holds are both undefined, and yet no known number. */
	if (is_integer && value.kind == QD_REAL && cell.type != QD_UNTYPED)
		value = qd_data_value(qd_node_of(machine, value));
	if (!is_integer)
		return value;

	QdRange range = qd_hull(ranges[0], ranges[1]);

	/* A flowchart's 0.5 or 1 is no integer. */
	if (ranges[0].low != floor(ranges[0].low) || ranges[1].low != floor(ranges[1].low))
		range = qd_derived_range(range, range, -INFINITY, INFINITY);
	if (cell.guess)
		range.guess = cell.guess;
	return qd_with_range(machine, value, range);
}

static QdValue
merge(QdMachine *machine, QdRef condition, QdDifference cell, QdChoiceStyle style)
{
	QdValue value = cell.if_true;

	value.is_from_iterations |= cell.if_false.is_from_iterations;
	if (same_value(cell.if_true, cell.if_false) &&
		(value.kind != QD_DATA || value.range == cell.if_false.range))
		return value;
	if (cell.if_true.kind == QD_DEFERRED || cell.if_false.kind == QD_DEFERRED)
		return cell.if_true.kind == QD_DEFERRED ? cell.if_true : cell.if_false;
	if (!qd_is_set(cell.if_true) && !qd_is_set(cell.if_false))
		return (QdValue){.kind = QD_INDETERMINATE};
	if (qd_is_pointer(cell.if_true) || qd_is_pointer(cell.if_false))
		return qd_select_pointer(machine, condition, cell.if_true, cell.if_false, cell.guess);
	return merge_numbers(machine, condition, cell, style);
}

QdValue
qd_merge_values(QdMachine *machine, QdRef condition, QdValue if_true, QdValue if_false,
				QdScalar type, uint32_t guess)
{
	QdDifference cell = {.if_true = if_true, .if_false = if_false, .type = type, .guess = guess};

	/* In a flowchart, only the values can tell whether they are whole numbers. */
	if (type == QD_UNTYPED &&
		!(is_known_integer(machine, if_true) && is_known_integer(machine, if_false)))
		cell.guess = 0;
	return merge(machine, condition, cell,
				 qd_is_integral(type) && type != QD_BOOL ? QD_AS_NUMBERS : QD_AS_WRITTEN);
}

/* The run's own cells: either arm has survived, and a count is the greater of the two. */
static QdValue
merge_path_state(QdMachine *machine, QdRef condition, QdDifference cell)
{
	if (cell.address.offset != QD_STATE_SURVIVAL)
		return cell.if_true.integer > cell.if_false.integer ? cell.if_true : cell.if_false;
	return qd_choose(
		machine, condition, cell.if_true.kind == QD_DATA ? cell.if_true : qd_truth_value(true),
		cell.if_false.kind == QD_DATA ? cell.if_false : qd_truth_value(true), QD_AS_WRITTEN);
}

static QdChoiceStyle
style_for(const QdMachine *machine, const QdChoice *choice, const QdDifference *cell)
{
	if (is_expression_result(machine, choice, cell->address) && choice->branch->op != QD_SELECT &&
		!same_value(cell->if_true, cell->if_false))
		return QD_AS_TRUTHS;
	if (cell->guess && cell->type != QD_BOOL &&
		!register_info(machine, choice, cell->address)->is_flag)
		return QD_AS_NUMBERS;
	return QD_AS_WRITTEN;
}

void
qd_write_merged(QdMachine *machine, const QdChoice *choice)
{
	for (size_t i = 0; i < machine->differences.count; i++)
	{
		QdDifference cell = machine->differences.items[i];
		QdValue value =
			cell.address.object == QD_PATH_STATE
				? merge_path_state(machine, choice->condition, cell)
				: merge(machine, choice->condition, cell, style_for(machine, choice, &cell));

		qd_tick(i + 1);
		value.type = cell.type;
		value.is_written = qd_is_set(value);
		value.is_visited = false;
		qd_write(machine, cell.address, value);
	}
}
