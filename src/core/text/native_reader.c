/* Reads native text, and tells it from the Q-system's. */
#include "core/graph/builder.h"
#include "core/text/expression.h"
#include "core/text/name_reader.h"
#include "core/text/text.h"

#define LINE_HINT "A line reads \"output = value\" or \"output = value when guard\"."

typedef struct Reader
{
	QdParser parser;
	QdBuilder builder;
	QD_VECTOR(QdRef) operands;
	QdStringSet labels;
	QD_VECTOR(QdRef) labelled; /* QD_NO_REF until the label is defined */
} Reader;

/* The number of the label that the current token is. A new one starts out undefined. */
static uint32_t
label_id(Reader *reader)
{
	const QdToken *token = &reader->parser.lexer.token;
	uint32_t id = qd_intern_string(&reader->labels, token->string, token->length);

	if (id == reader->labelled.count)
		qd_push(&reader->labelled, QD_NO_REF);
	return id;
}

/* Reports a fault of the label that the current token is. */
static _Noreturn void
fail_label(Reader *reader, const char *complaint, const char *hint)
{
	const QdLexer *lexer = &reader->parser.lexer;

	qd_fail_at(qd_token_place(lexer), QD_MALFORMED_TEXT, hint, "@%s %s",
			   qd_excerpt(lexer->token.string, lexer->token.length), complaint);
}

/* Consumes a name, and returns the builder's id for it. */
static uint32_t
read_name_id(Reader *reader)
{
	char base[QD_MAX_NAME_LENGTH + 1];
	QdName name = qd_read_name(&reader->parser.lexer, base);

	return qd_name_id(&reader->builder, &name);
}

/* For the parser: consumes a leaf or a label, and stacks its node. */
static void
on_operand(QdParser *parser)
{
	Reader *reader = (Reader *) parser;
	const QdToken *token = &parser->lexer.token;
	QdRef ref;

	if (token->kind == QD_TOKEN_NAME)
	{
		qd_push(&reader->operands, qd_input(&reader->builder, read_name_id(reader)));
		return;
	}
	if (token->kind == QD_TOKEN_NUMBER)
		ref = qd_number(&reader->builder, token->number);
	else if (token->kind == QD_TOKEN_TRUTH)
		ref = qd_truth(&reader->builder, token->number != 0);
	else if (token->kind == QD_TOKEN_TEXT)
		ref = qd_text(&reader->builder, token->string, token->length);
	else
	{
		uint32_t id = label_id(reader);

		ref = reader->labelled.items[id];
		if (ref == QD_NO_REF)
			fail_label(reader, "is not defined", "Define it on an earlier line: @1 = a + b.");
	}
	qd_push(&reader->operands, ref);
	qd_lex(&parser->lexer);
}

/* For the parser: replaces the operands on the stack with the operation's node. */
static void
on_operation(QdParser *parser, QdOp op, const char *at)
{
	Reader *reader = (Reader *) parser;
	QdRef operands[3] = {0};

	for (int i = qd_ops[op].arity; i-- > 0;)
		operands[i] = qd_pop(&reader->operands);
	if (qd_computes_with_text(&reader->builder, op, operands))
		qd_fail_at((QdPlace){.source = parser->lexer.source, .at = at}, QD_MALFORMED_TEXT,
				   QD_TEXT_MISUSE_HINT, QD_TEXT_MISUSE);
	qd_push(&reader->operands,
			qd_operation(&reader->builder, op, operands[0], operands[1], operands[2]));
}

/* Consumes an expression, and returns its node. */
static QdRef
read_expression(Reader *reader, QdExpressionRole role)
{
	qd_parse_expression(&reader->parser, role);
	return qd_pop(&reader->operands);
}

/* "=" expression */
static QdRef
read_assigned_value(Reader *reader)
{
	if (!qd_accept(&reader->parser.lexer, QD_TOKEN_ASSIGN))
		qd_fail_expected(&reader->parser.lexer, "\"=\"",
						 LINE_HINT " If this is a program, pass it to qdet.build() first.");
	return read_expression(reader, QD_AS_VALUE);
}

/* definition: LABEL "=" expression */
static void
read_definition(Reader *reader)
{
	uint32_t id = label_id(reader);

	if (reader->labelled.items[id] != QD_NO_REF)
		fail_label(reader, "is defined twice", "Give each subexpression a label of its own.");
	qd_lex(&reader->parser.lexer);

	QdRef value = read_assigned_value(reader);

	reader->labelled.items[id] = value;
}

