#include "core/program/params.h"

#include <errno.h>
#include <stdlib.h>

#include "core/base/source.h"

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

int64_t
qd_require_integer(const QdParam *param, const char *path)
{
	QdBuffer shown = {0};
	int64_t integer;

	if (qd_param_integer(param, &integer))
		return integer;
	qd_append_param_json(&shown, param);
	qd_fail(QD_BAD_ARGUMENT,
			qd_format("parameter \"%s\" must be a whole number that fits a bigint, not %s", path,
					  qd_excerpt(qd_string(&shown), shown.count)),
			.hint = QD_SIZES_HINT);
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
