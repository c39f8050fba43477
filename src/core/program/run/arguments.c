/* The values that the caller gives to a program's parameters, checked against their types. */
#include "core/program/run/interface.h"

/* A double holds every whole number up to this. */
#define MAX_EXACT ((int64_t) 1 << 53)

/* Longer lists of names are cut. */
#define MOST_LISTED_BYTES 600

/* Whether params could say anything of use about a variable of this type. */
static bool
takes_params(const QdType *type)
{
	while (type && (type->kind == QD_TYPE_POINTER || type->kind == QD_TYPE_ARRAY))
		type = type->of;
	return !type || !(qd_is_floating(type->scalar) || type->is_complex);
}

static const char *
expected_parameters(const QdProgram *program)
{
	QdBuffer text = {0};

	for (size_t i = 0; i < program->parameters.count && text.count < MOST_LISTED_BYTES; i++)
		if (takes_params(program->parameters.items[i].type))
			qd_append_format(&text, "%s%s", text.count > 0 ? ", " : "",
							 program->parameters.items[i].name);
	if (text.count == 0)
		return program->rules->no_parameter;
	return qd_format("The program's parameters are: %s%s", qd_string(&text),
					 text.count < MOST_LISTED_BYTES ? "." : ", and more.");
}

void
qd_fail_missing(const QdMachine *machine, QdMissingParam missing, const QdType *type,
				const char *hint)
{
	missing.type = type ? type->scalar : QD_DOUBLE;
	missing.is_enum = type && type->is_enum;
	missing.first_enumerator = type ? type->first_enumerator : 0;
	if (machine->options->missing)
		*machine->options->missing = missing;
	if (hint)
		qd_fail_here(machine, QD_BAD_ARGUMENT, hint, "missing parameter \"%s\"", missing.path);
	qd_fail(QD_BAD_ARGUMENT, qd_format("missing parameter \"%s\"", missing.path),
			.hint = expected_parameters(machine->program));
}

static _Noreturn void
fail_missing_parameter(const QdMachine *machine, const QdParameter *parameter)
{
	qd_fail_missing(machine, (QdMissingParam){.kind = QD_MISSING_INTEGER, .path = parameter->name},
					parameter->type, NULL);
}

static _Noreturn void
fail_kind(const char *path, const char *what)
{
	qd_fail(QD_BAD_ARGUMENT, qd_format("parameter \"%s\" must be %s", path, what),
			.hint = "Params follow the C data: a number for an integer, an array for an array, an "
					"object for a struct. In a grid for qdet.study(), an array lists the values to "
					"try, so an array parameter goes inside one: [[0, 2, 4]].");
}

static int64_t
whole_number(const QdParam *given, const char *path)
{
	if (given->kind == QD_PARAM_ARRAY)
		fail_kind(path, "one whole number");
	return qd_require_integer(given, path);
}

/* The first element at each depth, which "model" follows, sets the shape for all the others. */
static void
check_rows(const QdParam *given, const QdParam *model, int depth, const char *path)
{
	bool is_array = given->kind == QD_PARAM_ARRAY;

	qd_poll();
	if (is_array != (model->kind == QD_PARAM_ARRAY) ||
		(is_array && (given->count != model->count || depth == QD_MAX_RANK)))
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("parameter \"%s\" is not a rectangular array of up to %d dimensions",
						  path, QD_MAX_RANK),
				.hint = "Give all its rows one length.");
	if (!is_array)
		whole_number(given, path);
	for (uint32_t i = 0; is_array && i < given->count; i++)
		check_rows(&given->items[i], model->items, depth + 1, path);
}

static void
check_members(const QdParam *given, const QdType *type, const char *path)
{
	if (given->kind != QD_PARAM_OBJECT)
		fail_kind(path, "an object with the struct's integers");
	for (uint32_t i = 0; i < given->count; i++)
	{
		const char *key = given->items[i].key;
		const QdMember *member = qd_find_member(type, key, &(int32_t){0});
		char *member_path = qd_format("%s.%s", path, qd_excerpt(key, strlen(key)));

		qd_poll();
		if (!member)
			qd_fail(QD_BAD_ARGUMENT, qd_format("unknown parameter \"%s\"", member_path),
					.hint = "The struct has no member of that name.");
		qd_check_param(&given->items[i], member->type, member_path);
		qd_free(member_path);
	}
}

/* A number is not taken for one character, since it may be what the catalog has made of "007". */
static void
check_string(const QdParam *given, const char *path)
{
	if (given->kind != QD_PARAM_STRING)
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("parameter \"%s\" must be a string, or an array of numbers", path),
				.hint = "The catalog keeps a string of digits as a number. To store \"07\", give "
						"its codes: [48, 55, 0].");
}

/* For an array, or a pointer to one or more. */
static void
check_elements(const QdParam *given, const QdType *type, const char *path)
{
	const QdType *element = qd_element_type(type->of);

	if (element->kind == QD_TYPE_FUNCTION)
	{
		if (given->kind != QD_PARAM_STRING)
			fail_kind(path, "the name of a function");
	}
	else if (qd_is_character(element) && given->kind != QD_PARAM_ARRAY)
		check_string(given, path);
	else if (qd_is_integer_type(element))
		check_rows(given, given, 0, path);
	else if (given->kind != QD_PARAM_ARRAY)
		qd_check_param(given, type->of, path);
	else
		for (uint32_t i = 0; i < given->count; i++)
		{
			qd_poll();
			qd_check_param(&given->items[i], type->of, path);
		}
}

