#include "pg/params.h"

#include "utils/builtins.h"
#include "utils/numeric.h"

static void
require_object(Jsonb *params)
{
	if (!JB_ROOT_IS_OBJECT(params))
		qd_fail(QD_BAD_ARGUMENT, "params must be a JSON object", .hint = QD_SIZES_HINT);
}

static QdParam
param_of_numeric(Numeric number)
{
	char *digits = numeric_normalize(number);
	QdParam param = {.kind = QD_PARAM_INTEGER};

	if (!qd_param_integer(&(QdParam){.kind = QD_PARAM_STRING, .text = digits}, &param.integer))
		return (QdParam){.kind = QD_PARAM_OTHER, .text = qd_copy_string(digits, strlen(digits))};
	pfree(digits);
	return param;
}

static QdParam param_of_container(JsonbContainer *container, int depth);

/* The depth is the number of arrays and objects around the value. */
static QdParam
param_of_value(const JsonbValue *value, int depth)
{
	switch (value->type)
	{
		case jbvBinary:
			return param_of_container(value->val.binary.data, depth);
		case jbvNumeric:
			return param_of_numeric(value->val.numeric);
		case jbvBool:
			return (QdParam){.kind = QD_PARAM_INTEGER, .integer = value->val.boolean};
		case jbvString:
			return (QdParam){.kind = QD_PARAM_STRING,
							 .text = qd_to_utf8(value->val.string.val, value->val.string.len)};
		default:
			return (QdParam){.kind = QD_PARAM_NULL};
	}
}

static QdParam
param_of_container(JsonbContainer *container, int depth)
{
	if (depth == QD_MAX_PARAM_DEPTH)
		qd_fail(QD_LIMIT_EXCEEDED,
				qd_format("params are nested more than %d deep", QD_MAX_PARAM_DEPTH),
				.hint = "Give a shorter list, or a lower tree.");

	QdParam param = {.kind = JsonContainerIsArray(container) ? QD_PARAM_ARRAY : QD_PARAM_OBJECT,
					 .items = QD_NEW(QdParam, JsonContainerSize(container))};
	JsonbIterator *iterator = JsonbIteratorInit(container);
	JsonbIteratorToken token;
	JsonbValue value;
	const char *key = NULL;

	while ((token = JsonbIteratorNext(&iterator, &value, true)) != WJB_DONE)
	{
		qd_poll();
		if (token == WJB_KEY)
			key = qd_to_utf8(value.val.string.val, value.val.string.len);
		else if (token == WJB_VALUE || token == WJB_ELEM)
		{
			param.items[param.count] = param_of_value(&value, depth + 1);
			param.items[param.count++].key = key;
		}
	}
	return param;
}

QdParam
qd_read_params(Jsonb *params)
{
	require_object(params);
	return param_of_container(&params->root, 0);
}

/* Accepts 8, 8.0, "8" and "8.0", and true and false for 1 and 0. */
static bool
read_whole_number(const JsonbValue *scalar, int64_t *number)
{
	/* A string is not converted to UTF-8, which can fail: digits are alike in all encodings. */
	QdParam param =
		scalar->type == jbvString
			? (QdParam){.kind = QD_PARAM_STRING,
						.text = pnstrdup(scalar->val.string.val, scalar->val.string.len)}
			: param_of_value(scalar, 0);

	return qd_param_integer(&param, number);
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
	int64_t number;

	for (size_t i = 0; (token = JsonbIteratorNext(&iterator, &value, false)) != WJB_DONE; i++)
	{
		qd_tick(i);
		if ((token == WJB_VALUE || token == WJB_ELEM) && read_whole_number(&value, &number))
			value = (JsonbValue){.type = jbvNumeric, .val.numeric = int64_to_numeric(number)};
		result = pushJsonbValue(&state, token, token < WJB_BEGIN_ARRAY ? &value : NULL);
	}
	return JsonbValueToJsonb(result);
}

int64
qd_iterations_of(Jsonb *params)
{
	JsonbValue *value =
		getKeyJsonValueFromContainer(&params->root, QD_ITERATIONS, strlen(QD_ITERATIONS), NULL);

	if (!value)
		return 0;

	QdParam iterations = param_of_value(value, 1);

	return qd_require_integer(&iterations, QD_ITERATIONS);
}

QD_FUNCTION(qdet_canonical_params)
{
	PG_RETURN_JSONB_P(qd_canonical_params(PG_GETARG_JSONB_P(0)));
}
