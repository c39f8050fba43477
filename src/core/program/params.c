#include "core/program/params.h"

#include <errno.h>
#include <stdlib.h>

#include "core/base/source.h"

#define MAX_SHOWN_VALUE 32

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

const QdParam *
qd_param_at(const QdParam *object, const char *path)
{
	for (size_t length; object && *path; path += length + (path[length] == '.'))
	{
		length = strcspn(path, ".");

		char *key = qd_copy_string(path, length);

		object = qd_param_member(object, key);
		qd_free(key);
	}
	return object;
}

bool
qd_holds_array(const QdParam *param)
{
	for (uint32_t i = 0; param->kind == QD_PARAM_OBJECT && i < param->count; i++)
		if (qd_holds_array(&param->items[i]))
			return true;
	return param->kind == QD_PARAM_ARRAY;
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

/* JSON with no spaces between its items, so that a shell takes it for one word. */
static const char *
format_value(const QdParam *value)
{
	QdBuffer json = {0};
	QdBuffer word = {0};

	if (value->kind == QD_PARAM_STRING)
		return value->text;
	qd_append_param_json(&json, value);
	for (size_t i = 0; i < json.count; i++)
		if (json.items[i] != ' ')
			qd_push(&word, json.items[i]);
	return qd_string(&word);
}

static const char *
cut_short(const char *value)
{
	int length = MAX_SHOWN_VALUE - (int) strlen("...");

	if (strlen(value) <= MAX_SHOWN_VALUE)
		return value;
	while (length > 0 && (value[length] & 0xC0) == 0x80)
		length--;
	return qd_format("%.*s...", length, value);
}

/* The prefix is the object's own path with a dot, or empty. */
static void
append_assignments(QdBuffer *text, const QdParam *object, const char *prefix)
{
	for (const QdParam *member = object->items; member < object->items + object->count; member++)
	{
		if (member->kind == QD_PARAM_OBJECT && member->count > 0)
			append_assignments(text, member, qd_format("%s%s.", prefix, member->key));
		else
			qd_append_format(text, "%s%s%s=%s", text->count > 0 ? " " : "", prefix, member->key,
							 cut_short(format_value(member)));
	}
}

const char *
qd_format_assignments(const QdParam *params)
{
	QdBuffer text = {0};

	append_assignments(&text, params, "");
	return qd_string(&text);
}