/* line: name "=" expression [ "when" expression ] */
static void
read_line(Reader *reader)
{
	QdLexer *lexer = &reader->parser.lexer;

	if (lexer->token.kind != QD_TOKEN_NAME)
		qd_fail_expected(lexer, "the name of an output", LINE_HINT);

	uint32_t output = read_name_id(reader);
	QdRef value = read_assigned_value(reader);
	QdRef guard = QD_NO_REF;

	if (qd_accept(lexer, QD_TOKEN_WHEN))
	{
		QdPlace place = qd_token_place(lexer);

		guard = read_expression(reader, QD_AS_CONDITION);
		if (qd_may_be_text(&reader->builder, guard))
			qd_fail_at(place, QD_MALFORMED_TEXT, QD_TEXT_MISUSE_HINT, QD_TEXT_MISUSE);
	}
	qd_add_line(&reader->builder, output, guard, value);
}

/* A lexer on the first token that is not a line end. */
static QdLexer
start_lexer(const QdSource *source)
{
	QdLexer lexer = {.source = source};

	qd_lex_from(&lexer, source->text, source->text + source->length);
	qd_skip_newlines(&lexer);
	return lexer;
}

/* Whether the whole text is the word for a determinant with no lines. */
static bool
says_empty(const QdSource *source)
{
	QdLexer lexer = start_lexer(source);

	if (lexer.token.kind != QD_TOKEN_NAME || lexer.token.length != strlen(QD_EMPTY_TEXT) ||
		memcmp(lexer.token.string, QD_EMPTY_TEXT, lexer.token.length) != 0)
		return false;
	qd_lex(&lexer);
	qd_skip_newlines(&lexer);
	return lexer.token.kind == QD_TOKEN_END;
}

QdGraph
qd_read_native(const QdSource *source)
{
	static const QdListener listener = {.operand = on_operand, .operation = on_operation};
	Reader reader = {.parser = {.lexer = start_lexer(source), .listener = &listener}};
	QdLexer *lexer = &reader.parser.lexer;

	if (says_empty(source))
		return qd_finish(&reader.builder, NULL);

	while (lexer->token.kind != QD_TOKEN_END)
	{
		if (lexer->token.kind == QD_TOKEN_LABEL)
			read_definition(&reader);
		else
			read_line(&reader);

		if (!qd_accept(lexer, QD_TOKEN_SEMICOLON) && lexer->token.kind > QD_TOKEN_NEWLINE)
			qd_fail_expected(lexer, "an operator or the end of the line", LINE_HINT);
		qd_skip_newlines(lexer);
	}
	if (reader.builder.lines.count == 0)
		qd_fail_at(qd_token_place(lexer), QD_MALFORMED_TEXT, LINE_HINT,
				   "determinant text ends without defining an output");
	return qd_finish(&reader.builder, NULL);
}

/*
 * The first line of Q-system text has, after its "=", a JSON object, a bare ";", or one leaf and a
 * ";" with a value behind it. Native text can have the last only if another "=" follows.
 */
static bool
is_qsystem(const QdSource *source)
{
	QdLexer lexer = start_lexer(source);
	const QdToken *token = &lexer.token;
	bool after_semicolon = false;
	bool value_follows = false;

	while (token->kind > QD_TOKEN_NEWLINE && token->kind != QD_TOKEN_ASSIGN)
		qd_lex(&lexer);
	if (!qd_accept(&lexer, QD_TOKEN_ASSIGN))
		return false;
	if (token->kind == QD_TOKEN_SEMICOLON)
		return true;
	if (token->op == QD_SUBTRACT)
		qd_lex(&lexer);

	for (; token->kind > QD_TOKEN_NEWLINE; qd_lex(&lexer))
	{
		if (*token->at == '{')
			return true;
		if (token->kind == QD_TOKEN_ASSIGN ||
			(token->kind == QD_TOKEN_OPERATOR && !after_semicolon))
			return false;
		value_follows |= after_semicolon;
		after_semicolon |= token->kind == QD_TOKEN_SEMICOLON;
	}
	return value_follows;
}

QdGraph
qd_read_determinant(const QdSource *source)
{
	return is_qsystem(source) ? qd_read_qsystem(source) : qd_read_native(source);
}
