/* Finds each input in the jsonb value by its name, when the evaluation first asks for it. */
#include "pg/inputs.h"

#include "utils/builtins.h"

#include "core/eval/evaluate.h"
#include "core/text/spelling.h"

#define INPUTS_HINT                                                                                \
	"Give inputs as in '{\"A\": [[1, 2], [3, 4]], \"e\": 1e-9}'. qdet.inputs() lists their names."

/* The functions that read an input return what is wrong with it, or NULL. */
static const char missing[] = "is missing";
static const char not_a_number[] = "is not a number";

static bool
is_array(const JsonbValue *value)
{
	return value->type == jbvBinary && JsonContainerIsArray(value->val.binary.data);
}

/* Goes from an array to its element at an index from 1. Anything else stands for its element 1. */
static const char *
enter_element(JsonbValue *value, uint32_t index)
{
	if (!is_array(value))
		return index == 1 && value->type != jbvNull ? NULL
													: "is an element, but no array is given for it";

	JsonbValue *element = getIthJsonbValueFromContainer(value->val.binary.data, index - 1);

	if (!element)
		return missing;
	*value = *element;
	pfree(element);
	return NULL;
}

/* Goes from an object to a member. An array stands for its first object, as a pointer does in C. */
static const char *
enter_member(JsonbValue *value, const QdNamePart *part)
{
	char word[QD_MAX_NAME_LENGTH + 1];

	if (is_array(value) && enter_element(value, 1))
		return missing;
	if (value->type != jbvBinary || is_array(value))
		return "is a field, but no object is given for it";
	strlcpy(word, part->word, part->length + 1);

	const char *key = qd_from_utf8(word);

	if (!getKeyJsonValueFromContainer(value->val.binary.data, key, (int) strlen(key), value))
		return missing;
	return NULL;
}

/* Follows a name through the objects and arrays, part by part. */
static const char *
find_input(Jsonb *values, const QdName *name, JsonbValue *value)
{
	*value = (JsonbValue){.type = jbvBinary, .val.binary.data = &values->root};
	for (QdPartPosition position = QD_FIRST_PART;;)
	{
		QdNamePart part = qd_name_part(name, position);
		const char *complaint = enter_member(value, &part);

		for (int i = 0; i < part.rank && !complaint; i++)
			complaint = enter_element(value, part.index[i]);

		/* A null in place of an object leaves all its fields undefined. */
		if (complaint || value->type == jbvNull)
			return complaint;
		if (part.is_last)
			break;
		position = qd_next_part(position, &part);
	}
	if (is_array(value) && JsonContainerSize(value->val.binary.data) == 1)
		return enter_element(value, 1);
	return NULL;
}

/* JSON has no infinities, so they come as strings, as they do in the result. */
static const char *
read_string(const JsonbValue *value, double *number)
{
	char *string = pnstrdup(value->val.string.val, value->val.string.len);
	char *end;

	*number = strtod(string, &end);

	bool is_whole = end > string && *end == '\0';

	pfree(string);
	return is_whole ? NULL : not_a_number;
}

/* Reads the input at this position as a number: NaN if it is null, or optional and missing. */
static const char *
read_input(QdInputs *inputs, uint32_t position, double *number)
{
	JsonbValue value;
	const char *complaint = find_input(inputs->values, &inputs->graph->inputs[position], &value);

	*number = NAN;
	if (complaint == missing && !inputs->optional)
		inputs->optional = qd_optional_inputs(inputs->graph);
	if (complaint)
		return complaint == missing && inputs->optional[position] ? NULL : complaint;

	if (value.type == jbvString)
		return read_string(&value, number);
	if (value.type == jbvNumeric)
		*number =
			DatumGetFloat8(DirectFunctionCall1(numeric_float8, NumericGetDatum(value.val.numeric)));
	else if (value.type == jbvBool)
		*number = value.val.boolean;
	else if (value.type != jbvNull)
		return not_a_number;
	return NULL;
}

double
qd_fetch_input(uint32_t position, void *context)
{
	QdInputs *inputs = context;
	double number;
	const char *complaint = read_input(inputs, position, &number);

	if (complaint)
		qd_fail(
			QD_BAD_ARGUMENT,
			qd_format("input %s %s", qd_format_name(&inputs->graph->inputs[position]), complaint),
			.hint = INPUTS_HINT);
	return number;
}

double *
qd_fetch_given_inputs(QdInputs *inputs)
{
	double *numbers = QD_NEW(double, inputs->graph->input_count);

	inputs->optional = QD_ZEROED(bool, inputs->graph->input_count);
	for (uint32_t i = 0; i < inputs->graph->input_count; i++)
	{
		qd_tick(i);
		if (read_input(inputs, i, &numbers[i]))
			return NULL;
	}
	return numbers;
}

double *
qd_fetch_all_inputs(QdInputs *inputs)
{
	double *numbers = QD_NEW(double, inputs->graph->input_count);
	bool all_good = true;

	for (uint32_t i = 0; i < inputs->graph->input_count; i++)
	{
		qd_tick(i);
		all_good &= !read_input(inputs, i, &numbers[i]);
	}

	/* Only an evaluation tells whether the guards call for a bad input. */
	if (!all_good)
		qd_evaluate(inputs->graph, qd_fetch_input, inputs);
	return numbers;
}

QdInputs
qd_inputs_of(const QdGraph *graph, Jsonb *values)
{
	if (!JB_ROOT_IS_OBJECT(values))
		qd_fail(QD_BAD_ARGUMENT, "inputs must be a JSON object", .hint = INPUTS_HINT);
	return (QdInputs){.graph = graph, .values = values};
}
