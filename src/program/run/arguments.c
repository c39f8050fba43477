/* The values that the caller gives to a program's parameters. */
#include "program/run/machine.h"

/* A double holds every whole number up to this. */
#define MAX_EXACT ((int64_t) 1 << 53)

static const char *
expected_parameters(const QdProgram *program)
{
	QdBuffer text = {0};

	if (program->parameters.count == 0)
		return "The program takes no parameters.";
	qd_append(&text, "The program's parameters are: ");
	for (size_t i = 0; i < program->parameters.count; i++)
		qd_append_format(&text, "%s%s", program->parameters.items[i].name,
						 i + 1 < program->parameters.count ? ", " : ".");
	return qd_string(&text);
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
		machine->arguments[parameter] = argument;
	}
	for (size_t i = 0; i < count; i++)
		if (!machine->arguments[i])
			qd_fail(QD_BAD_ARGUMENT,
					qd_format("missing parameter \"%s\"", program->parameters.items[i].name),
					.hint = expected_parameters(program));
}

QdValue
qd_parameter_value(QdMachine *machine, uint32_t parameter)
{
	const QdArgument *argument = machine->arguments[parameter];
	QdValue value = qd_real_value((double) argument->value);

	value.bounding = strcmp(argument->name, QD_ITERATIONS) == 0;
	if (value.bounding && argument->value < 1)
		qd_fail(QD_BAD_ARGUMENT, "parameter \"" QD_ITERATIONS "\" must be at least 1",
				.hint = "It is the number of iterations to keep in the determinant.");
	if (argument->value > MAX_EXACT || argument->value < -MAX_EXACT)
		qd_fail(QD_BAD_ARGUMENT, qd_format("parameter \"%s\" is out of range", argument->name),
				.hint = "A flowchart's numbers are doubles, exact up to 2^53.");
	return value;
}
