#include "core/kernel/call.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "core/base/source.h"

#define DEFAULT_EPS 1e-9
#define DEFAULT_ITERATIONS 1000

const QdKernelSignature qd_kernel_signatures[] = {
#define KERNEL(name, options, ...) {#name, options, {__VA_ARGS__}},
#include "core/kernel/table.h"
#undef KERNEL
};

static const char *
excerpt(const char *text)
{
	return qd_excerpt(text, strlen(text));
}

static int
find_kernel(const char *name)
{
	QdBuffer names = {0};

	for (size_t i = 0; i < QD_LENGTH(qd_kernel_signatures); i++)
	{
		if (strcasecmp(qd_kernel_signatures[i].name, name) == 0)
			return (int) i;
		qd_append_format(&names, "%s%s", i > 0 ? ", " : "", qd_kernel_signatures[i].name);
	}
	qd_fail(QD_BAD_ARGUMENT, qd_format("kernel \"%s\" does not exist", excerpt(name)),
			.hint = qd_format("The kernels are %s.", qd_string(&names)));
}

static const char *
usage(const QdKernelSignature *signature)
{
	QdBuffer text = {0};

	qd_append_format(&text, "The arguments of %s are", signature->name);
	for (const QdKernelParameter *next = signature->parameters; next->key; next++)
		qd_append_format(&text, "%s %s (%c by %c)", next == signature->parameters ? "" : ",",
						 next->key, next->extents[0], next->extents[1]);
	qd_append(&text, signature->options & QD_ITERATES ? ", eps, iterations" : "");
	qd_append(&text, signature->options & QD_PIVOTS ? ", pivot." : ".");
	return qd_string(&text);
}

/* Keys may be in any case, and a null is as good as none. */
static json_t *
argument(json_t *args, const char *wanted)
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

/* A misspelt "eps" or "x0" would otherwise pass for its default. */
static void
refuse_unknown_keys(const QdKernelSignature *signature, json_t *args)
{
	const char *key;
	json_t *value;

	json_object_foreach(args, key, value)
	{
		bool known = ((signature->options & QD_PIVOTS) && strcasecmp(key, "pivot") == 0) ||
					 ((signature->options & QD_ITERATES) &&
					  (strcasecmp(key, "eps") == 0 || strcasecmp(key, "iterations") == 0));

		for (const QdKernelParameter *next = signature->parameters; next->key; next++)
			known |= strcasecmp(key, next->key) == 0;
		if (!known)
			qd_fail(QD_BAD_ARGUMENT,
					qd_format("%s has no argument \"%s\"", signature->name, excerpt(key)),
					.hint = usage(signature));
	}
}

static double
positive_number(json_t *args, const char *key, double otherwise)
{
	const json_t *value = argument(args, key);
	double number = value ? json_number_value(value) : otherwise;
	char *end = NULL;

	if (json_is_string(value))
		number = strtod(json_string_value(value), &end);
	if (!(number > 0) || isinf(number) || (end && *end))
		qd_fail(QD_BAD_ARGUMENT, qd_format("argument \"%s\" is not a number above 0", key),
				.hint = "Numbers read like 500, 0.001 or 1e-9.");
	return number;
}

static void
read_options(QdKernelCall *call, json_t *args)
{
	double iterations = positive_number(args, "iterations", DEFAULT_ITERATIONS);
	const json_t *pivot = argument(args, "pivot");
	const char *rule = !pivot ? "max" : json_is_string(pivot) ? json_string_value(pivot) : "";

	if (iterations != floor(iterations) || iterations > 1e15)
		qd_fail(QD_BAD_ARGUMENT,
				.message = "argument \"iterations\" is not a whole number up to 10^15");
	call->iterations = (size_t) iterations;
	call->eps = positive_number(args, "eps", DEFAULT_EPS);
	call->first_pivot = strcasecmp(rule, "first") == 0;
	if (!call->first_pivot && strcasecmp(rule, "max") != 0)
		qd_fail(QD_BAD_ARGUMENT, .message = "argument \"pivot\" is neither \"max\" nor \"first\"");
}

static QdKernelOperand
read_operand(const QdKernelSignature *signature, const QdKernelParameter *parameter,
			 const json_t *value, QdFindOperand find, void *context)
{
	QdKernelOperand operand = {.constant = json_number_value(value)};

	snprintf(operand.label, sizeof(operand.label), "%s", parameter->key);
	if (json_is_string(value))
	{
		find(parameter->key, json_string_value(value), &operand, context);
		snprintf(operand.label, sizeof(operand.label), "%s (\"%s\")", parameter->key,
				 excerpt(json_string_value(value)));
	}
	else if (!value && parameter->kind != QD_MATRIX_OR_NUMBER_OR_NONE)
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("%s needs the argument \"%s\"", signature->name, parameter->key),
				.hint = usage(signature));
	else if (value && (parameter->kind == QD_MATRIX_ONLY || !json_is_number(value)))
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

static const char *
with_shape(const QdKernelOperand *operand)
{
	return qd_format("%s is %zu by %zu", operand->label, operand->shape.rows,
					 operand->shape.columns);
}

static void
bind_extent(Extents *extents, unsigned char letter, size_t size, const QdKernelOperand *operand,
			const QdKernelSignature *signature)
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

/* Constants take their shapes from the matrices. */
static void
match_shapes(QdKernelCall *call, const QdKernelSignature *signature)
{
	const QdKernelParameter *parameters = signature->parameters;
	Extents extents = {.sizes['1'] = 1};

	for (int i = 0; parameters[i].key; i++)
	{
		const QdKernelOperand *operand = &call->operands[i];

		if (!operand->id)
			continue;
		bind_extent(&extents, parameters[i].extents[0], operand->shape.rows, operand, signature);
		bind_extent(&extents, parameters[i].extents[1], operand->shape.columns, operand, signature);
	}
	for (int i = 0; parameters[i].key; i++)
	{
		QdShape *shape = &call->operands[i].shape;

		shape->rows = extents.sizes[(unsigned char) parameters[i].extents[0]];
		shape->columns = extents.sizes[(unsigned char) parameters[i].extents[1]];
		if (shape->rows == 0)
			qd_fail(QD_BAD_ARGUMENT,
					qd_format("%s needs at least one matrix, to give its size", signature->name),
					.hint = usage(signature));
	}
}

QdKernelCall
qd_read_kernel_call(const char *kernel, json_t *args, QdFindOperand find, void *context)
{
	QdKernelCall call = {.kernel = find_kernel(kernel)};
	const QdKernelSignature *signature = &qd_kernel_signatures[call.kernel];

	if (!json_is_object(args))
		qd_fail(QD_BAD_ARGUMENT, "arguments of a kernel are not a JSON object",
				.hint = usage(signature));
	refuse_unknown_keys(signature, args);
	read_options(&call, args);
	for (int i = 0; signature->parameters[i].key; i++)
		call.operands[i] =
			read_operand(signature, &signature->parameters[i],
						 argument(args, signature->parameters[i].key), find, context);
	match_shapes(&call, signature);
	return call;
}
