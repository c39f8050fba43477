/*
 * C's operators and conversions. An integer that depends on data is a node like any other, and so a
 * double. Whatever a double cannot do as the integer would is refused.
 */
#include "core/program/mathlib.h"
#include "core/program/run/machine.h"
#include "core/text/text.h"

static QdValue
compute(QdMachine *machine, QdOp op, QdValue a, QdValue b)
{
	return qd_compute(machine, op, a, b, qd_real_value(0));
}

static _Noreturn void
refuse_on_data(QdMachine *machine, const char *what)
{
	qd_fail_here(machine, QD_UNSUPPORTED, "Keep values that depend on input data in double or int.",
				 "%s is not supported on a value that depends on input data", what);
}

static void
fail_if(QdMachine *machine, const char *complaint)
{
	if (complaint)
		qd_fail_here(machine, QD_UNDEFINED_RESULT,
					 "C leaves the result undefined. Check the parameters, or use a wider type.",
					 "%s", complaint);
}

static QdValue
compute_on_pointers(QdMachine *machine, int op, QdAddress a, QdAddress b)
{
	QdValue result;

	if (a.array != b.array && (op == QD_EQUAL || op == QD_NOT_EQUAL))
		return qd_truth_value(op == QD_NOT_EQUAL);
	fail_if(machine, a.array == b.array
						 ? qd_integer_operation(op, QD_INT64, a.offset, b.offset, &result)
						 : "the pointers point into different arrays");
	return result;
}

static QdValue
compute_on_truths(QdMachine *machine, int op, QdValue a, QdValue b)
{
	if (qd_is_known(a) || qd_is_known(b))
	{
		QdValue data = qd_is_known(a) ? b : a;
		bool known = (qd_is_known(a) ? a : b).integer != 0;

		if (op == QD_AND || op == QD_OR)
			return known == (op == QD_AND) ? data : qd_truth_value(known);
		return known == (op == QD_EQUAL) ? data : compute(machine, QD_NOT, data, qd_real_value(0));
	}
	return compute(machine, op == QD_XOR ? QD_NOT_EQUAL : (QdOp) op, a, b);
}

static QdValue
compute_on_data(QdMachine *machine, int op, QdValue a, QdValue b)
{
	bool is_bitwise = op == QD_AND || op == QD_OR || op >= QD_XOR;

	if (((is_bitwise && op <= QD_XOR) || op == QD_EQUAL || op == QD_NOT_EQUAL) &&
		qd_holds_truth(machine, a) && qd_holds_truth(machine, b))
		return compute_on_truths(machine, op, a, b);
	if (is_bitwise)
		refuse_on_data(machine, "a bitwise operator");
	if (qd_is_unsigned(machine->current->type) && !qd_compares(op) &&
		(op == QD_SUBTRACT || op == QD_NEGATE || (qd_is_known(a) ? a : b).integer > INT32_MAX))
		refuse_on_data(machine, "unsigned arithmetic that may wrap around");

	/* As numbers: an output is to show 1, and not true. */
	a.kind = a.kind == QD_TRUTH ? QD_INTEGER : a.kind;
	b.kind = b.kind == QD_TRUTH ? QD_INTEGER : b.kind;
	if (op == QD_DIVIDE)
		a = compute(machine, QD_SUBTRACT, a, compute(machine, QD_FMOD, a, b));
	return compute(machine, (QdOp) op, a, b);
}

QdValue
qd_compute_integer(QdMachine *machine)
{
	const QdInstruction *instruction = machine->current;
	QdValue a = qd_read(machine, instruction->a);
	QdValue b = qd_read(machine, instruction->b);
	QdValue result;

	if (a.kind == QD_POINTER)
		return compute_on_pointers(machine, instruction->op, a.address, b.address);
	if (a.kind == QD_DATA || b.kind == QD_DATA)
		return compute_on_data(machine, instruction->op, a, b);
	fail_if(machine, qd_integer_operation(instruction->op, instruction->type, a.integer, b.integer,
										  &result));
	result.bounding = a.bounding | b.bounding;
	return result;
}