void
qd_check_param(const QdParam *given, const QdType *type, const char *path)
{
	if (!type || qd_is_integer_type(type))
		whole_number(given, path);
	else if (type->kind == QD_TYPE_NUMBER || type->is_complex)
		qd_fail(QD_BAD_ARGUMENT, qd_format("unknown parameter \"%s\"", path),
				.hint = "It is floating, and so an input of the determinant: leave it out of "
						"params.");
	else if (type->kind == QD_TYPE_STRUCT)
		check_members(given, type, path);
	else if (type->kind != QD_TYPE_VOID &&
			 !(type->kind == QD_TYPE_POINTER && given->kind == QD_PARAM_NULL))
		check_elements(given, type, path);
}

void
qd_match_arguments(QdMachine *machine)
{
	const QdProgram *program = machine->program;
	const QdParam *params = &machine->options->params;
	size_t count = program->parameters.count;
	QdStringSet names = {0};

	if (params->kind != QD_PARAM_OBJECT)
		qd_fail(QD_BAD_ARGUMENT, "params must be a JSON object", .hint = QD_SIZES_HINT);
	machine->arguments = QD_ZEROED(const QdParam *, count);
	for (size_t i = 0; i < count; i++)
	{
		qd_tick(i);
		qd_intern_string(&names, program->parameters.items[i].name,
						 strlen(program->parameters.items[i].name));
	}

	for (uint32_t i = 0; i < params->count; i++)
	{
		const QdParam *given = &params->items[i];
		size_t length = strlen(given->key);
		uint32_t number = qd_intern_string(&names, given->key, length);

		qd_tick(i);
		if (number >= count)
			qd_fail(QD_BAD_ARGUMENT,
					qd_format("unknown parameter \"%s\"", qd_excerpt(given->key, length)),
					.hint = expected_parameters(program));
		qd_check_param(given, program->parameters.items[number].type, given->key);
		if (program->parameters.items[number].is_unused)
			qd_notice(machine, (QdPlace){0},
					  "If it is meant as a size, the function takes that from elsewhere.",
					  "parameter \"%s\" has no effect, since the function does not use it",
					  given->key);
		machine->arguments[number] = given;
		machine->is_iterative |= strcmp(given->key, QD_ITERATIONS) == 0;
	}

	for (size_t i = 0; i < count; i++)
		if (!machine->arguments[i] && program->parameters.items[i].is_required)
			fail_missing_parameter(machine, &program->parameters.items[i]);
}

static QdValue
named_function(const QdProgram *program, const char *name, const char *path)
{
	for (size_t i = 1; i < program->functions.count; i++)
	{
		qd_tick(i);
		if (strcmp(program->functions.items[i].name, name) == 0)
			return qd_pointer_value(QD_FUNCTIONS, (int32_t) i);
	}
	qd_fail(QD_BAD_ARGUMENT,
			qd_format("program has no function \"%s\" for parameter \"%s\"",
					  qd_excerpt(name, strlen(name)), path),
			.hint = "Name a function that the source defines, or one of math.h.");
}

QdValue
qd_given_value(const QdMachine *machine, const QdParam *given, const QdType *type, const char *path)
{
	if (type && type->kind == QD_TYPE_POINTER)
	{
		if (given->kind != QD_PARAM_STRING)
			fail_kind(path, "the name of a function");
		return named_function(machine->program, given->text, path);
	}

	int64_t number = whole_number(given, path);
	QdValue value = type ? qd_integer_value(number) : qd_real_value((double) number);
	bool fits = type ? qd_wrap(number, type->scalar) == number &&
						   (number >= 0 || !qd_is_unsigned(type->scalar))
					 : number <= MAX_EXACT && number >= -MAX_EXACT;

	if (!fits)
		qd_fail(
			QD_BAD_ARGUMENT,
			qd_format("value %lld of parameter \"%s\" is out of range", (long long) number, path),
			.hint = type ? "It must fit the argument's type."
						 : "A flowchart's numbers are doubles, exact up to 2^53.");
	return value;
}

QdValue
qd_parameter_value(QdMachine *machine, uint32_t number)
{
	const QdParameter *parameter = &machine->program->parameters.items[number];
	const QdParam *given = machine->arguments[number];

	/* It is an argument that points to an array, unless params say that it is null. */
	if (parameter->type && parameter->type->kind != QD_TYPE_NUMBER)
		return given && given->kind == QD_PARAM_NULL ? qd_zero_of(QD_ADDRESS)
													 : qd_read(machine, machine->current->a);
	if (!given)
		fail_missing_parameter(machine, parameter);

	QdValue value = qd_given_value(machine, given, parameter->type, parameter->name);

	value.is_from_iterations = strcmp(parameter->name, QD_ITERATIONS) == 0;
	if (value.is_from_iterations && qd_known_number(value) < 1)
		qd_fail(QD_BAD_ARGUMENT, "parameter \"" QD_ITERATIONS "\" must be at least 1",
				.hint = "It is the number of iterations to keep in the determinant.");
	return value;
}
