#include "cli/support/param_values.h"

#include <math.h>

#include "cli/support/files.h"
#include "cli/support/messages.h"
#include "core/base/unicode.h"
#include "core/program/flowchart/json.h"

#define MAX_PARAMS_FILE_SIZE ((size_t) 256 << 20)

bool
qd_is_assignment(const char *word)
{
	const char *end = word + strlen(word);

	for (const char *at = word; at < end && qd_is_letter(qd_character(at, end).code); at++)
	{
		at = qd_skip_word(at, end);
		if (*at != '.')
			return *at == '=';
	}
	return false;
}

/* 1e3 is the integer 1000, as it is in SQL. */
static QdParam
param_of_real(double number)
{
	if (number == floor(number) && fabs(number) <= 0x1p53)
		return (QdParam){.kind = QD_PARAM_INTEGER, .integer = (int64_t) number};
	return (QdParam){.kind = QD_PARAM_OTHER, .text = qd_format_number(number)};
}

static QdParam param_of_json(json_t *json, int depth);

/* For an array or an object. */
static QdParam
param_of_container(json_t *json, int depth)
{
	bool is_array = json_is_array(json);
	size_t count = is_array ? json_array_size(json) : json_object_size(json);
	QdParam *items = QD_NEW(QdParam, count);
	void *member = json_object_iter(json);

	if (depth == QD_MAX_PARAM_DEPTH)
		qd_reject_call("parameters are nested more than %d deep", QD_MAX_PARAM_DEPTH);
	for (size_t i = 0; i < count; i++, member = json_object_iter_next(json, member))
	{
		items[i] = param_of_json(
			is_array ? json_array_get(json, i) : json_object_iter_value(member), depth + 1);
		items[i].key = json_object_iter_key(member);
	}
	return (QdParam){.kind = is_array ? QD_PARAM_ARRAY : QD_PARAM_OBJECT,
					 .count = (uint32_t) count,
					 .items = items};
}

static QdParam
param_of_json(json_t *json, int depth)
{
	switch (json_typeof(json))
	{
		case JSON_OBJECT:
		case JSON_ARRAY:
			return param_of_container(json, depth);
		case JSON_STRING:
			return (QdParam){.kind = QD_PARAM_STRING, .text = json_string_value(json)};
		case JSON_INTEGER:
			return (QdParam){.kind = QD_PARAM_INTEGER, .integer = json_integer_value(json)};
		case JSON_REAL:
			return param_of_real(json_real_value(json));
		case JSON_NULL:
			return (QdParam){.kind = QD_PARAM_NULL};
		default:
			return (QdParam){.kind = QD_PARAM_INTEGER, .integer = json_is_true(json)};
	}
}

/* NULL if the text is not JSON. */
static json_t *
load_value(const char *text, json_error_t *error)
{
	return qd_load_json(text, strlen(text), JSON_DECODE_ANY, error);
}

void
qd_add_assignment(QdParam *params, const char *assignment)
{
	const char *text = strchr(assignment, '=') + 1;
	const char *path = qd_copy_string(assignment, (size_t) (text - 1 - assignment));
	json_error_t error;
	json_t *json = load_value(text, &error);
	int depth = 1;

	for (const char *dot = path; (dot = strchr(dot + 1, '.')) && depth < QD_MAX_PARAM_DEPTH;)
		depth++;
	if (depth == QD_MAX_PARAM_DEPTH)
		qd_reject_call("parameters are nested more than %d deep", QD_MAX_PARAM_DEPTH);
	if (!*text || !qd_is_utf8(text, strlen(text)))
		qd_reject_call("\"%s=\" must be followed by a value", path);
	if (!json && strchr("[{\"", *text))
		qd_reject_call("the value of %s is not valid JSON: %s", path, error.text);
	if (!json && strchr(text, ','))
		json = load_value(qd_format("[%s]", text), &error);
	*params = qd_param_with(*params, path,
							json ? param_of_json(json, depth)
								 : (QdParam){.kind = QD_PARAM_STRING, .text = text});
}

void
qd_add_json_params(QdParam *params, const char *json)
{
	if (*json == '@')
		json = qd_file_as_text(json + 1, qd_read_file(json + 1, MAX_PARAMS_FILE_SIZE));

	json_error_t error;
	json_t *object = load_value(qd_skip_blanks(json, json + strlen(json)), &error);

	if (!json_is_object(object))
		qd_reject_call("--params takes a JSON object, as in '{\"n\": 8}'%s%s", object ? "" : ": ",
					   object ? "" : error.text);

	QdParam added = param_of_json(object, 0);

	if (params->count == 0)
		*params = added;
	else
		for (uint32_t i = 0; i < added.count; i++)
			*params = qd_param_with(*params, added.items[i].key, added.items[i]);
}
