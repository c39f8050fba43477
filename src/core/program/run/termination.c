/*
 * Loops on integers from data. Both edges of each test are followed, so such a loop ends only when
 * the ranges decide its test, as they do in "for (i = pivot; i < n; i++)". Two kinds never get
 * there, and are recognised long before they reach a limit:
 *
 *     for (i = 0; i < *n; i++)    the bound is an input, and should have been a parameter
 *     while (low < high)          a binary search: the merged ranges of the two never part
 *
 * The first is an error that names the parameter. For the second, the run starts over and keeps the
 * arms apart that set low and high.
 */
#include "core/program/run/arithmetic.h"
#include "core/program/run/choices.h"
#include "core/program/run/interface.h"

/* More than an unsigned char can count. */
#define MOST_TESTS_OF_AN_INPUT 260
#define MOST_RECURSIONS_ON_AN_INPUT 5000
#define MOST_TESTS_WITHOUT_PROGRESS 8

/* The first comparison of integers in a condition such as "j >= 0 && a[j] > key". */
static QdRef
find_comparison(QdMachine *machine, QdRef condition)
{
	for (int depth = 0; depth < 4; depth++)
	{
		const QdNode *node = qd_node(machine, condition);

		if (qd_comparison_at(machine, condition))
			return condition;
		if (node->op != QD_AND && node->op != QD_OR)
			break;
		condition = node->operand[0];
	}
	return QD_NO_REF;
}

/* The input that a side of a comparison counts from, or QD_NO_REF for a number. */
static QdRef
root_of(const QdMachine *machine, QdRef ref)
{
	QdRef root = qd_affine_form(machine, ref).root;

	return qd_node(machine, root)->op == QD_NUMBER ? QD_NO_REF : root;
}

/* Whether a side of a comparison is a number, is as it was last time, or is a step further. */
static bool
counts_on(const QdMachine *machine, QdRef ref, QdRef last)
{
	const QdNode *node = qd_node(machine, ref);

	return node->op == QD_NUMBER || root_of(machine, ref) == root_of(machine, last) ||
		   (qd_ops[node->op].chain != QD_NO_OP && node->operand[0] == last);
}

static void
blame_bound(QdMachine *machine, const QdComparison *comparison)
{
	QdAddress input = qd_derived_range(comparison->sides[1], comparison->sides[0], 0, 0).input;

	if (input.object)
		qd_fail_missing_at(machine, input, "It is the bound of a loop.");
}

/* Whether an earlier test can end the loop, as in "for (i = 0; i < n; i++) if (i > *k) break;". */
static bool
follows_other_exit(QdMachine *machine, const QdInstruction *branch)
{
	const QdProgram *program = machine->program;
	const QdInstruction *at =
		&program->code.items[program->functions.items[branch->function].start];

	for (; at < branch; at++, qd_spend_step(machine))
		if (at->action == QD_DO_BRANCH && !at->target && !at->flow.exit_cancels &&
			at->flow.loop == branch->flow.loop && at->flow.outer != at->flow.loop)
			return true;
	return false;
}

/* "a[i] > *limit" compares other data each time, and "*flag > 0" does not count at all. */
static void
check_input_bound(QdMachine *machine, QdBranchHistory *history, QdRef condition,
				  const QdComparison *comparison)
{
	const QdNode *test = qd_node(machine, condition);
	bool is_search = (test->op == QD_EQUAL || test->op == QD_NOT_EQUAL) &&
					 comparison->sides[1].low != 0 && comparison->sides[0].low != 0;
	bool counts = !is_search &&
				  (test->operand[0] != history->sides[0] || test->operand[1] != history->sides[1]);

	for (int side = 0; side < 2; side++)
	{
		counts &= counts_on(machine, test->operand[side], history->sides[side]);
		history->sides[side] = test->operand[side];
	}

	/* A counter that turns back belongs to a loop that has ended, and begun again. */
	double gap = comparison->sides[0].low - comparison->sides[1].low;
	double step = gap - history->gaps[0];

	counts &= step * history->gaps[1] >= 0 || history->repeats == 0;
	history->gaps[0] = gap;
	history->gaps[1] = step;
	history->repeats = counts ? history->repeats + 1 : 0;
	if (history->repeats == MOST_TESTS_OF_AN_INPUT &&
		!follows_other_exit(machine, machine->current))
		blame_bound(machine, comparison);
}

void
qd_fail_if_bound_is_input(QdMachine *machine)
{
	for (size_t i = machine->history ? machine->choices.count : 0; i-- > 0; qd_tick(i))
	{
		const QdChoice *choice = &machine->choices.items[i];
		QdRef condition = find_comparison(machine, choice->condition);

		if (condition != QD_NO_REF &&
			machine->history[qd_position(machine, choice->branch)].repeats > 0)
			blame_bound(machine, qd_comparison_at(machine, condition));
	}
}

void
qd_check_progress(QdMachine *machine, const QdInstruction *branch, QdRef condition)
{
	condition = find_comparison(machine, condition);
	if (condition == QD_NO_REF)
		return;
	if (!machine->history)
		machine->history = QD_ZEROED(QdBranchHistory, machine->program->code.count);

	QdBranchHistory *history = &machine->history[qd_position(machine, branch)];
	const QdComparison *comparison = qd_comparison_at(machine, condition);
	QdRange a = comparison->sides[0];
	QdRange b = comparison->sides[1];
	QdRange both = qd_derived_range(a, b, 0, 0);
	bool is_nested = history->open_choices++ > 0;

	if (both.input.object)
	{
		if (QD_MIN(history->open_choices, (uint32_t) machine->frame.depth) >
			MOST_RECURSIONS_ON_AN_INPUT)
			qd_fail_missing_at(machine, both.input, "It ends a recursion.");
		if (is_nested || branch->flow.outer != branch->flow.loop)
			check_input_bound(machine, history, condition, comparison);
		return;
	}

	bool has_moved = a.high - b.low < history->gaps[0] || b.high - a.low < history->gaps[1];

	history->gaps[0] = a.high - b.low;
	history->gaps[1] = b.high - a.low;
	history->repeats = is_nested && !has_moved ? history->repeats + 1 : 0;
	if (history->repeats > MOST_TESTS_WITHOUT_PROGRESS && both.guess &&
		qd_level(machine->guesses, (uint32_t) both.guess) < QD_KEEP_APART)
		qd_revise(machine->guesses, (uint32_t) both.guess, QD_KEEP_APART);
}
