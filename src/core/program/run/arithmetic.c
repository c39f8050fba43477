/* The determinant's own operations, on values. */
#include "core/program/run/arithmetic.h"

QdRef
qd_node_of(QdMachine *machine, QdValue value)
{
	if (value.kind == QD_DATA)
		return value.ref;
	if (value.kind == QD_TRUTH)
		return qd_truth(&machine->builder, value.integer != 0);
	return qd_number(&machine->builder, qd_known_number(value));
}

QdRef
qd_make(QdMachine *machine, QdOp op, QdRef a, QdRef b, QdRef c)
{
	size_t count = machine->builder.operation_count;
	QdRef ref = qd_operation(&machine->builder, op, a, b, c);
	int limit = machine->options->limits.operations;

	if (!qd_is_arithmetic(op))
		machine->tally.overhead += machine->builder.operation_count - count;
	if (machine->builder.operation_count > (size_t) limit)
		qd_fail_here(machine, QD_LIMIT_EXCEEDED,
					 "Use smaller parameters, look for a loop that never ends, or raise "
					 "qdet.max_operations.",
					 "determinant has grown past %d operations", limit);
	while (machine->options->origins && machine->origins.count < machine->builder.nodes.count)
		qd_push(&machine->origins, qd_position(machine, machine->current));
	return ref;
}

QdRef
qd_opposite(QdMachine *machine, QdRef condition)
{
	QdNode node = machine->builder.nodes.items[condition];

	if (qd_ops[node.op].opposite != QD_NO_OP)
		return qd_make(machine, qd_ops[node.op].opposite, node.operand[0], node.operand[1], 0);
	return node.op == QD_NOT ? node.operand[0] : qd_make(machine, QD_NOT, condition, 0, 0);
}

static bool
is_number(QdValue value, double number)
{
	return qd_is_known(value) && qd_known_number(value) == number;
}

/* Whether "value op x" is x. */
static bool
is_left_identity(QdOp op, QdValue value)
{
	if (op == QD_AND)
		return qd_is_known(value) && qd_is_true(qd_known_number(value));
	return (op == QD_ADD || op == QD_OR) ? is_number(value, 0)
										 : op == QD_MULTIPLY && is_number(value, 1);
}

/* Whether "x op value" is x. */
static bool
is_right_identity(QdOp op, QdValue value)
{
	if (op == QD_ADD || op == QD_SUBTRACT)
		return is_number(value, 0);
	return (op == QD_MULTIPLY || op == QD_DIVIDE) && is_number(value, 1);
}

static void
refuse_text(QdMachine *machine, QdValue value)
{
	if (value.kind == QD_DATA && qd_may_be_text(&machine->builder, value.ref))
		qd_fail_here(machine, QD_WRONG_TYPE, QD_TEXT_MISUSE_HINT, QD_TEXT_MISUSE);
}

QdValue
qd_compute(QdMachine *machine, QdOp op, QdValue a, QdValue b, QdValue c)
{
	int arity = qd_ops[op].arity;

	if (qd_is_known(a) && qd_is_known(b) && qd_is_known(c))
	{
		double number = qd_apply(op, qd_known_number(a), qd_known_number(b), qd_known_number(c));
		QdValue result = qd_real_value(number);

		if (qd_ops[op].gives_truth && !isnan(number))
			result = qd_truth_value(number != 0);
		result.is_from_iterations =
			a.is_from_iterations | b.is_from_iterations | c.is_from_iterations;
		return result;
	}

	if (machine->program->has_text_results)
	{
		refuse_text(machine, a);
		if (op != QD_SELECT)
			refuse_text(machine, b);
		if (op == QD_FMA)
			refuse_text(machine, c);
	}
	if (a.kind != QD_DATA && is_left_identity(op, a))
		return b;
	if (b.kind != QD_DATA && is_right_identity(op, b))
		return a;

	QdRef first = qd_node_of(machine, a);
	QdRef second = arity > 1 ? qd_node_of(machine, b) : 0;

	return qd_data_value(
		qd_make(machine, op, first, second, arity > 2 ? qd_node_of(machine, c) : 0));
}

QdValue
qd_compute_binary(QdMachine *machine, QdOp op, QdValue a, QdValue b)
{
	return qd_compute(machine, op, a, b, qd_real_value(0));
}

