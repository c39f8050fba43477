/*
 * Decisions: which edge runs next, and what happens when a path or an arm is over. machine.h traces
 * an example.
 *
 * The open choices are a stack. The lower ones have split, and wait for the path at hand to end;
 * those above them still hope to merge. A split inside an arm makes every choice around it split.
 */
#include "core/program/run/choices.h"

#include "core/program/run/arithmetic.h"
#include "core/program/run/memory.h"

void
qd_remember(QdMachine *machine, QdAddress address)
{
	/* An object made under this choice needs no undoing: going back makes it unreachable. */
	if (qd_object(machine, address.object)->epoch != machine->epoch)
		qd_push(&machine->trail,
				(QdChange){.address = address, .value = *qd_cell(machine, address)});
}

/* Puts memory back as it was when the choice was opened. */
static void
undo(QdMachine *machine, const QdChoice *choice)
{
	while (machine->trail.count > choice->trail_start)
	{
		QdChange change = qd_pop(&machine->trail);

		qd_tick(machine->trail.count + 1);
		*qd_cell(machine, change.address) = change.value;
	}
	qd_drop_bounds(machine, choice->bounds_start);
}

static const QdInstruction *
instruction_at(const QdMachine *machine, uint32_t position)
{
	return &machine->program->code.items[position];
}

/* Sets the epoch and the join to those of the innermost choice. */
static void
follow_top_choice(QdMachine *machine)
{
	const QdChoice *top = machine->choices.count > 0 ? qd_top(&machine->choices) : NULL;

	machine->epoch = top ? top->epoch : 0;
	machine->split_count = QD_MIN(machine->split_count, machine->choices.count);
	machine->join = top && machine->choices.count > machine->split_count
						? instruction_at(machine, top->branch->flow.join)
						: NULL;
}

/* Returns to the state in which the top choice was opened, and closes it. */
static QdChoice
close_choice(QdMachine *machine)
{
	QdChoice choice = qd_pop(&machine->choices);

	undo(machine, &choice);
	follow_top_choice(machine);
	qd_enter_frame(machine, choice.frame);
	machine->current = choice.branch;
	if (machine->history && machine->history[qd_position(machine, choice.branch)].open_choices > 0)
		machine->history[qd_position(machine, choice.branch)].open_choices--;
	return choice;
}

static void
check_path_count(QdMachine *machine)
{
	int limit = machine->options->limits.paths;

	if (machine->paths.ended + machine->choices.count + 1 > (size_t) limit)
		qd_fail_here(machine, QD_LIMIT_EXCEEDED,
					 qd_format("%s, or raise qdet.max_paths. A loop that ends on data needs a "
							   "bound named \"iterations\".",
							   qd_fewer_paths_hint(machine)),
					 "program splits into more than %d path%s", limit, limit == 1 ? "" : "s");
}

/* Every choice that hoped to merge becomes a fork in the tree of paths. */
static void
split_open_choices(QdMachine *machine)
{
	if (machine->split_count < machine->choices.count)
	{
		check_path_count(machine);
		qd_tell(machine, (QdEvent){.kind = QD_RUN_SPLITS});
	}
	for (; machine->split_count < machine->choices.count; machine->split_count++)
	{
		QdChoice *choice = &machine->choices.items[machine->split_count];

		qd_tick(machine->split_count + 1);
		choice->fork =
			qd_add_fork(machine, choice->branch, choice->condition, !choice->true_arm_waits);
	}
	machine->join = NULL;
}

/* Sets or clears the flag of each loop that the branch can leave; tells whether one was set. */
static bool
flag_loops(QdMachine *machine, const QdBranchFlow *flow, bool went_on)
{
	const QdLoop *loops = machine->program->loops.items;
	bool any_was_set = false;

	for (uint32_t loop = flow->loop; loop != flow->outer; loop = loops[loop].parent)
	{
		bool was_set = machine->registers[loops[loop].went_on].kind != QD_UNSET;

		if (was_set != went_on)
			qd_set_register(machine, loops[loop].went_on,
							went_on ? qd_truth_value(true) : QD_NO_VALUE);
		any_was_set |= was_set;
	}
	return any_was_set;
}

