#include "core/text/spelling.h"

#include "core/text/expression.h"

static void
append_quoted(QdBuffer *buffer, const char *text, char quote)
{
	bool escapes = strpbrk(text, "\n\r") != NULL;

	if (escapes)
		qd_push(buffer, 'E');
	qd_push(buffer, quote);
	for (; *text; text++)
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

void
qd_append_name(QdBuffer *buffer, const QdName *name, QdDialect dialect)
{
	int rank = qd_rank(name);
	bool looks_like_call = rank > 0 && dialect == QD_NATIVE &&
						   qd_find_function(name->base, strlen(name->base)) != QD_NO_OP;

	if (qd_is_plain_name(name->base) && !looks_like_call)
		qd_append(buffer, name->base);
	else
		append_quoted(buffer, name->base, '"');

	for (int i = 0; i < rank; i++)
	{
		qd_push(buffer, i == 0 ? '(' : ',');
		qd_append_unsigned(buffer, name->index[i]);
	}
	if (rank > 0)
		qd_push(buffer, ')');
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
		append_quoted(buffer, graph->texts[node->operand[0]], '\'');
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
