#include "core/eval/results.h"

#include "core/base/sort.h"

typedef struct Writer
{
	QdBuffer *json;
	const QdGraph *graph;
	const QdResult *results;
	const uint32_t *next; /* the outputs left of the array at hand, in order */
	const uint32_t *end;
	QdName element;
	QdName extents;
	double element_count;
} Writer;

static int
compare_outputs(uint32_t a, uint32_t b, const void *context)
{
	const QdName *outputs = context;

	return qd_compare_names(&outputs[a], &outputs[b]);
}

static void
append_result(QdBuffer *json, const QdResult *result)
{
	if (result->kind == QD_RESULT_NONE)
		qd_append(json, "null");
	else if (result->kind == QD_RESULT_TRUTH)
		qd_append(json, result->number != 0 ? "true" : "false");
	else if (result->kind == QD_RESULT_TEXT)
		qd_append_json_string(json, result->text, strlen(result->text));
	else if (isinf(result->number))
		qd_append(json, result->number > 0 ? "\"Infinity\"" : "\"-Infinity\"");
	else
		qd_append_number(json, result->number);

	/* One long text can be the value of every output. */
	if (json->count > (size_t) 200 << 20)
		qd_fail(QD_LIMIT_EXCEEDED, "the outputs are too large for one JSON value",
				.hint = "Evaluate a smaller determinant.");
}

static void
append_elements(Writer *writer, int dimension)
{
	if (dimension == qd_rank(&writer->extents))
	{
		bool is_output =
			writer->next < writer->end &&
			!qd_compare_names(&writer->graph->outputs[*writer->next], &writer->element);

		append_result(writer->json, is_output ? &writer->results[*writer->next++] : &(QdResult){0});
		return;
	}
	for (uint32_t i = 1; i <= writer->extents.index[dimension]; i++)
	{
		qd_tick(i - 1);
		qd_push(writer->json, i == 1 ? '[' : ',');
		writer->element.index[dimension] = i;
		append_elements(writer, dimension + 1);
	}
	qd_push(writer->json, ']');
}

/* Takes the outputs that share the next one's base, and finds the array that holds them. */
static void
start_array(Writer *writer, const uint32_t *last)
{
	const QdName *outputs = writer->graph->outputs;
	QdName *extents = &writer->extents;
	double size = 1;

	*extents = outputs[*writer->next];
	writer->element = (QdName){.base = extents->base};
	for (writer->end = writer->next;
		 writer->end < last && strcmp(outputs[*writer->end].base, extents->base) == 0;
		 writer->end++)
	{
		const QdName *name = &outputs[*writer->end];

		qd_tick(*writer->end);
		if (qd_rank(name) != qd_rank(extents))
			qd_fail(QD_WRONG_TYPE,
					qd_format("outputs named \"%s\" differ in their number of indices", name->base),
					.hint = "Rename some of them, so that each name is one value or one array.");
		for (int i = 0; i < QD_MAX_RANK; i++)
			extents->index[i] = QD_MAX(extents->index[i], name->index[i]);
	}

	for (int i = 0; i < qd_rank(extents); i++)
		size *= extents->index[i];
	writer->element_count += size;
	if (writer->element_count > QD_MAX_RESULT_ELEMENTS)
		qd_fail(QD_LIMIT_EXCEEDED,
				qd_format("the outputs up to \"%s\" take more than %d JSON elements", extents->base,
						  QD_MAX_RESULT_ELEMENTS),
				.hint = "Number the outputs from 1 without gaps, or evaluate a smaller size.");
}

void
qd_append_results(QdBuffer *json, const QdGraph *graph, const QdResult *results)
{
	uint32_t *order = QD_NEW(uint32_t, graph->output_count);
	Writer writer = {json, graph, results, .next = order};

	for (uint32_t i = 0; i < graph->output_count; i++)
		order[i] = i;
	qd_sort(order, graph->output_count, compare_outputs, graph->outputs);

	qd_push(json, '{');
	while (writer.next < order + graph->output_count)
	{
		if (writer.next > order)
			qd_push(json, ',');
		start_array(&writer, order + graph->output_count);
		qd_append_json_string(json, writer.extents.base, strlen(writer.extents.base));
		qd_push(json, ':');
		append_elements(&writer, 0);
	}
	qd_push(json, '}');
	qd_free(order);
}
