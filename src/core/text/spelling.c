#include "core/text/spelling.h"

#include "core/text/expression.h"

/* As in SQL: a quote is doubled, and a line break calls for the form E'...'. */
static void
append_quoted(QdBuffer *buffer, const char *text, size_t length, char quote)
{
	bool escapes = memchr(text, '\n', length) || memchr(text, '\r', length);

	if (escapes)
		qd_push(buffer, 'E');
	qd_push(buffer, quote);
	for (const char *end = text + length; text < end; text++)
	{
		qd_tick(buffer->count);
		if (*text == quote || (escapes && *text == '\\'))
			qd_push(buffer, *text);
		if (*text == '\n' || *text == '\r')
			qd_append(buffer, *text == '\n' ? "\\n" : "\\r");
		else
			qd_push(buffer, *text);
	}
	qd_push(buffer, quote);
}

/* Whether native text would read this start of a name, such as abs(1), as a call. */
static bool
looks_like_call(const QdNamePart *part)
{
	QdOp function = part->rank > 0 ? qd_find_function(part->word, part->length) : QD_NO_OP;

	return function != QD_NO_OP && !qd_yields_to_arrays(function);
}

/* Appends a word, in quotes if it needs them or they are asked for, and its indices. */
static void
append_part(QdBuffer *buffer, const QdNamePart *part, bool quoted)
{
	if (quoted || !qd_is_plain_word(part->word, part->length))
		append_quoted(buffer, part->word, part->length, '"');
	else
		qd_append_bytes(buffer, part->word, part->length);

	for (int i = 0; i < part->rank; i++)
	{
		qd_push(buffer, i == 0 ? '(' : ',');
		qd_append_unsigned(buffer, part->index[i]);
	}
	if (part->rank > 0)
		qd_push(buffer, ')');
}

void
qd_append_name(QdBuffer *buffer, const QdName *name, QdDialect dialect)
{
	QdPartPosition position = QD_FIRST_PART;
	QdNamePart part = qd_name_part(name, position);

	append_part(buffer, &part, dialect == QD_NATIVE && looks_like_call(&part));
	while (!part.is_last)
	{
		position = qd_next_part(position, &part);
		part = qd_name_part(name, position);
		qd_push(buffer, '.');
		append_part(buffer, &part, false);
	}
}

void
qd_append_leaf(QdBuffer *buffer, const QdGraph *graph, QdRef leaf, QdDialect dialect)
{
	const QdNode *node = &graph->nodes[leaf];

	if (node->op == QD_INPUT)
		qd_append_name(buffer, &graph->inputs[leaf], dialect);
	else if (node->op == QD_NUMBER)
		qd_append_number(buffer, qd_node_number(node));
	else if (node->op == QD_TEXT)
		append_quoted(buffer, graph->texts[node->operand[0]],
					  strlen(graph->texts[node->operand[0]]), '\'');
	else
		qd_append(buffer, qd_ops[node->op].name);
}

char *
qd_format_name(const QdName *name)
{
	QdBuffer text = {0};

	qd_append_name(&text, name, QD_NATIVE);
	return qd_string(&text);
}

void
qd_end_spelling(QdSpellings *spellings)
{
	qd_push(&spellings->ends, spellings->text.count);
	qd_tick(spellings->ends.count);
}
