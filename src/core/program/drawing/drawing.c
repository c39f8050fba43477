/*
 * Each operation is drawn with the source line that made it. Balancing makes new operations, and
 * those take the line of the chain's end, the only part of a chain that keeps its value:
 *
 *     3   s = a + b;      t1 = a + b      line 5, regrouped
 *     4   s += c;         t2 = c + d      line 5, regrouped
 *     5   s += d;         s = t1 + t2     line 5
 */
#include "core/program/drawing/drawing.h"

#include "core/graph/balance.h"
#include "core/graph/measure.h"
#include "core/text/spelling.h"

#define NO_LINE UINT32_MAX

/* Where an operation comes from. */
typedef struct Origin
{
	uint32_t line; /* a position among the explanation's */
	bool is_regrouped;
} Origin;

typedef struct Writer
{
	QdBuffer json;
	QdKeySet lines; /* the positions of those that were mentioned, numbered as the JSON has them */
} Writer;

bool
qd_can_draw(const QdGraph *graph)
{
	return (size_t) graph->node_count + graph->line_count <= QD_MAX_DRAWN_NODES;
}

static Origin *
unknown_origins(const QdGraph *graph)
{
	Origin *origins = QD_NEW(Origin, graph->node_count);

	for (QdRef ref = 0; ref < graph->node_count; ref++)
		origins[ref] = (Origin){.line = NO_LINE};
	return origins;
}

static Origin *
written_origins(const QdExplanation *explanation)
{
	const QdGraph *graph = &explanation->graph;
	Origin *origins = unknown_origins(graph);

	for (QdRef ref = graph->leaf_count; explanation->line_of && ref < graph->node_count; ref++)
		origins[ref].line = explanation->line_of[ref];
	return origins;
}

/* Balances the graph, and replaces its origins by those of the result. */
static QdGraph
balance_with_origins(const QdGraph *graph, Origin **origins)
{
	QdFollowed followed = {0};

	for (QdRef ref = 0; ref < graph->node_count; ref++)
		qd_push(&followed, ref);

	QdGraph balanced = qd_balance_following(graph, &followed);
	Origin *moved = unknown_origins(&balanced);

	for (QdRef ref = graph->node_count; ref-- > graph->leaf_count;)
		if (followed.items[ref] != QD_NO_REF)
			moved[followed.items[ref]] = (*origins)[ref];
	for (QdRef ref = balanced.node_count; ref-- > balanced.leaf_count;)
		for (int i = 0; i < qd_arity(&balanced.nodes[ref]); i++)
		{
			Origin *operand = &moved[balanced.nodes[ref].operand[i]];

			if (operand->line == NO_LINE)
				*operand = (Origin){.line = moved[ref].line, .is_regrouped = true};
		}
	*origins = moved;
	return balanced;
}

/* Appends "key": "text", or "key": null. */
static void
put_text(QdBuffer *json, const char *key, const char *text)
{
	qd_append_format(json, "\"%s\":", key);
	if (text)
		qd_append_json_string(json, text, strlen(text));
	else
		qd_append(json, "null");
}

/* Opens the object that is item i of an array. */
static void
open_item(QdBuffer *json, size_t i)
{
	qd_append(json, i > 0 ? ",{" : "{");
}

static void
put_leaf(QdBuffer *json, const QdGraph *graph, QdRef leaf)
{
	QdBuffer spelling = {0};

	qd_append_leaf(&spelling, graph, leaf, QD_NATIVE);
	put_text(json, "name", qd_string(&spelling));
	qd_append(json, leaf < graph->input_count ? ",\"input\":true" : "");
}

static void
put_operation(Writer *writer, const QdNode *node, Origin origin)
{
	QdBuffer *json = &writer->json;

	put_text(json, "name", qd_ops[node->op].name);
	qd_append(json, ",\"operands\":[");
	for (int i = 0; i < qd_arity(node); i++)
		qd_append_format(json, "%s%u", i > 0 ? "," : "", node->operand[i]);
	qd_append(json, "]");
	if (origin.line != NO_LINE)
		qd_append_format(json, ",\"line\":%u%s",
						 qd_intern_key(&writer->lines, &origin.line, sizeof(origin.line)),
						 origin.is_regrouped ? ",\"regrouped\":true" : "");
}

/* The determinant's lines: each output with its value and its guard. */
static void
put_outputs(QdBuffer *json, const QdGraph *graph)
{
	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		const QdLine *line = &graph->lines[i];

		open_item(json, i);
		put_text(json, "name", qd_format_name(&graph->outputs[line->output]));
		if (line->guard != QD_NO_REF)
			qd_append_format(json, ",\"guard\":%u", line->guard);
		qd_append_format(json, ",\"value\":%u}", line->value);
	}
}

static void
put_graph(Writer *writer, const char *key, const QdGraph *graph, const Origin *origins)
{
	QdBuffer *json = &writer->json;
	QdLevels levels = qd_levels(graph);
	const QdRef *path = qd_critical_path(graph, &levels);

	qd_append_format(json, ",\"%s\":{\"nodes\":[", key);
	for (QdRef ref = 0; ref < graph->node_count; ref++)
	{
		open_item(json, ref);
		if (ref < graph->leaf_count)
			put_leaf(json, graph, ref);
		else
			put_operation(writer, &graph->nodes[ref], origins[ref]);
		qd_append_format(json, ",\"level\":%u}", levels.of_node[ref]);
	}
	qd_append(json, "],\"path\":[");
	for (uint32_t i = 0; i < levels.height; i++)
		qd_append_format(json, "%s%u", i > 0 ? "," : "", path[i]);
	qd_append(json, "],\"outputs\":[");
	put_outputs(json, graph);
	qd_append(json, "]}");
}

/* The source lines that the operations have mentioned. */
static void
put_source_lines(Writer *writer, const QdExplainedLines *lines)
{
	const uint32_t *positions = (const uint32_t *) writer->lines.bytes.items;
	QdBuffer *json = &writer->json;

	qd_append(json, ",\"lines\":[");
	for (size_t i = 0; i < writer->lines.bytes.count / sizeof(uint32_t); i++)
	{
		const QdExplainedLine *line = &lines->items[positions[i]];

		open_item(json, i);
		put_text(json, "file", line->file);
		qd_append_format(json, ",\"line\":%lld,", (long long) line->number);
		put_text(json, "block", line->block);
		qd_append(json, ",");
		put_text(json, "source", qd_copy_string(line->text, line->length));
		qd_append(json, "}");
	}
	qd_append(json, "]");
}

QdBuffer
qd_drawing_json(const QdExplanation *explanation, const QdParam *params)
{
	const QdGraph *graph = &explanation->graph;
	Writer writer = {0};

	if (!qd_can_draw(graph))
		qd_fail(QD_LIMIT_EXCEEDED,
				qd_format("the graph has %zu nodes, and at most %d can be drawn",
						  (size_t) graph->node_count + graph->line_count, QD_MAX_DRAWN_NODES),
				.hint = "Choose smaller sizes.");

	Origin *origins = written_origins(explanation);

	qd_append(&writer.json, "{\"params\":");
	qd_append_param_json(&writer.json, params);
	put_graph(&writer, "written", graph, origins);

	QdGraph balanced = balance_with_origins(graph, &origins);

	put_graph(&writer, "balanced", &balanced, origins);
	put_source_lines(&writer, &explanation->lines);
	qd_append(&writer.json, "}");
	return writer.json;
}
