/* Writes native text, whose size is linear in the work. */
#include "core/text/expression.h"
#include "core/text/spelling.h"
#include "core/text/text.h"

/* Deeper subexpressions get a label, which bounds both the lines and the writer's recursion. */
#define MAX_DEPTH 32

typedef struct Writer
{
	const QdGraph *graph;
	QdSpellings leaves;
	uint32_t *label; /* 0 for a node that is written where it is used */
	QdBuffer *text;  /* NULL while only counting */
	size_t size;
	size_t escapes;
} Writer;

/* Numbers the operations that are shared or too deep, from 1. Other nodes get 0. */
static uint32_t *
choose_labels(const QdGraph *graph)
{
	uint32_t *label = QD_ZEROED(uint32_t, graph->node_count); /* counts the uses at first */
	uint8_t *depth = QD_ZEROED(uint8_t, graph->node_count);
	uint32_t count = 0;

	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		qd_tick(i);
		label[graph->lines[i].value]++;
		if (graph->lines[i].guard != QD_NO_REF)
			label[graph->lines[i].guard]++;
	}
	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		for (int i = 0; i < qd_arity(&graph->nodes[ref]); i++)
			label[graph->nodes[ref].operand[i]]++;
	}

	qd_fill(label, 0, graph->leaf_count * sizeof(*label));
	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		const QdRef *operand = graph->nodes[ref].operand;
		int own_depth = 1 + QD_MAX(QD_MAX(depth[operand[0]], depth[operand[1]]), depth[operand[2]]);

		qd_tick(ref);
		label[ref] = label[ref] > 1 || own_depth == MAX_DEPTH ? ++count : 0;
		depth[ref] = (uint8_t) (label[ref] ? 0 : own_depth);
	}
	qd_free(depth);
	return label;
}

/* Counts a piece of text, and appends it unless only counting. */
static inline void
put(Writer *writer, const char *piece)
{
	writer->size += strlen(piece);
	if (writer->text)
		qd_append(writer->text, piece);
}

/* Writes a node's label, such as @12. */
static void
put_label(Writer *writer, QdRef ref)
{
	put(writer, "@");
	for (uint32_t rest = writer->label[ref]; rest > 0; rest /= 10)
		writer->size++;
	if (writer->text)
		qd_append_unsigned(writer->text, writer->label[ref]);
}

static void put_operation(Writer *writer, QdRef ref);

/* Writes a label, a leaf or an operation, in brackets if it binds less tightly than its place. */
static void
put_operand(Writer *writer, QdRef ref, QdPrecedence place)
{
	QdOp op = writer->graph->nodes[ref].op;
	bool bracketed = writer->label[ref] == 0 &&
					 (qd_ops[op].precedence < place || (op == QD_NUMBER && place == QD_BINDS_CALL));

	if (bracketed)
		put(writer, "(");
	if (writer->label[ref])
		put_label(writer, ref);
	else if (ref >= writer->graph->leaf_count)
		put_operation(writer, ref);
	else
	{
		writer->size += qd_spelling_length(&writer->leaves, ref);
		if (writer->text)
			qd_append_spelling(writer->text, &writer->leaves, ref);
	}
	if (bracketed)
		put(writer, ")");
}

/* Whether a call written plainly, such as round(1), would be read back as an element. */
static bool
looks_like_element(const QdGraph *graph, const QdNode *call)
{
	if (!qd_yields_to_arrays(call->op))
		return false;
	for (int i = 0; i < qd_arity(call); i++)
	{
		const QdNode *operand = &graph->nodes[call->operand[i]];

		if (operand->op != QD_NUMBER || !qd_is_index(qd_node_number(operand)))
			return false;
	}
	return true;
}

/* Writes an operation in full, whether or not it has a label. */
static void
put_operation(Writer *writer, QdRef ref)
{
	const QdNode *node = &writer->graph->nodes[ref];
	const QdOpInfo *op = &qd_ops[node->op];

	qd_tick(ref);
	if (op->precedence == QD_BINDS_CALL)
	{
		bool needs_brackets = looks_like_element(writer->graph, node);

		put(writer, op->name);
		for (int i = 0; i < op->arity; i++)
		{
			put(writer, i == 0 ? "(" : ", ");
			put_operand(writer, node->operand[i],
						needs_brackets && i == 0 ? QD_BINDS_CALL : QD_BINDS_OR);
		}
		put(writer, ")");
	}
	else if (op->precedence == QD_BINDS_PREFIX)
	{
		put(writer, op->name);
		put_operand(writer, node->operand[0], QD_BINDS_CALL);
	}
	else
	{
		put_operand(writer, node->operand[0],
					op->precedence + (op->precedence == QD_BINDS_COMPARISON));
		put(writer, " ");
		put(writer, op->name);
		put(writer, " ");
		put_operand(writer, node->operand[1], op->precedence + 1);
	}
}

/* Ends a line, which a dump writes as two bytes. */
static void
put_newline(Writer *writer)
{
	put(writer, "\n");
	writer->escapes++;
}

