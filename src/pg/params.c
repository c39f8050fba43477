#include "pg/params.h"

#include <errno.h>

#include "utils/builtins.h"
#include "utils/numeric.h"

#define PARAMS_HINT "Give the sizes as in '{\"n\": 8, \"iterations\": 3}'."

static void
require_object(Jsonb *params)
{
	if (!JB_ROOT_IS_OBJECT(params))
		qd_fail(QD_BAD_ARGUMENT, "params must be a JSON object", .hint = PARAMS_HINT);
}

/* Accepts 8, 8.0, "8" and "8.0", and true and false for 1 and 0. */
static bool
read_whole_number(const JsonbValue *value, int64 *number)
{
	const char *digits;
	char *end;

	if (value->type == jbvBool)
		digits = value->val.boolean ? "1" : "0";
	else if (value->type == jbvNumeric)
		digits = numeric_normalize(value->val.numeric);
	else if (value->type == jbvString)
		digits = pnstrdup(value->val.string.val, value->val.string.len);
	else
		return false;

	errno = 0;
	*number = strtoll(digits, &end, 10);
	if (errno != 0 || end == digits)
		return false;
	if (*end == '.')
		end += 1 + strspn(end + 1, "0");
	return end[strspn(end, " ")] == '\0';
}

static int64
require_whole_number(JsonbValue *value, const char *name)
{
	int64 number;

	if (read_whole_number(value, &number))
		return number;

	const char *shown = JsonbToCString(NULL, &JsonbValueToJsonb(value)->root, 0);

	shown = qd_to_utf8(shown, strlen(shown));
	qd_fail(QD_BAD_ARGUMENT,
			qd_format("parameter \"%s\" must be a whole number that fits a bigint, not %s",
					  qd_excerpt(name, strlen(name)), qd_excerpt(shown, strlen(shown))),
			.hint = PARAMS_HINT);
}

static bool
is_array(const JsonbValue *value)
{
	return value->type == jbvBinary && JsonContainerIsArray(value->val.binary.data);
}

/* The first element at each depth sets the shape, and all the others must have it. */
static void
read_elements(QdArgument *argument, JsonbValue *value, int depth)
{
	bool is_first = argument->elements.count == 0;
	int32 length = is_array(value) ? (int32) JsonContainerSize(value->val.binary.data) : 0;

	if (is_array(value) && is_first && depth == argument->rank && depth < QD_MAX_RANK)
		argument->extents[argument->rank++] = length;
	if (is_array(value) != (depth < argument->rank) ||
		(is_array(value) && length != argument->extents[depth]))
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("parameter \"%s\" is not a rectangular array of up to %d dimensions",
						  qd_excerpt(argument->name, strlen(argument->name)), QD_MAX_RANK),
				.hint = "Give all its rows one length.");
	if (!is_array(value))
		qd_push(&argument->elements, require_whole_number(value, argument->name));

	for (int32 i = 0; i < length; i++)
	{
		JsonbValue *element = getIthJsonbValueFromContainer(value->val.binary.data, i);

		qd_poll();
		read_elements(argument, element, depth + 1);
		pfree(element);
	}
}

void
qd_read_params(Jsonb *params, QdBuildOptions *options)
{
	require_object(params);

	QdArgument *arguments = QD_ZEROED(QdArgument, JB_ROOT_COUNT(params));
	JsonbIterator *iterator = JsonbIteratorInit(&params->root);
	JsonbIteratorToken token;
	JsonbValue value;
	size_t count = 0;

	while ((token = JsonbIteratorNext(&iterator, &value, true)) != WJB_DONE)
	{
		qd_tick(count);
		if (token == WJB_KEY)
			arguments[count].name = qd_to_utf8(value.val.string.val, value.val.string.len);
		else if (token == WJB_VALUE && is_array(&value))
			read_elements(&arguments[count++], &value, 0);
		else if (token == WJB_VALUE)
		{
			arguments[count].value = require_whole_number(&value, arguments[count].name);
			count++;
		}
	}
	options->arguments = arguments;
	options->argument_count = count;
}

Jsonb *
qd_canonical_params(Jsonb *params)
{
	require_object(params);

	JsonbIterator *iterator = JsonbIteratorInit(&params->root);
	JsonbParseState *state = NULL;
	JsonbValue *result = NULL;
	JsonbIteratorToken token;
	JsonbValue value;
	int64 number;

	for (size_t i = 0; (token = JsonbIteratorNext(&iterator, &value, false)) != WJB_DONE; i++)
	{
		qd_tick(i);
		if ((token == WJB_VALUE || token == WJB_ELEM) && read_whole_number(&value, &number))
			value = (JsonbValue){jbvNumeric, .val.numeric = int64_to_numeric(number)};
		result = pushJsonbValue(&state, token, token < WJB_BEGIN_ARRAY ? &value : NULL);
	}
	return JsonbValueToJsonb(result);
}

int64
qd_iterations_of(Jsonb *params)
{
	JsonbValue *value =
		getKeyJsonValueFromContainer(&params->root, QD_ITERATIONS, strlen(QD_ITERATIONS), NULL);

	return value ? require_whole_number(value, QD_ITERATIONS) : 0;
}

QD_FUNCTION(qdet_canonical_params)
{
	PG_RETURN_JSONB_P(qd_canonical_params(PG_GETARG_JSONB_P(0)));
}
