#include "pg/inputs.h"

#include "utils/builtins.h"

#include "text/spelling.h"

#define INPUTS_HINT                                                                                \
	"Give inputs as in '{\"A\": [[1, 2], [3, 4]], \"e\": 1e-9}'. qdet.inputs() lists their names."

static _Noreturn void
fail_input(const QdName *name, const char *complaint)
{
	qd_fail(QD_BAD_ARGUMENT, qd_format("input %s %s", qd_format_name(name), complaint),
			.hint = INPUTS_HINT);
}

/* Returns false if the input is missing. */
static bool
find_input(Jsonb *values, const QdName *name, JsonbValue *value)
{
	const char *key = qd_from_utf8(name->base);

	if (!getKeyJsonValueFromContainer(&values->root, key, (int) strlen(key), value))
		return false;
	for (int i = 0; i < qd_rank(name); i++)
	{
		if (value->type != jbvBinary || !JsonContainerIsArray(value->val.binary.data))
			fail_input(name, "is an element, but no array is given for it");

		JsonbValue *element =
			getIthJsonbValueFromContainer(value->val.binary.data, name->index[i] - 1);

		if (!element)
			return false;
		*value = *element;
		pfree(element);
	}
	return true;
}

/* JSON has no infinities, so they come as strings, as they do in the result. */
static double
number_in_string(const QdName *name, const JsonbValue *value)
{
	char *string = pnstrdup(value->val.string.val, value->val.string.len);
	char *end;
	double number = strtod(string, &end);

	if (end == string || *end != '\0')
		fail_input(name, "is not a number");
	pfree(string);
	return number;
}

double
qd_fetch_input(uint32_t position, void *context)
{
	const QdInputs *inputs = context;
	const QdName *name = &inputs->graph->inputs[position];
	JsonbValue value;

	if (!find_input(inputs->values, name, &value))
		fail_input(name, "is missing");
	switch (value.type)
	{
		case jbvNumeric:
			return DatumGetFloat8(
				DirectFunctionCall1(numeric_float8, NumericGetDatum(value.val.numeric)));
		case jbvBool:
			return value.val.boolean;
		case jbvNull:
			return NAN;
		case jbvString:
			return number_in_string(name, &value);
		default:
			fail_input(name, "is not a number");
	}
}

QdInputs
qd_inputs_of(const QdGraph *graph, Jsonb *values)
{
	if (!JB_ROOT_IS_OBJECT(values))
		qd_fail(QD_BAD_ARGUMENT, "inputs must be a JSON object", .hint = INPUTS_HINT);
	return (QdInputs){graph, values};
}