static void
take_edge(QdMachine *machine, const QdChoice *choice, bool edge)
{
	const QdInstruction *branch = choice->branch;

	if (!branch->flow.exit_cancels)
		flag_loops(machine, &branch->flow, edge != branch->flow.exit_edge);
	if (branch->target)
		qd_set_register(machine, branch->target, qd_truth_value(edge));
	qd_assume(machine, choice->condition, edge);
	machine->next = instruction_at(machine, branch->to[edge]);
}

static void
open_choice(QdMachine *machine, const QdInstruction *branch, QdRef condition)
{
	bool merges = machine->branching != QD_BRANCHES_SPLIT || branch->target || machine->join;

	if (qd_may_be_text(&machine->builder, condition))
		qd_fail_here(machine, QD_WRONG_TYPE, QD_TEXT_MISUSE_HINT, QD_TEXT_MISUSE);
	if (machine->ranges && !branch->target)
		qd_check_progress(machine, branch, condition);
	qd_push(&machine->choices, (QdChoice){.branch = branch,
										  .condition = condition,
										  .frame = machine->frame,
										  .epoch = ++machine->last_epoch,
										  .trail_start = machine->trail.count,
										  .aside_start = machine->aside.count,
										  .bounds_start = qd_bound_count(machine)});
	qd_tell(machine, (QdEvent){.kind = QD_ARMS_OPEN});
	if (!merges || branch->flow.join == QD_NOWHERE)
		split_open_choices(machine);
	if (!branch->target)
		check_path_count(machine);
	follow_top_choice(machine);
	take_edge(machine, qd_top(&machine->choices), true);
}

/* Goes on with the other arm of a choice that has just been closed. */
static void
resume(QdMachine *machine, const QdChoice *choice)
{
	qd_tell(machine, (QdEvent){.kind = QD_ARM_ENDS});
	if (!choice->true_arm_waits)
	{
		take_edge(machine, choice, false);
		return;
	}
	for (size_t i = choice->aside_start; i < machine->aside.count; i++)
	{
		qd_tick(i + 1);
		qd_write(machine, machine->aside.items[i].address, machine->aside.items[i].value);
	}
	machine->aside.count = choice->aside_start;
	qd_assume(machine, choice->condition, true);
	machine->next = instruction_at(machine, choice->branch->flow.join);
}

/* The path at hand is over. Turns to the other arm of the newest choice, if there is one. */
static void
next_path(QdMachine *machine)
{
	qd_tell(machine, (QdEvent){.kind = QD_PATH_ENDS});
	machine->paths.ended++;
	machine->next = NULL;
	if (machine->choices.count == 0)
		return;

	QdChoice choice = close_choice(machine);

	machine->paths.parent = choice.fork;
	machine->paths.edge = choice.true_arm_waits;
	resume(machine, &choice);
}

/*
 * A known condition is about to leave a loop. Tells whether the path has then run out of
 * iterations: the condition comes from that bound, and a stop test has said "go on".
 */
static bool
runs_out(QdMachine *machine, const QdInstruction *branch, QdValue condition)
{
	const QdBranchFlow *flow = &branch->flow;
	bool went_on = flag_loops(machine, flow, false);

	if (!condition.is_from_iterations)
		return false;
	for (uint32_t loop = flow->loop; loop != flow->outer;
		 loop = machine->program->loops.items[loop].parent)
		machine->loops[loop].ended_at_bound = true;

	/*
	 * "norm > eps && i < iterations" is false at the bound whatever the norm is. But the last
	 * iteration may have converged, so its left side is made a last fork, of which only "stop"
	 * goes on.
	 */
	QdValue stop_test = qd_fetch(machine, branch->b);

	if (stop_test.kind != QD_DATA)
		return went_on;
	split_open_choices(machine);
	qd_add_fork(machine, branch, stop_test.ref, branch->op == QD_OR);
	machine->tally.ran_out_at = branch;
	return false;
}

