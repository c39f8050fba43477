#include "core/kernel/call.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "core/base/source.h"

#define DEFAULT_ITERATIONS 1000

/* The options that a kernel may take. */
enum
{
	QD_ITERATES = 1, /* eps and iterations */
	QD_PIVOTS = 2    /* pivot */
};

/* What a kernel asks of one operand. */
typedef struct Parameter
{
	const char *key;
	unsigned char rows; /* a letter, or '1' */
	unsigned char columns;
	bool takes_number;
	bool is_optional;
} Parameter;

/* A row of table.h. */
typedef struct Signature
{
	const char *name;
	int options;
	Parameter parameters[QD_MAX_KERNEL_OPERANDS + 1]; /* up to one with no key */
} Signature;

/* clang-format off */
#define SHAPED(name, height, width) .key = (name), .rows = (height), .columns = (width)
#define MATRIX(...) {SHAPED(__VA_ARGS__)}
#define FIELD(...) {SHAPED(__VA_ARGS__), .takes_number = true}
#define OPTIONAL(...) {SHAPED(__VA_ARGS__), .takes_number = true, .is_optional = true}
#define KERNEL(kernel, flags, ...) {.name = #kernel, .options = (flags), .parameters = {__VA_ARGS__}},
/* clang-format on */

static const Signature signatures[] = {
#include "core/kernel/table.h"
};

/* The start of a user's text, for a message. */
static const char *
excerpt(const char *text)
{
	return qd_excerpt(text, strlen(text));
}

/* The row of the kernel that has this name, in any case. */
static int
find_signature(const char *name)
{
	QdBuffer names = {0};

	for (size_t i = 0; i < QD_LENGTH(signatures); i++)
	{
		if (strcasecmp(signatures[i].name, name) == 0)
			return (int) i;
		qd_append_format(&names, "%s%s", i > 0 ? ", " : "", signatures[i].name);
	}
	qd_fail(QD_BAD_ARGUMENT, qd_format("kernel \"%s\" does not exist", excerpt(name)),
			.hint = qd_format("The kernels are %s.", qd_string(&names)));
}

/* A hint that lists the kernel's arguments. */
static const char *
usage(const Signature *signature)
{
	QdBuffer text = {0};

	qd_append_format(&text, "The arguments of %s are", signature->name);
	for (const Parameter *next = signature->parameters; next->key; next++)
		qd_append_format(&text, "%s %s (%c by %c)", next == signature->parameters ? "" : ",",
						 next->key, next->rows, next->columns);
	qd_append(&text, signature->options & QD_ITERATES ? ", eps, iterations" : "");
	qd_append(&text, signature->options & QD_PIVOTS ? ", pivot." : ".");
	return qd_string(&text);
}

/* The value of a key, or NULL. Keys may be in any case, and a null is as good as none. */
static json_t *
find_argument(json_t *args, const char *wanted)
{
	json_t *found = NULL;
	const char *key;
	json_t *value;

	json_object_foreach(args, key, value)
	{
		if (strcasecmp(key, wanted) != 0 || json_is_null(value))
			continue;
		if (found)
			qd_fail(QD_BAD_ARGUMENT,
					.message = qd_format("argument \"%s\" is given twice", wanted));
		found = value;
	}
	return found;
}

/* Fails at a key that the kernel does not take: a misspelt "eps" would pass for its default. */
static void
refuse_unknown_keys(const Signature *signature, json_t *args)
{
	const char *key;
	json_t *value;

	json_object_foreach(args, key, value)
	{
		bool known = ((signature->options & QD_PIVOTS) && strcasecmp(key, "pivot") == 0) ||
					 ((signature->options & QD_ITERATES) &&
					  (strcasecmp(key, "eps") == 0 || strcasecmp(key, "iterations") == 0));

		for (const Parameter *next = signature->parameters; next->key; next++)
			known |= strcasecmp(key, next->key) == 0;
		if (!known)
			qd_fail(QD_BAD_ARGUMENT,
					qd_format("%s has no argument \"%s\"", signature->name, excerpt(key)),
					.hint = usage(signature));
	}
}

/* The value of a key that must be a finite number above 0, perhaps written as a string. */
static double
positive_number(json_t *args, const char *key, double otherwise)
{
	const json_t *value = find_argument(args, key);
	double number = value ? json_number_value(value) : otherwise;
	char *end = NULL;

	if (json_is_string(value))
		number = strtod(json_string_value(value), &end);
	if (!(number > 0) || isinf(number) || (end && *end))
		qd_fail(QD_BAD_ARGUMENT, qd_format("argument \"%s\" is not a number above 0", key),
				.hint = "Numbers read like 500, 0.001 or 1e-9.");
	return number;
}