QdValue
qd_compute_floating(QdMachine *machine)
{
	QdValue a = qd_read(machine, machine->current->a);
	QdValue b = qd_read(machine, machine->current->b);

	if (qd_is_known(a) && qd_is_known(b))
		return qd_floating_operation(machine->current->op, a.real, b.real);
	return compute(machine, machine->current->op, a, b);
}

static bool
is_small_constant(const QdMachine *machine, QdRef ref)
{
	const QdNode *node = &machine->builder.nodes.items[ref];

	return node->op == QD_NUMBER && qd_node_number(node) >= 0 && qd_node_number(node) <= INT8_MAX;
}

static bool
fits_any_integer(QdMachine *machine, QdValue data)
{
	const QdNode *node = &machine->builder.nodes.items[data.ref];

	return qd_holds_truth(machine, data) ||
		   (node->op == QD_SELECT && is_small_constant(machine, node->operand[1]) &&
			is_small_constant(machine, node->operand[2]));
}

QdValue
qd_convert(QdMachine *machine)
{
	QdValue value = qd_read(machine, machine->current->a);
	QdScalar from = machine->current->number;
	QdScalar to = machine->current->type;

	if (qd_is_known(value))
		fail_if(machine, qd_convert_known(&value, from, to));
	else if (qd_is_floating(from) && !qd_is_floating(to))
		return compute(machine, QD_SUBTRACT, value,
					   compute(machine, QD_FMOD, value, qd_real_value(1)));
	else if (!qd_is_floating(to) && to != QD_INT32 && to != QD_INT64 &&
			 !fits_any_integer(machine, value))
		refuse_on_data(machine, "conversion to an unsigned or narrow type");
	else if (qd_is_floating(to) && qd_holds_truth(machine, value))
		return qd_compute(machine, QD_SELECT, value, qd_real_value(1), qd_real_value(0));
	return value;
}

static QdValue
apply_formula(QdMachine *machine, uint32_t function, const QdValue *arguments)
{
	if (!machine->formulas)
		machine->formulas = QD_ZEROED(QdGraph, qd_math_function_count);

	QdGraph *formula = &machine->formulas[function];

	if (formula->node_count == 0)
	{
		const char *text = qd_format("y = %s", qd_math_functions[function].formula);

		*formula = qd_read_native(&(QdSource){text, .length = strlen(text)});
	}

	QdValue *values = QD_NEW(QdValue, formula->node_count);

	for (QdRef ref = 0; ref < formula->node_count; ref++)
	{
		const QdNode *node = &formula->nodes[ref];
		QdValue operands[3] = {qd_real_value(0), qd_real_value(0), qd_real_value(0)};

		for (int i = 0; i < qd_arity(node); i++)
			operands[i] = values[node->operand[i]];
		if (node->op == QD_INPUT)
			values[ref] = arguments[ref];
		else if (node->op == QD_NUMBER)
			values[ref] = qd_real_value(qd_node_number(node));
		else if (node->op == QD_SELECT && operands[0].kind == QD_TRUTH)
			values[ref] = operands[operands[0].integer ? 1 : 2];
		else
			values[ref] = qd_compute(machine, node->op, operands[0], operands[1], operands[2]);
	}

	QdValue result = values[formula->lines[0].value];

	qd_free(values);
	return result;
}

QdValue
qd_compute_math(QdMachine *machine)
{
	const QdInstruction *instruction = machine->current;
	const QdMathFunction *function = &qd_math_functions[instruction->number];
	QdValue arguments[3] = {qd_read(machine, instruction->a), qd_read(machine, instruction->b),
							qd_read(machine, instruction->c)};

	if (qd_is_known(arguments[0]) && qd_is_known(arguments[1]) && qd_is_known(arguments[2]))
		return qd_known_math(function, arguments);
	if (function->op == QD_FMA)
		return qd_compute(machine, QD_FMA, arguments[0], arguments[1], arguments[2]);
	if (function->op != QD_NO_OP)
		return compute(machine, function->op, arguments[0], arguments[1]);
	return apply_formula(machine, instruction->number, arguments);
}