static void
branch_on_known(QdMachine *machine, const QdInstruction *branch, QdValue condition)
{
	if (condition.kind == QD_REAL && isnan(condition.real) &&
		!machine->program->rules->decides_on_numbers)
		qd_fail_here(machine, QD_UNDEFINED_RESULT,
					 "Look for a division by zero, or a function outside its domain.",
					 "condition is undefined");

	/* A null pointer is all zero bits. */
	bool edge = condition.kind == QD_REAL ? condition.real != 0 : condition.integer != 0;
	QdValue truth = qd_truth_value(edge);

	truth.is_from_iterations = condition.is_from_iterations;
	if (condition.is_from_iterations)
		machine->loops[branch->flow.loop].tests_bound = true;
	machine->next = instruction_at(machine, branch->to[edge]);
	if (branch->target)
		qd_set_register(machine, branch->target, truth);
	else if (branch->flow.outer != branch->flow.loop && edge == branch->flow.exit_edge &&
			 runs_out(machine, branch, condition))
	{
		machine->tally.ran_out_at = branch;
		split_open_choices(machine);
		next_path(machine);
	}
}

void
qd_branch(QdMachine *machine)
{
	const QdInstruction *branch = machine->current;
	QdValue condition = qd_read(machine, branch->a);

	if (condition.kind == QD_INDIRECT)
		condition =
			qd_compute_on_pointers(machine, QD_NOT_EQUAL, condition, qd_zero_of(QD_ADDRESS));
	if (condition.kind == QD_DATA && machine->program->rules->decides_on_numbers &&
		!qd_holds_truth(machine, condition))
		condition = condition.range
						? qd_integer_on_data(machine, QD_NOT_EQUAL, QD_INT64, condition,
											 qd_integer_value(0))
						: qd_compute_binary(machine, QD_NOT_EQUAL, condition, qd_real_value(0));
	if (condition.kind == QD_DATA)
		open_choice(machine, branch, condition.ref);
	else
		branch_on_known(machine, branch, condition);
}

void
qd_reach_join(QdMachine *machine)
{
	QdChoice *top = qd_top(&machine->choices);

	if (!top->true_arm_waits)
	{
		for (size_t i = top->trail_start; i < machine->trail.count; i++)
		{
			QdAddress address = machine->trail.items[i].address;

			qd_tick(i + 1);
			if (!qd_is_scratch(machine, top, address))
				qd_push(&machine->aside,
						(QdChange){.address = address, .value = *qd_cell(machine, address)});
		}
		undo(machine, top);
		top->true_arm_waits = true;
		qd_tell(machine, (QdEvent){.kind = QD_ARMS_SWITCH});
		take_edge(machine, top, false);
		return;
	}

	machine->current = top->branch;
	if (!qd_can_merge(machine, top))
	{
		split_open_choices(machine);
		return;
	}

	QdChoice choice = close_choice(machine);

	machine->aside.count = choice.aside_start;
	qd_write_merged(machine, &choice);
	qd_tell(machine, (QdEvent){.kind = QD_ARMS_MERGE});
}

void
qd_finish_path(QdMachine *machine)
{
	QdValue survival = *qd_cell(machine, qd_state_cell(machine, QD_STATE_SURVIVAL));

	split_open_choices(machine);
	if (survival.kind == QD_DATA)
		qd_add_fork(machine, machine->tally.cancelled_at, survival.ref, true);
	qd_record_outputs(machine);
	next_path(machine);
}

/*
 * Under branches => 'select', an assert inside an "if" must not make that "if" split. The other arm
 * goes on as if it were the only one, and its condition is kept for the guard at the path's end.
 */
static void
cancel_arm(QdMachine *machine)
{
	QdChoice choice = close_choice(machine);
	QdAddress cell = qd_state_cell(machine, QD_STATE_SURVIVAL);
	QdRef condition =
		choice.true_arm_waits ? choice.condition : qd_opposite(machine, choice.condition);

	resume(machine, &choice);

	QdValue so_far = *qd_cell(machine, cell);

	if (so_far.kind == QD_DATA)
		condition = qd_make(machine, QD_AND, so_far.ref, condition, 0);
	qd_write(machine, cell, qd_data_value(condition));
}

void
qd_cancel_path(QdMachine *machine)
{
	machine->tally.cancelled_at = machine->current;
	if (machine->branching == QD_BRANCHES_SELECT && machine->join)
	{
		cancel_arm(machine);
		return;
	}
	split_open_choices(machine);
	next_path(machine);
}