/* Sets the call's eps, iterations and pivot rule. */
static void
read_options(QdKernelCall *call, json_t *args)
{
	double iterations = positive_number(args, "iterations", DEFAULT_ITERATIONS);
	const json_t *pivot = find_argument(args, "pivot");
	const char *rule = !pivot ? "max" : json_is_string(pivot) ? json_string_value(pivot) : "";

	if (iterations != floor(iterations) || iterations > 1e15)
		qd_fail(QD_BAD_ARGUMENT,
				.message = "argument \"iterations\" is not a whole number up to 10^15");
	call->max_iterations = (size_t) iterations;
	call->eps = positive_number(args, "eps", QD_DEFAULT_EPS);
	call->first_pivot = strcasecmp(rule, "first") == 0;
	if (!call->first_pivot && strcasecmp(rule, "max") != 0)
		qd_fail(QD_BAD_ARGUMENT, .message = "argument \"pivot\" is neither \"max\" nor \"first\"");
}

/* Makes an operand of a matrix's name, a number, or NULL for an argument left out. */
static QdKernelOperand
read_operand(const Signature *signature, const Parameter *parameter, const json_t *value,
			 QdFindOperand find, void *context)
{
	QdKernelOperand operand = {.constant = json_number_value(value)};

	snprintf(operand.label, sizeof(operand.label), "%s", parameter->key);
	if (json_is_string(value))
	{
		find(parameter->key, json_string_value(value), &operand, context);
		snprintf(operand.label, sizeof(operand.label), "%s (\"%s\")", parameter->key,
				 excerpt(json_string_value(value)));
	}
	else if (!value && !parameter->is_optional)
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("%s needs the argument \"%s\"", signature->name, parameter->key),
				.hint = usage(signature));
	else if (value && (!parameter->takes_number || !json_is_number(value)))
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("argument \"%s\" is not the name of a matrix", parameter->key),
				.hint = "Store the matrix first, as with qdet.store_matrix().");
	return operand;
}

/* What the letters of a signature stand for so far, and which operand settled each. */
typedef struct Extents
{
	size_t sizes[128];
	const QdKernelOperand *sources[128];
} Extents;

/* An operand and its shape, for a message. */
static const char *
with_shape(const QdKernelOperand *operand)
{
	return qd_format("%s is %zu by %zu", operand->label, operand->shape.rows,
					 operand->shape.columns);
}

/* Lets a letter stand for this size, or fails if it already stands for another. */
static void
bind_extent(Extents *extents, unsigned char letter, size_t size, const QdKernelOperand *operand,
			const Signature *signature)
{
	const QdKernelOperand *source = extents->sources[letter];

	if (extents->sizes[letter] == 0)
	{
		extents->sizes[letter] = size;
		extents->sources[letter] = operand;
	}
	else if (extents->sizes[letter] != size)
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("shapes do not match: %s, but %s", with_shape(operand),
						  !source             ? "must be one column"
						  : source == operand ? "must be square"
											  : with_shape(source)),
				.hint = usage(signature));
}

/* Checks the matrices' shapes against each other, and gives the constants theirs. */
static void
match_shapes(QdKernelCall *call, const Signature *signature)
{
	const Parameter *parameters = signature->parameters;
	Extents extents = {.sizes['1'] = 1};

	for (int i = 0; parameters[i].key; i++)
	{
		const QdKernelOperand *operand = &call->operands[i];

		if (!operand->matrix_id)
			continue;
		bind_extent(&extents, parameters[i].rows, operand->shape.rows, operand, signature);
		bind_extent(&extents, parameters[i].columns, operand->shape.columns, operand, signature);
	}
	for (int i = 0; parameters[i].key; i++)
	{
		QdShape *shape = &call->operands[i].shape;

		shape->rows = extents.sizes[parameters[i].rows];
		shape->columns = extents.sizes[parameters[i].columns];
		if (shape->rows == 0)
			qd_fail(QD_BAD_ARGUMENT,
					qd_format("%s needs at least one matrix, to give its size", signature->name),
					.hint = usage(signature));
	}
}

QdKernelCall
qd_read_kernel_call(const char *kernel, json_t *args, QdFindOperand find, void *context)
{
	QdKernelCall call = {.kernel = find_signature(kernel)};
	const Signature *signature = &signatures[call.kernel];

	if (!json_is_object(args))
		qd_fail(QD_BAD_ARGUMENT, "arguments of a kernel are not a JSON object",
				.hint = usage(signature));
	refuse_unknown_keys(signature, args);
	read_options(&call, args);
	for (int i = 0; signature->parameters[i].key; i++)
		call.operands[i] =
			read_operand(signature, &signature->parameters[i],
						 find_argument(args, signature->parameters[i].key), find, context);
	match_shapes(&call, signature);
	return call;
}

const char *
qd_kernel_name(const QdKernelCall *call)
{
	return signatures[call->kernel].name;
}

const QdKernelOperand *
qd_kernel_operand(const QdKernelCall *call, const char *key)
{
	const Parameter *parameters = signatures[call->kernel].parameters;

	for (int i = 0; parameters[i].key; i++)
		if (strcmp(parameters[i].key, key) == 0)
			return &call->operands[i];
	qd_fail(
		QD_UNSUPPORTED,
		qd_format("%s reads an operand \"%s\" that it does not declare", qd_kernel_name(call), key),
		.hint = "Add it to the kernel's row in src/core/kernel/table.h.");
}