QdValue
qd_compute_untyped(QdMachine *machine)
{
	const QdInstruction *instruction = machine->current;
	QdValue a = qd_read(machine, instruction->a);
	QdValue b = qd_read(machine, instruction->b);
	QdValue c = qd_read(machine, instruction->c);

	/* Only branches => 'select' gives a flowchart's numbers a range. */
	if ((a.kind == QD_DATA && a.range) || (b.kind == QD_DATA && b.range))
		return qd_whole_on_data(machine, instruction->op, a, b, c);
	return qd_compute(machine, instruction->op, a, b, c);
}

bool
qd_holds_truth(QdMachine *machine, QdValue value)
{
	if (value.kind != QD_DATA)
		return value.kind == QD_TRUTH ||
			   (value.kind == QD_INTEGER && (uint64_t) value.integer <= 1);

	QdOp op = machine->builder.nodes.items[value.ref].op;

	return qd_ops[op].gives_truth ||
		   (op == QD_SELECT && qd_has_key(&machine->truth_selects, &value.ref, sizeof(QdRef)));
}

QdValue
qd_as_number(QdMachine *machine, QdValue value)
{
	if (value.kind == QD_TRUTH)
		value.kind = QD_INTEGER;
	if (value.kind != QD_DATA || !qd_holds_truth(machine, value))
		return value;

	const QdNode *node = qd_node(machine, value.ref);

	if (node->op == QD_SELECT && qd_node(machine, node->operand[1])->op == QD_NUMBER &&
		qd_node(machine, node->operand[2])->op == QD_NUMBER)
		return qd_data_value(value.ref);
	return qd_compute(machine, QD_SELECT, value, qd_real_value(1), qd_real_value(0));
}

/* With one arm known, a choice between truths is an & or an |, and those form chains. */
static QdValue
choose_truth(QdMachine *machine, QdRef condition, QdValue if_true, QdValue if_false)
{
	bool known_arm =
		!qd_is_known(if_false) || (qd_is_known(if_true) && qd_is_true(qd_known_number(if_true)));
	QdValue known = known_arm ? if_true : if_false;
	QdValue other = known_arm ? if_false : if_true;
	bool truth = qd_is_true(qd_known_number(known));

	if (is_number(other, truth))
	{
		known.is_from_iterations |= other.is_from_iterations;
		return known;
	}
	if (truth != known_arm)
		condition = qd_opposite(machine, condition);
	if (is_number(other, !truth))
		return qd_data_value(condition);
	return qd_data_value(
		qd_make(machine, truth ? QD_OR : QD_AND, condition, qd_node_of(machine, other), 0));
}

/* The operands' order makes min and max pick the same one of two equals as the select would. */
static QdRef
select_or_extreme(QdMachine *machine, QdRef condition, QdRef if_true, QdRef if_false)
{
	QdNode test = machine->builder.nodes.items[condition];
	bool in_order = test.operand[0] == if_true && test.operand[1] == if_false;
	bool swapped = test.operand[0] == if_false && test.operand[1] == if_true;
	bool less = test.op == QD_LESS || test.op == QD_LESS_EQUAL;
	bool strict = test.op == QD_LESS || test.op == QD_GREATER;

	if (!(in_order || swapped) || !(less || strict || test.op == QD_GREATER_EQUAL))
		return qd_make(machine, QD_SELECT, condition, if_true, if_false);
	return qd_make(machine, less == in_order ? QD_MINIMUM : QD_MAXIMUM, strict ? if_false : if_true,
				   strict ? if_true : if_false, 0);
}

QdValue
qd_choose(QdMachine *machine, QdRef condition, QdValue if_true, QdValue if_false,
		  QdChoiceStyle style)
{
	bool truths = qd_holds_truth(machine, if_true) && qd_holds_truth(machine, if_false);

	if (style == QD_AS_NUMBERS)
	{
		if_true = qd_as_number(machine, if_true);
		if_false = qd_as_number(machine, if_false);
	}
	else if (style == QD_AS_TRUTHS || (truths && (qd_is_known(if_true) || qd_is_known(if_false))))
		return choose_truth(machine, condition, if_true, if_false);

	QdRef first = qd_node_of(machine, if_true);
	QdRef second = qd_node_of(machine, if_false);

	if (first == second)
	{
		if_true.is_from_iterations |= if_false.is_from_iterations;
		return if_true;
	}
	if (!truths)
	{
		machine->has_mixed_selects |= qd_holds_truth(machine, qd_data_value(first)) ||
									  qd_holds_truth(machine, qd_data_value(second));
		return qd_data_value(select_or_extreme(machine, condition, first, second));
	}

	QdRef ref = qd_make(machine, QD_SELECT, condition, first, second);

	qd_intern_key(&machine->truth_selects, &ref, sizeof(ref));
	return qd_data_value(ref);
}
