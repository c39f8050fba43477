/*
 * Decisions: which edge runs next, and what happens when a path or an arm is over.
 *
 * To merge, the true arm runs as far as the join, its changes are set aside, and the false arm
 * runs. Nothing runs twice if they then prove not to merge: the false arm simply goes on, and the
 * true arm resumes from the join later. A split inside an arm makes every merge around it a split.
 */
#include "core/program/run/machine.h"

void
qd_remember(QdMachine *machine, QdAddress address)
{
	/* Going back makes an array of this epoch unreachable. */
	if (machine->arrays.items[address.array]->epoch != machine->epoch)
		qd_push(&machine->trail, (QdChange){address, *qd_cell(machine, address)});
}

static void
undo(QdMachine *machine, const QdChoice *choice)
{
	while (machine->trail.count > choice->trail_start)
	{
		QdChange change = qd_pop(&machine->trail);

		qd_tick(machine->trail.count + 1);
		*qd_cell(machine, change.address) = change.value;
	}
}

static const QdInstruction *
instruction_at(const QdMachine *machine, uint32_t position)
{
	return &machine->program->code.items[position];
}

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
	return choice;
}

static void
give_up_merging(QdMachine *machine)
{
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
							went_on ? qd_truth_value(true) : (QdValue){.kind = QD_UNSET});
		any_was_set |= was_set;
	}
	return any_was_set;
}

static void
take_data_edge(QdMachine *machine, const QdInstruction *branch, bool edge)
{
	if (!branch->flow.exit_cancels)
		flag_loops(machine, &branch->flow, edge != branch->flow.exit_edge);
	if (branch->target)
		qd_set_register(machine, branch->target, qd_truth_value(edge));
	machine->next = instruction_at(machine, branch->to[edge]);
}

static void
check_path_count(QdMachine *machine)
{
	int limit = machine->options->limits.paths;

	if (machine->paths.ended + machine->choices.count + 1 > (size_t) limit)
		qd_fail_here(machine, QD_LIMIT_EXCEEDED,
					 qd_format("%s Or use smaller parameters, or raise qdet.max_paths. A loop that "
							   "ends on data needs a bound named \"iterations\".",
							   machine->merges
								   ? "Arms merge only if they leave the same integers, so count "
									 "with \"count += x > 0\" or in a floating variable."
								   : "Try branches => 'merge'."),
					 "program splits into more than %d path%s", limit, limit == 1 ? "" : "s");
}

static void
open_choice(QdMachine *machine, const QdInstruction *branch, QdRef condition)
{
	bool merges = machine->merges || branch->target || machine->join;

	if (qd_may_be_text(&machine->builder, condition))
		qd_fail_here(machine, QD_WRONG_TYPE, QD_TEXT_MISUSE_HINT, QD_TEXT_MISUSE);
	qd_push(&machine->choices,
			(QdChoice){branch, condition, machine->frame, .epoch = ++machine->last_epoch,
					   .trail_start = machine->trail.count, .aside_start = machine->aside.count});
	if (!merges || branch->flow.join == QD_NOWHERE)
		give_up_merging(machine);
	if (!branch->target)
		check_path_count(machine);
	follow_top_choice(machine);
	take_data_edge(machine, branch, true);
}

/* For a known outcome that leaves a loop: whether the path has run out of iterations. */
static bool
runs_out(QdMachine *machine, const QdInstruction *branch, QdValue condition)
{
	const QdBranchFlow *flow = &branch->flow;
	bool went_on = flag_loops(machine, flow, false);

	if (!condition.bounding)
		return false;
	for (uint32_t loop = flow->loop; loop != flow->outer;
		 loop = machine->program->loops.items[loop].parent)
		machine->loops[loop].ended_at_bound = true;

	/* In "norm > e & it < iterations" the stop test comes first, and has its say once more. */
	QdValue stop_test = qd_read(machine, branch->b);

	if (stop_test.kind != QD_DATA)
		return went_on;
	give_up_merging(machine);
	qd_add_fork(machine, branch, stop_test.ref, branch->op == QD_OR);
	return false;
}

void
qd_branch(QdMachine *machine)
{
	const QdInstruction *branch = machine->current;
	QdValue condition = qd_read(machine, branch->a);

	if (condition.kind == QD_DATA)
	{
		if (machine->program->language == QD_C && !qd_holds_truth(machine, condition))
			condition =
				qd_compute(machine, QD_NOT_EQUAL, condition, qd_real_value(0), qd_real_value(0));
		open_choice(machine, branch, condition.ref);
		return;
	}
	if (condition.kind == QD_REAL && isnan(condition.real) && machine->program->language != QD_C)
		qd_fail_here(machine, QD_UNDEFINED_RESULT,
					 "Look for a division by zero, or a function outside its domain.",
					 "condition is undefined");

	/* A null pointer is all zero bits. */
	bool edge = condition.kind == QD_REAL ? condition.real != 0 : condition.integer != 0;

	if (condition.bounding)
		machine->loops[branch->flow.loop].tests_bound = true;
	machine->next = instruction_at(machine, branch->to[edge]);
	if (branch->target)
		qd_set_register(machine, branch->target,
						(QdValue){QD_TRUTH, condition.bounding, .integer = edge});
	else if (branch->flow.outer != branch->flow.loop && edge == branch->flow.exit_edge &&
			 runs_out(machine, branch, condition))
		qd_end_path(machine, true);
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
			qd_push(&machine->aside, (QdChange){address, *qd_cell(machine, address)});
		}
		undo(machine, top);
		top->true_arm_waits = true;
		take_data_edge(machine, top->branch, false);
	}
	else if (qd_can_merge(machine, top))
	{
		QdChoice choice = close_choice(machine);

		machine->aside.count = choice.aside_start;
		qd_write_merged(machine, &choice);
	}
	else
		give_up_merging(machine);
}

void
qd_end_path(QdMachine *machine, bool cancelled)
{
	give_up_merging(machine);
	if (!cancelled)
		qd_record_outputs(machine);
	machine->paths.ended++;
	machine->next = NULL;
	if (machine->choices.count == 0)
		return;

	QdChoice choice = close_choice(machine);

	machine->paths.parent = choice.fork;
	machine->paths.edge = choice.true_arm_waits;
	if (!choice.true_arm_waits)
	{
		take_data_edge(machine, choice.branch, false);
		return;
	}
	for (size_t i = choice.aside_start; i < machine->aside.count; i++)
	{
		qd_tick(i + 1);
		qd_write(machine, machine->aside.items[i].address, machine->aside.items[i].value);
	}
	machine->aside.count = choice.aside_start;
	machine->next = instruction_at(machine, choice.branch->flow.join);
}
