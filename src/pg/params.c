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

/* Accepts 8, 8.0, "8" and "8.0". */
static bool
read_whole_number(const JsonbValue *value, int64 *number)
{
	const char *digits;
	char *end;

	if (value->type == jbvNumeric)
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