/* Writes each line after the labels that it is the first to need. */
static void
put_lines(Writer *writer)
{
	const QdGraph *graph = writer->graph;
	QdRef next = graph->leaf_count;
	QdBuffer output = {0};

	if (graph->line_count == 0)
		put(writer, QD_EMPTY_TEXT);
	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		const QdLine *line = &graph->lines[i];

		qd_tick(i);
		if (i > 0)
			put_newline(writer);

		/* The canonical order puts what a line is the first to need just before its roots. */
		for (; next <= line->value || (line->guard != QD_NO_REF && next <= line->guard); next++)
		{
			if (writer->label[next] == 0)
				continue;
			put_label(writer, next);
			put(writer, " = ");
			put_operation(writer, next);
			put_newline(writer);
		}

		output.count = 0;
		qd_append_name(&output, &graph->outputs[line->output], QD_NATIVE);
		put(writer, qd_string(&output));
		put(writer, " = ");
		put_operand(writer, line->value, QD_BINDS_OR);
		if (line->guard != QD_NO_REF)
		{
			put(writer, " when ");
			put_operand(writer, line->guard, QD_BINDS_OR);
		}
	}
}

/* Counts the text without writing it. */
static Writer
count_text(const QdGraph *graph)
{
	Writer writer = {.graph = graph, .label = choose_labels(graph)};

	for (QdRef leaf = 0; leaf < graph->leaf_count; leaf++)
	{
		qd_append_leaf(&writer.leaves.text, graph, leaf, QD_NATIVE);
		qd_end_spelling(&writer.leaves);
	}
	put_lines(&writer);
	return writer;
}

/* Fails if a text of this size would be too long. */
static void
require_size(size_t size)
{
	if (size > QD_MAX_TEXT_SIZE)
		qd_fail(QD_LIMIT_EXCEEDED, "determinant is too large to be written as text",
				qd_format("A backup holds it as text, which could take %zu bytes; the limit is %d.",
						  size, QD_MAX_TEXT_SIZE),
				"Study the algorithm at a smaller size.");
}

void
qd_write_native(const QdGraph *graph, QdBuffer *text)
{
	Writer writer = count_text(graph);

	require_size(writer.size);
	qd_reserve(text, text->count + writer.size + 1);
	writer.text = text;
	put_lines(&writer);
	qd_free(writer.label);
}

/* An operation's name and punctuation; and a label with its definition, or else two brackets. */
#define MAX_OPERATION_SIZE (QD_MAX_OP_NAME_LENGTH + sizeof("(, , )"))
#define MAX_LABEL_SIZE sizeof("@134217728@134217728 = \\n")

/* The most that a string takes in quotes. Sets doubled if a dump doubles a byte of it. */
static size_t
string_size_bound(const char *string, bool *doubled)
{
	*doubled |= strpbrk(string, "\\'\b\t\n\v\f\r") != NULL;
	return 2 * strlen(string) + sizeof("E''");
}

/* The most that any one of these names takes. */
static size_t
name_size_bound(const QdName *names, uint32_t count, bool *doubled)
{
	size_t bound = 0;
	size_t base = 0;

	for (uint32_t i = 0; i < count; i++)
	{
		size_t indices = 0;

		qd_tick(i);
		if (i == 0 || names[i].base != names[i - 1].base)
		{
			base = string_size_bound(names[i].base, doubled);

			/* Each field may have quotes of its own. */
			base += qd_has_fields(names[i].base) ? strlen(names[i].base) : 0;
		}
		for (int k = 0; k < qd_rank(&names[i]); k++)
			indices += names[i].index[k] < 1000 ? sizeof("999") : sizeof("2147483647");
		bound = QD_MAX(bound, base + indices);
	}
	return bound;
}

/* A bound on the text's size that is quick to find, and clears all but the largest graphs. */
static double
text_size_bound(const QdGraph *graph, bool *doubled)
{
	size_t leaf = name_size_bound(graph->inputs, graph->input_count, doubled);
	size_t output = name_size_bound(graph->outputs, graph->output_count, doubled);

	if (graph->leaf_count > graph->input_count)
		leaf = QD_MAX(leaf, sizeof("(-1.2345678901234567e-308)"));
	for (uint32_t i = 0; i < graph->text_count; i++)
	{
		size_t text = string_size_bound(graph->texts[i], doubled);

		leaf = QD_MAX(leaf, text);
	}
	*doubled |= graph->text_count > 0;

	double operand = (double) QD_MAX(leaf, MAX_LABEL_SIZE);
	double lines = graph->line_count * ((double) (output + sizeof(" =  when \\n")) + 2 * operand);
	double work = graph->node_count - graph->leaf_count;
	double size = lines + work * (MAX_OPERATION_SIZE + 3 * operand);

	if (2 * size <= QD_MAX_TEXT_SIZE)
		return size;

	size_t operations = 0;

	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		const QdNode *node = &graph->nodes[ref];

		qd_tick(ref);
		operations += MAX_OPERATION_SIZE;
		for (int i = 0; i < qd_arity(node); i++)
			operations += node->operand[i] < graph->leaf_count ? leaf : MAX_LABEL_SIZE;
	}
	return lines + (double) operations;
}

void
qd_require_printable(const QdGraph *graph)
{
	bool doubled = false;
	double bound = text_size_bound(graph, &doubled);

	if (bound * (1 + doubled) <= QD_MAX_TEXT_SIZE)
		return;

	Writer writer = count_text(graph);

	require_size(doubled ? 2 * writer.size : writer.size + writer.escapes);
	qd_free(writer.label);
}
