/* Writes the Q-system's text, in which nothing is shared and the size can be exponential. */
#include "core/text/spelling.h"
#include "core/text/text.h"

typedef struct Visit
{
	QdRef ref;
	int operands_written;
} Visit;

typedef struct Writer
{
	const QdGraph *graph;
	QdSpellings inner; /* each leaf as an operand */
	QdSpellings bare;  /* each leaf as a whole guard or value */
	QdSpellings outputs;
	QD_VECTOR(Visit) stack;
} Writer;

#define OPENING "{\"op\":\""

/* What stands before an operand; the first also closes the quotes around the operator. */
static const char *
operand_key(const QdNode *node, int position)
{
	if (position == 0)
		return qd_arity(node) == 1 ? "\",\"od\":" : "\",\"fO\":";
	return position == 1 ? ",\"sO\":" : ",\"tO\":";
}

/* Spells the next leaf in both ways, once for all its uses. */
static void
spell_leaf(Writer *writer, QdRef leaf)
{
	const QdNode *node = &writer->graph->nodes[leaf];
	QdBuffer *bare = &writer->bare.text;
	size_t start = bare->count;

	if (node->op == QD_TEXT)
	{
		const char *text = writer->graph->texts[node->operand[0]];

		qd_append(bare, "{\"v\":");
		qd_append_json_string(bare, text, strlen(text));
		qd_append(bare, "}");
		qd_append_bytes(&writer->inner.text, bare->items + start, bare->count - start);
	}
	else
	{
		qd_append_leaf(bare, writer->graph, leaf, QD_QSYSTEM);
		qd_append_json_string(&writer->inner.text, bare->items + start, bare->count - start);
	}
	qd_end_spelling(&writer->bare);
	qd_end_spelling(&writer->inner);
}

/* The bytes of a whole guard or value. A missing guard is one space. */
static double
root_size(const Writer *writer, const double *sizes, QdRef root)
{
	if (root == QD_NO_REF)
		return 1;
	return root < writer->graph->leaf_count ? (double) qd_spelling_length(&writer->bare, root)
											: sizes[root];
}

/* The size of the whole text, found in linear time. It is a double because it can be vast. */
static double
text_size(const Writer *writer)
{
	const QdGraph *graph = writer->graph;
	double *sizes = QD_ZEROED(double, graph->node_count);
	double total = 0;

	for (QdRef ref = 0; ref < graph->node_count; ref++)
	{
		const QdNode *node = &graph->nodes[ref];

		qd_tick(ref);
		sizes[ref] = (double) (ref < graph->leaf_count
								   ? qd_spelling_length(&writer->inner, ref)
								   : strlen(OPENING "}") + strlen(qd_ops[node->op].name));
		for (int i = 0; i < qd_arity(node); i++)
			sizes[ref] += (double) strlen(operand_key(node, i)) + sizes[node->operand[i]];
	}
	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		const QdLine *line = &graph->lines[i];

		qd_tick(i);
		total += (double) (qd_spelling_length(&writer->outputs, line->output) + strlen("=;\n")) +
				 root_size(writer, sizes, line->guard) + root_size(writer, sizes, line->value);
	}
	qd_free(sizes);
	return total;
}

/* Appends a guard or a value, with a stack in place of recursion. */
static void
write_tree(Writer *writer, QdRef root, QdBuffer *text)
{
	if (root == QD_NO_REF)
		qd_append(text, " ");
	else if (root < writer->graph->leaf_count)
		qd_append_spelling(text, &writer->bare, root);
	else
		qd_push(&writer->stack, (Visit){.ref = root, .operands_written = 0});

	for (size_t steps = 0; writer->stack.count > 0; steps++)
	{
		Visit *visit = qd_top(&writer->stack);
		const QdNode *node = &writer->graph->nodes[visit->ref];

		qd_tick(steps);
		if (visit->operands_written == qd_arity(node))
		{
			qd_append(text, "}");
			writer->stack.count--;
			continue;
		}
		if (visit->operands_written == 0)
		{
			qd_append(text, OPENING);
			qd_append(text, qd_ops[node->op].name);
		}
		qd_append(text, operand_key(node, visit->operands_written));

		QdRef operand = node->operand[visit->operands_written++];

		if (operand < writer->graph->leaf_count)
			qd_append_spelling(text, &writer->inner, operand);
		else
			qd_push(&writer->stack, (Visit){.ref = operand, .operands_written = 0});
	}
}

void
qd_write_qsystem(const QdGraph *graph, QdBuffer *text)
{
	Writer writer = {.graph = graph};

	for (QdRef leaf = 0; leaf < graph->leaf_count; leaf++)
		spell_leaf(&writer, leaf);
	for (uint32_t i = 0; i < graph->output_count; i++)
	{
		qd_append_name(&writer.outputs.text, &graph->outputs[i], QD_QSYSTEM);
		qd_end_spelling(&writer.outputs);
	}

	double size = text_size(&writer);

	if (size > QD_MAX_TEXT_SIZE)
		qd_fail(
			QD_LIMIT_EXCEEDED,
			qd_format("Q-system text would take %s bytes",
					  isinf(size) ? "more than 1e308" : qd_format_number(size)),
			qd_format("That form repeats every shared subexpression, and the limit is %d bytes.",
					  QD_MAX_TEXT_SIZE),
			"Cast the determinant to text for the native form, which stays small.");
	qd_reserve(text, text->count + (size_t) size + 1);

	/* An empty text is refused on input, since it is far more likely a file that was not found. */
	if (graph->line_count == 0)
		qd_append(text, QD_EMPTY_TEXT "\n");

	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		qd_tick(i);
		qd_append_spelling(text, &writer.outputs, graph->lines[i].output);
		qd_append(text, "=");
		write_tree(&writer, graph->lines[i].guard, text);
		qd_append(text, ";");
		write_tree(&writer, graph->lines[i].value, text);
		qd_append(text, "\n");
	}
}
