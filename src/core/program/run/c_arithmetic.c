/* C's operators and conversions: what is known is computed as C would, and the rest passed on. */
#include "core/program/mathlib.h"
#include "core/program/run/arithmetic.h"
#include "core/program/run/memory.h"
#include "core/text/text.h"

void
qd_fail_if_undefined(QdMachine *machine, const char *complaint)
{
	if (complaint)
		qd_fail_here(machine, QD_UNDEFINED_RESULT,
					 "C leaves the result undefined. Check the parameters, or use a wider type.",
					 "%s", complaint);
}

QdValue
qd_compute_integer(QdMachine *machine)
{
	const QdInstruction *instruction = machine->current;
	QdValue a = qd_read(machine, instruction->a);
	QdValue b = qd_read(machine, instruction->b);
	QdValue result;

	if (qd_is_pointer(a))
		return qd_compute_on_pointers(machine, instruction->op, a, b);
	if (a.kind == QD_DATA || b.kind == QD_DATA)
		return qd_integer_on_data(machine, instruction->op, instruction->type, a, b);
	qd_fail_if_undefined(machine, qd_integer_operation(instruction->op, instruction->type,
													   a.integer, b.integer, &result));
	result.is_from_iterations = a.is_from_iterations | b.is_from_iterations;
	return result;
}

QdValue
qd_compute_floating(QdMachine *machine)
{
	const QdInstruction *instruction = machine->current;
	QdValue a = qd_read(machine, instruction->a);
	QdValue b = qd_read(machine, instruction->b);

	if (!qd_is_known(a) || !qd_is_known(b))
		return qd_compute_binary(machine, instruction->op, a, b);
	if (!qd_compares(instruction->op))
		qd_tally_fold(machine, instruction);
	return qd_floating_operation(instruction->op, a.real, b.real);
}

QdValue
qd_convert(QdMachine *machine)
{
	QdValue value = qd_read(machine, machine->current->a);
	QdScalar from = machine->current->number;
	QdScalar to = machine->current->type;

	if (qd_is_known(value))
	{
		qd_fail_if_undefined(machine, qd_convert_known(&value, from, to));
		return value;
	}
	if (to == QD_FLOAT && !machine->tally.rounded_at)
		machine->tally.rounded_at = machine->current;
	value = qd_convert_data(machine, value, from, to);
	if (qd_is_integral(from) && qd_is_floating(to) && qd_node(machine, value.ref)->op != QD_INPUT)
		qd_intern_key(&machine->converted_integers, &value.ref, sizeof(value.ref));
	return value;
}

/* In doubles -3 * 0 is -0, which no integer is. Adding 0 mends it where the sign would show. */
static QdValue
without_negative_zero(QdMachine *machine, QdValue value)
{
	if (value.kind != QD_DATA ||
		!qd_has_key(&machine->converted_integers, &value.ref, sizeof(value.ref)))
		return value;
	return qd_data_value(qd_make(machine, QD_ADD, value.ref, qd_number(&machine->builder, 0), 0));
}

/* isnan and its like are no operations, but short expressions. */
static QdValue
apply_formula(QdMachine *machine, uint32_t function, const QdValue *arguments)
{
	if (!machine->formulas)
		machine->formulas = QD_ZEROED(QdGraph, qd_math_function_count);

	QdGraph *formula = &machine->formulas[function];

	if (formula->node_count == 0)
	{
		const char *text = qd_format("y = %s", qd_math_functions[function].formula);

		*formula = qd_read_native(&(QdSource){.text = text, .length = strlen(text)});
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
	{
		qd_tally_fold(machine, instruction);
		return qd_known_math(function, arguments);
	}
	if (function->op == QD_COPYSIGN || function->op == QD_ATAN2 || function->op == QD_SIGNBIT)
		for (int i = function->op == QD_COPYSIGN; i < function->arity; i++)
			arguments[i] = without_negative_zero(machine, arguments[i]);
	if (function->op == QD_NO_OP)
		return apply_formula(machine, instruction->number, arguments);
	return qd_compute(machine, function->op, arguments[0], arguments[1], arguments[2]);
}
