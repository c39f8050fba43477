/* The values that the caller gives to a program's parameters. */
#include "core/program/run/machine.h"

/* A double holds every whole number up to this. */
#define MAX_EXACT ((int64_t) 1 << 53)

static const char *
expected_parameters(const QdProgram *program)
{
	QdBuffer text = {0};

	if (program->parameters.count == 0)
		return program->language == QD_C
				   ? "The program takes no parameters: it has no integer arguments."
				   : "The program takes no parameters. They would be the names in the brackets of "
					 "a declaration, as in A[n], and iterations.";
	qd_append(&text, "The program's parameters are: ");
	for (size_t i = 0; i < program->parameters.count; i++)
		qd_append_format(&text, "%s%s", program->parameters.items[i].name,
						 i + 1 < program->parameters.count ? ", " : ".");
	return qd_string(&text);
}

static _Noreturn void
fail_missing(const QdProgram *program, const char *name)
{
	qd_fail(QD_BAD_ARGUMENT, qd_format("missing parameter \"%s\"", name),
			.hint = expected_parameters(program));
}

static void
check_argument(const QdParameter *parameter, const QdArgument *argument)
{
	if (parameter->is_array != (argument->rank > 0))
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("parameter \"%s\" must be %s", parameter->name,
						  parameter->is_array ? "an array of whole numbers" : "one whole number"),
				.hint = "In a grid for qdet.study(), an array lists the values to try, so an array "
						"parameter goes inside one: [[0, 2, 4]].");
}

void
qd_match_arguments(QdMachine *machine)
{
	const QdProgram *program = machine->program;
	size_t count = program->parameters.count;
	QdStringSet names = {0};

	machine->arguments = QD_ZEROED(const QdArgument *, count);
	for (size_t i = 0; i < count; i++)
		qd_intern_string(&names, program->parameters.items[i].name,
						 strlen(program->parameters.items[i].name));

	for (size_t i = 0; i < machine->options->argument_count; i++)
	{
		const QdArgument *argument = &machine->options->arguments[i];
		size_t length = strlen(argument->name);
		uint32_t parameter = qd_intern_string(&names, argument->name, length);

		if (parameter >= count)
			qd_fail(QD_BAD_ARGUMENT,
					qd_format("unknown parameter \"%s\"", qd_excerpt(argument->name, length)),
					.hint = expected_parameters(program));
		check_argument(&program->parameters.items[parameter], argument);
		machine->arguments[parameter] = argument;
		machine->is_iterative |= strcmp(argument->name, QD_ITERATIONS) == 0;
	}

	/* An array may be left out if the program only writes it, so it is missed when it is read. */
	for (size_t i = 0; i < count; i++)
		if (!machine->arguments[i] && !program->parameters.items[i].is_array)
			fail_missing(program, program->parameters.items[i].name);
}

static QdValue
typed_value(const QdParameter *parameter, int64_t number)
{
	if (parameter->type == QD_DOUBLE && number <= MAX_EXACT && number >= -MAX_EXACT)
		return qd_real_value((double) number);
	if (parameter->type != QD_DOUBLE && qd_wrap(number, parameter->type) == number &&
		(number >= 0 || !qd_is_unsigned(parameter->type)))
		return qd_integer_value(number);
	qd_fail(QD_BAD_ARGUMENT,
			qd_format("value %lld of parameter \"%s\" is out of range", (long long) number,
					  parameter->name),
			.hint = parameter->type == QD_DOUBLE
						? "A flowchart's numbers are doubles, exact up to 2^53."
						: "It must fit the argument's type.");
}

QdValue
qd_parameter_value(QdMachine *machine, uint32_t parameter)
{
	const QdArgument *argument = machine->arguments[parameter];
	QdValue value = typed_value(&machine->program->parameters.items[parameter], argument->value);

	value.bounding = strcmp(argument->name, QD_ITERATIONS) == 0;
	if (value.bounding && argument->value < 1)
		qd_fail(QD_BAD_ARGUMENT, "parameter \"" QD_ITERATIONS "\" must be at least 1",
				.hint = "It is the number of iterations to keep in the determinant.");
	return value;
}

/* Either side may be flat. Otherwise their rows must be alike, or elements would change places. */
void
qd_check_argument_shape(QdMachine *machine, const QdArray *array)
{
	const QdArgument *argument = machine->arguments[array->info->parameter - 1];

	if (argument && argument->rank > 1 && array->rank > 1 &&
		memcmp(argument->extents + 1, array->extents + 1, (QD_MAX_RANK - 1) * sizeof(int32_t)) != 0)
		qd_fail_here(machine, QD_BAD_ARGUMENT, "Give rows of the declared length.",
					 "parameter \"%s\" has another shape than its declaration", argument->name);
}

QdValue
qd_parameter_element(QdMachine *machine, const QdArray *array, int32_t offset)
{
	const QdArgument *argument = machine->arguments[array->info->parameter - 1];

	if (!argument || (size_t) offset >= argument->elements.count)
		return (QdValue){.kind = QD_UNSET};
	return typed_value(&machine->program->parameters.items[array->info->parameter - 1],
					   argument->elements.items[offset]);
}

void
qd_fail_parameter_element(QdMachine *machine, QdAddress address)
{
	const QdArrayInfo *info = machine->arrays.items[address.array]->info;
	const QdArgument *argument = machine->arguments[info->parameter - 1];

	if (!argument)
		fail_missing(machine->program, info->name);
	qd_fail_here(
		machine, QD_BAD_INDEX,
		qd_format("Parameter \"%s\" was given %zu elements.", info->name, argument->elements.count),
		"index out of range: %s", qd_format_element(machine, address));
}
