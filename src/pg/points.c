#include "pg/points.h"

#include <math.h>

#include "utils/builtins.h"

/* A field with a longer path is left out. This also bounds how deep add_fields recurses. */
#define LONGEST_PATH 256

/* Adds the members of an object to the one being built, with "prefix" before each key. */
static void
add_fields(JsonbParseState **state, JsonbContainer *object, const char *prefix)
{
	JsonbIterator *iterator = JsonbIteratorInit(object);
	JsonbValue key;
	JsonbValue value;

	JsonbIteratorNext(&iterator, &key, true); /* the opening brace */
	while (JsonbIteratorNext(&iterator, &key, true) == WJB_KEY)
	{
		qd_poll();
		JsonbIteratorNext(&iterator, &value, true);
		if (*prefix && strlen(prefix) + key.val.string.len > LONGEST_PATH)
			continue;

		char *path = qd_format("%s%.*s", prefix, key.val.string.len, key.val.string.val);

		if (value.type == jbvBinary && JsonContainerIsObject(value.val.binary.data))
		{
			add_fields(state, value.val.binary.data, qd_format("%s.", path));
			continue;
		}
		key.val.string.val = path;
		key.val.string.len = (int) strlen(path);
		pushJsonbValue(state, WJB_KEY, &key);
		if (value.type != jbvBinary)
			pushJsonbValue(state, WJB_VALUE, &value);
		else
		{
			pushJsonbValue(state, WJB_BEGIN_ARRAY, NULL);
			pushJsonbValue(state, WJB_END_ARRAY, NULL);
		}
	}
}

Jsonb *
qd_flatten_params(Jsonb *params)
{
	JsonbParseState *state = NULL;

	pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
	if (JB_ROOT_IS_OBJECT(params))
		add_fields(&state, &params->root, "");
	return JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_OBJECT, NULL));
}

QdStoredPoints
qd_points_of(QdElements params, QdElements values)
{
	QdStoredPoints points = {0};

	qd_require_same_length(params, values);
	for (int i = 0; i < params.count; i++)
	{
		qd_tick(i);
		if (params.nulls[i] || values.nulls[i] || !isfinite(DatumGetFloat8(values.values[i])))
			continue;

		Jsonb *nested = DatumGetJsonbP(params.values[i]);

		qd_push(&points, (QdStoredPoint){.params = qd_flatten_params(nested),
										 .nested = nested,
										 .value = DatumGetFloat8(values.values[i])});
	}
	return points;
}

double
qd_number_in(Jsonb *params, const char *name)
{
	JsonbValue value;

	if (!getKeyJsonValueFromContainer(&params->root, name, (int) strlen(name), &value) ||
		value.type != jbvNumeric)
		return NAN;
	return DatumGetFloat8(
		DirectFunctionCall1(numeric_float8_no_overflow, NumericGetDatum(value.val.numeric)));
}

/*
 * Takes the parameter as a variable if every point has it. Once there are QD_MAX_VARIABLES, one
 * that varies takes the place of one that does not.
 */
static void
add_variable(QdSamples *samples, QdStoredPoints points, const char *name)
{
	double first = qd_number_in(points.items[0].params, name);
	bool varies = false;
	int place = samples->variable_count;

	for (size_t i = 0; i < samples->count; i++)
	{
		double number = qd_number_in(points.items[i].params, name);

		qd_poll();
		if (!(fabs(number) <= 0x1p63))
			return;
		varies |= number != first;
	}
	if (place < QD_MAX_VARIABLES)
		samples->variable_count++;
	else if (!varies)
		return;
	else
	{
		while (place-- > 0 && qd_values_of(samples, place).count > 1)
			;
		if (place < 0)
			return;
	}
	samples->names[place] = qd_to_utf8(name, strlen(name));
	for (size_t i = 0; i < samples->count; i++)
	{
		qd_tick(i);
		samples->items[i].point[place] = qd_number_in(points.items[i].params, name);
	}
}

QdSamples
qd_samples_of(QdStoredPoints points)
{
	QdSamples samples = {.items = QD_ZEROED(QdSample, points.count), .count = points.count};

	if (points.count == 0)
		return samples;
	for (size_t i = 0; i < points.count; i++)
		samples.items[i].value = points.items[i].value;

	JsonbIterator *iterator = JsonbIteratorInit(&points.items[0].params->root);
	JsonbIteratorToken token;
	JsonbValue key;

	/* Formulas name their variables in this order, and n is the main size by custom. */
	add_variable(&samples, points, "n");
	while ((token = JsonbIteratorNext(&iterator, &key, true)) != WJB_DONE)
		if (token == WJB_KEY && !(key.val.string.len == 1 && *key.val.string.val == 'n'))
			add_variable(&samples, points, pnstrdup(key.val.string.val, key.val.string.len));
	return samples;
}

/* Numbers are for the formula to tell apart, and any two arrays count as one variant. */
static bool
are_different_variants(const JsonbValue *a, const JsonbValue *b)
{
	if (a->type == jbvNumeric || b->type == jbvNumeric)
		return false;
	if (a->type == jbvString && b->type == jbvString)
		return a->val.string.len != b->val.string.len ||
			   memcmp(a->val.string.val, b->val.string.val, a->val.string.len) != 0;
	return a->type != b->type;
}

const char *
qd_variant_difference(Jsonb *a, Jsonb *b)
{
	JsonbIterator *iterator = JsonbIteratorInit(&a->root);
	JsonbValue key;
	JsonbValue in_a;
	JsonbValue in_b;

	JsonbIteratorNext(&iterator, &key, true); /* the opening brace */
	while (JsonbIteratorNext(&iterator, &key, true) == WJB_KEY)
	{
		qd_poll();
		JsonbIteratorNext(&iterator, &in_a, true);
		if (getKeyJsonValueFromContainer(&b->root, key.val.string.val, key.val.string.len, &in_b) &&
			are_different_variants(&in_a, &in_b))
			return qd_to_utf8(key.val.string.val, key.val.string.len);
	}
	return NULL;
}
