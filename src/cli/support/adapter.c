#include "cli/support/adapter.h"

#include "core/program/c/unit.h"

#include <errno.h>
#include <stdlib.h>

const QdParam *
qd_param_member(const QdParam *object, const char *key)
{
	for (uint32_t i = 0; object && object->kind == QD_PARAM_OBJECT && i < object->count; i++)
	{
		qd_tick(i + 1);
		if (strcmp(object->items[i].key, key) == 0)
			return &object->items[i];
	}
	return NULL;
}

QdParam
qd_param_with(QdParam object, const char *path, QdParam value)
{
	size_t length = strcspn(path, ".");
	const char *key = qd_copy_string(path, length);
	const QdParam *old = qd_param_member(&object, key);
	uint32_t count = object.kind == QD_PARAM_OBJECT ? object.count : 0;
	QdParam copy = {.count = count + !old, .items = QD_NEW(QdParam, count + 1)};

	for (uint32_t i = 0; i < count; i++)
		copy.items[i] = object.items[i];
	if (path[length] == '.')
		value = qd_param_with(old ? *old : (QdParam){0}, path + length + 1, value);
	value.key = key;
	copy.items[old ? old - object.items : count] = value;
	return copy;
}

bool
qd_param_integer(const QdParam *param, int64_t *integer)
{
	char *end;

	if (param->kind == QD_PARAM_INTEGER)
		*integer = param->integer;
	if (param->kind != QD_PARAM_STRING)
		return param->kind == QD_PARAM_INTEGER;

	errno = 0;
	*integer = strtoll(param->text, &end, 10);
	if (errno != 0 || end == param->text)
		return false;
	if (*end == '.')
		end += 1 + strspn(end + 1, "0");
	return end[strspn(end, " ")] == '\0';
}

static void
append_items(QdBuffer *json, const QdParam *param)
{
	for (uint32_t i = 0; i < param->count; i++)
	{
		qd_tick(i + 1);
		qd_append(json, i > 0 ? ", " : "");
		if (param->kind == QD_PARAM_OBJECT)
		{
			qd_append_json_string(json, param->items[i].key, strlen(param->items[i].key));
			qd_append(json, ": ");
		}
		qd_append_param_json(json, &param->items[i]);
	}
}

void
qd_append_param_json(QdBuffer *json, const QdParam *param)
{
	if (param->kind == QD_PARAM_INTEGER)
		qd_append_format(json, "%lld", (long long) param->integer);
	else if (param->kind == QD_PARAM_STRING)
		qd_append_json_string(json, param->text, strlen(param->text));
	else if (param->kind == QD_PARAM_NULL || param->kind == QD_PARAM_OTHER)
		qd_append(json, param->kind == QD_PARAM_NULL ? "null" : param->text);
	else
	{
		qd_append(json, param->kind == QD_PARAM_OBJECT ? "{" : "[");
		append_items(json, param);
		qd_append(json, param->kind == QD_PARAM_OBJECT ? "}" : "]");
	}
}

QdCEntries
qd_adapted_entries(const QdSource *source)
{
	const QdCUnit *unit = qd_c_read_unit(source);
	QdCEntries entries = {0};

	for (int rank = 0; rank < 3; rank++)
		for (size_t i = unit->functions.count; i-- > 0;)
		{
			const QdCDeclaration *function = unit->functions.items[i];

			if (rank == (qd_c_is(function->name, "main") ? 2 : function->is_static))
				qd_push(&entries, (QdCEntry){.name = function->name->text,
											 .place = {.source = source, .at = function->name->at},
											 .is_static = function->is_static});
		}
	return entries;
}

static void
flatten(QdArgument *argument, const QdParam *param, int depth)
{
	if (param->kind == QD_PARAM_ARRAY && depth < QD_MAX_RANK)
	{
		argument->rank = depth + 1;
		argument->extents[depth] = (int32_t) param->count;
		for (uint32_t i = 0; i < param->count; i++)
			flatten(argument, &param->items[i], depth + 1);
	}
	else if (qd_param_integer(param, &argument->value))
		qd_push(&argument->elements, argument->value);
	else
		qd_fail(QD_BAD_ARGUMENT,
				.message = qd_format("parameter \"%s\" must be a whole number", argument->name));
}

QdBuildOptions
qd_adapted_options(const QdParam *params, const char *branches, QdLimits limits)
{
	QdArgument *arguments = QD_ZEROED(QdArgument, params->count);

	for (uint32_t i = 0; i < params->count; i++)
	{
		arguments[i].name = params->items[i].key;
		flatten(&arguments[i], &params->items[i], 0);
	}
	return (QdBuildOptions){.arguments = arguments,
							.argument_count = params->count,
							.branching = strcmp(branches, "split") == 0 ? QD_SPLIT : QD_MERGE,
							.limits = limits};
}

QdMissingParam
qd_adapted_missing(const QdProgram *program, const QdError *error)
{
	for (size_t i = 0; error->kind == QD_BAD_ARGUMENT && i < program->parameters.count; i++)
	{
		const QdParameter *parameter = &program->parameters.items[i];

		if (strcmp(error->message, qd_format("missing parameter \"%s\"", parameter->name)) == 0)
			return (QdMissingParam){.kind = parameter->is_array ? QD_MISSING_INDICES
																: QD_MISSING_INTEGER,
									.path = parameter->name,
									.type = parameter->type};
	}
	return (QdMissingParam){0};
}
