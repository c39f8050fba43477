/* Evaluation, from a jsonb object of inputs to one of outputs. */
#include "pg/determinant.h"

#include "utils/builtins.h"
#include "utils/jsonb.h"

#include "eval/results.h"
#include "text/spelling.h"

#define INPUTS_HINT                                                                                \
	"Give inputs as in '{\"A\": [[1, 2], [3, 4]], \"e\": 1e-9}'. qdet.inputs() lists their names."

typedef struct Inputs
{
	const QdGraph *graph;
	Jsonb *values;
	bool *optional; /* found out when the first input is missed */
} Inputs;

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

static double
fetch_input(uint32_t position, void *context)
{
	Inputs *inputs = context;
	const QdName *name = &inputs->graph->inputs[position];
	JsonbValue value;

	if (!find_input(inputs->values, name, &value))
	{
		if (!inputs->optional)
			inputs->optional = qd_optional_inputs(inputs->graph);
		if (!inputs->optional[position])
			fail_input(name, "is missing");
		return NAN;
	}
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

QD_FUNCTION(qdet_evaluate)
{
	MemoryContext caller = qd_enter();
	QdGraph graph = qd_graph_of(PG_GETARG_DATUM(0));
	Inputs inputs = {&graph, .values = PG_GETARG_JSONB_P(1)};
	QdBuffer json = {0};

	if (!JB_ROOT_IS_OBJECT(inputs.values))
		qd_fail(QD_BAD_ARGUMENT, "inputs must be a JSON object", .hint = INPUTS_HINT);
	qd_append_results(&json, &graph, qd_evaluate(&graph, fetch_input, &inputs));

	Jsonb *result = DatumGetJsonbP(
		DirectFunctionCall1(jsonb_in, CStringGetDatum(qd_from_utf8(qd_string(&json)))));

	return qd_leave_with_bytes(caller, VARDATA(result), VARSIZE(result) - VARHDRSZ);
}
