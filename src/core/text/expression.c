/* Operator precedence on an explicit stack, so that nesting costs no C stack. */
#include "core/text/expression.h"

#include "core/text/name_reader.h"

#define MAX_NESTING 10000000

/* An operator that waits for its right operand, or a bracket that waits to be closed. */
struct QdPending
{
	const char *at;
	const char *open; /* the bracket; NULL for an operator */
	QdOp op;          /* of an operator or a call */
	int array;        /* of an element, else -1 */
	int argument_count;
};

QdOp
qd_find_function(const char *name, size_t length)
{
	QdOp op = qd_find_op(name, length, 0);

	return qd_ops[op].precedence == QD_BINDS_CALL ? op : QD_NO_OP;
}

/* How tightly an operator binds. fmod is a call in the table, and here the operator %. */
static QdPrecedence
operator_precedence(QdOp op)
{
	return op == QD_FMOD ? QD_BINDS_PRODUCT : qd_ops[op].precedence;
}

/* Stacks the operator or bracket that the current token is, and consumes the token. */
static void
push_pending(QdParser *parser, QdPending pending)
{
	if (parser->pending.count == MAX_NESTING)
		qd_fail_at(qd_token_place(&parser->lexer), QD_LIMIT_EXCEEDED,
				   "Give names to some of its parts.", "expression is nested more than %d deep",
				   MAX_NESTING);
	qd_push(&parser->pending, pending);
	parser->open_brackets += pending.open != NULL;
	qd_lex(&parser->lexer);
}

/* Completes the waiting operators that bind at least this tightly. */
static void
reduce(QdParser *parser, QdPrecedence precedence)
{
	while (parser->pending.count > 0 && !qd_top(&parser->pending)->open &&
		   operator_precedence(qd_top(&parser->pending)->op) >= precedence)
	{
		QdPending done = qd_pop(&parser->pending);

		parser->listener->operation(parser, done.op, done.at);
	}
}

/* Opens the brackets of a call or an element, if the current name starts one. */
static bool
open_arguments(QdParser *parser)
{
	QdLexer *lexer = &parser->lexer;
	QdPending call = {.at = lexer->token.at, .array = -1, .argument_count = 1};

	if (!qd_bracket_follows(lexer))
		return false;
	if (parser->listener->array)
		call.array = parser->listener->array(parser);
	if (call.array < 0 && !lexer->token.quoted)
		call.op = qd_find_function(lexer->token.string, lexer->token.length);
	if (call.array < 0 && call.op == QD_NO_OP)
		return false;
	if (!parser->listener->array && qd_yields_to_arrays(call.op) && qd_indices_follow(lexer))
		return false;

	qd_lex(lexer);
	call.open = lexer->token.at;
	push_pending(parser, call);
	return true;
}

/* operand: { "-" | "+" | "!" | "(" | NAME "(" } leaf */
static void
parse_operand(QdParser *parser)
{
	QdLexer *lexer = &parser->lexer;
	QdToken *token = &lexer->token;

	for (;;)
	{
		QdOp op = token->kind == QD_TOKEN_OPERATOR ? token->op : QD_NO_OP;

		if (op == QD_ADD || (token->kind == QD_TOKEN_NEWLINE && parser->open_brackets > 0))
			qd_lex(lexer);
		else if (op == QD_NOT || op == QD_SUBTRACT)
		{
			push_pending(parser, (QdPending){.at = token->at, .op = op == QD_NOT ? op : QD_NEGATE});

			/* -3 is a number; its negation as an operation is written -(3). */
			if (op == QD_SUBTRACT && token->kind == QD_TOKEN_NUMBER)
			{
				token->number = -token->number;
				parser->pending.count--;
			}
		}
		else if (token->kind == QD_TOKEN_OPEN && *token->at == '(')
			push_pending(parser, (QdPending){.at = token->at, .open = token->at, .array = -1});
		else if (token->kind != QD_TOKEN_NAME || !open_arguments(parser))
			break;
	}

	if (token->kind < QD_TOKEN_NUMBER || token->kind > QD_TOKEN_LABEL)
		qd_fail_expected(lexer, "an operand",
						 "An operand is a number, a name, a 'text' or an expression in brackets.");
	parser->listener->operand(parser);
}

/* Ends the innermost group, call or element. */
static void
close_bracket(QdParser *parser)
{
	QdPending group = qd_pop(&parser->pending);
	const QdOpInfo *function = &qd_ops[group.op];

	qd_expect_close(&parser->lexer, group.open);
	parser->open_brackets--;

	if (group.array >= 0)
		parser->listener->element(parser, group.array, group.argument_count, group.at);
	else if (group.op != QD_NO_OP && group.argument_count == function->arity)
		parser->listener->operation(parser, group.op, group.at);
	else if (group.op != QD_NO_OP)
		qd_fail_at((QdPlace){.source = parser->lexer.source, .at = group.at}, QD_MALFORMED_TEXT,
				   qd_format("If an array is meant, put its name in double quotes: \"%s\"(1).",
							 function->name),
				   "function %s takes %d argument%s, not %d,", function->name, function->arity,
				   function->arity == 1 ? "" : "s", group.argument_count);
}

/* Completes the operators that bind at least as tightly as the current one, and stacks that. */
static void
push_infix(QdParser *parser)
{
	const QdToken *token = &parser->lexer.token;
	QdPrecedence precedence = operator_precedence(token->op);

	reduce(parser, precedence + 1);
	if (precedence == QD_BINDS_COMPARISON && parser->pending.count > 0 &&
		operator_precedence(qd_top(&parser->pending)->op) == QD_BINDS_COMPARISON)
		qd_fail_at(qd_token_place(&parser->lexer), QD_MALFORMED_TEXT,
				   "Join them with &, as in a < b & b < c.", "comparisons cannot be chained");
	reduce(parser, precedence);

	if (parser->listener->infix)
		parser->listener->infix(parser, token->op, token->at);
	push_pending(parser, (QdPending){.at = token->at, .op = token->op});
}

/* Consumes what follows an operand, and tells whether another operand must come. */
static bool
parse_continuation(QdParser *parser, QdExpressionRole role)
{
	QdLexer *lexer = &parser->lexer;
	const QdToken *token = &lexer->token;

	for (;; close_bracket(parser))
	{
		bool in_brackets = parser->open_brackets > 0;

		if (in_brackets)
			qd_skip_newlines(lexer);
		if ((token->kind == QD_TOKEN_OPERATOR && token->op != QD_NOT) ||
			(token->op == QD_EQUAL && (in_brackets || role == QD_AS_CONDITION)))
		{
			push_infix(parser);
			return true;
		}

		reduce(parser, QD_BINDS_OR);
		if (!in_brackets)
			return false;
		if (token->kind == QD_TOKEN_COMMA && qd_top(&parser->pending)->argument_count > 0)
		{
			qd_top(&parser->pending)->argument_count++;
			qd_lex(lexer);
			return true;
		}
	}
}

void
qd_parse_expression(QdParser *parser, QdExpressionRole role)
{
	do
		parse_operand(parser);
	while (parse_continuation(parser, role));
}
