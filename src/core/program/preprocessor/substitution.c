/*
 * A body is a row of operands, some of them joined by ##:
 *
 *     operand: [ "#" ] ( PARAMETER | "__VA_OPT__" "(" body ")" ) | any other token
 *
 * An argument goes in as it was written next to # or ##, and with its macros expanded elsewhere.
 */
#include "core/program/preprocessor/substitution.h"

#define MAX_PASTED_LENGTH 1024

static void substitute_body(QdCppInvocation *invocation, QdCppRange body, QdCTokens *result);

static void
push_placemarker(QdCppInvocation *invocation, bool follows_blank, QdCTokens *result)
{
	QdCToken placemarker = {
		.text = "", .at = invocation->name->at, .kind = QD_C_END, .follows_blank = follows_blank};

	qd_c_push_token(invocation->preprocessor->text, result, placemarker);
}

/* The argument for a token of the body, or NULL if that is no parameter. */
static QdCppArgument *
argument_for(const QdCppInvocation *invocation, const QdCToken *token)
{
	for (size_t i = 0; token->kind == QD_C_NAME && i < invocation->macro->parameters.count; i++)
		if (invocation->macro->parameters.items[i] == token->id)
			return &invocation->arguments[i];
	return NULL;
}

/* The argument of "...", or NULL. */
static QdCppArgument *
variable_part(const QdCppInvocation *invocation)
{
	const QdCppMacro *macro = invocation->macro;

	return macro->is_variadic ? &invocation->arguments[macro->parameters.count - 1] : NULL;
}

/* Expands an argument once, however often the body uses it. */
static const QdCTokens *
expand_argument(QdCppInvocation *invocation, QdCppArgument *argument)
{
	if (!argument->is_expanded &&
		qd_cpp_expand(invocation->preprocessor, qd_cpp_range_of(&argument->written),
					  &argument->expanded))
		push_placemarker(invocation, true, &argument->expanded);
	argument->is_expanded = true;
	return &argument->expanded;
}

/* Joins the token at this position to the one before it. */
static void
paste(QdCText *text, QdCTokens *tokens, size_t position)
{
	QdCToken *left = &tokens->items[position - 1];
	QdCToken *right = left + 1;
	QdCToken joined = qd_cpp_is_placemarker(left) ? *right : *left;

	if (!qd_cpp_is_placemarker(left) && !qd_cpp_is_placemarker(right))
	{
		right->follows_blank = false;

		char *spelling = qd_c_spell(text, left, right + 1);
		bool is_sound = strlen(spelling) <= MAX_PASTED_LENGTH && strncmp(spelling, "/*", 2) != 0;
		QdCTokens pasted = qd_c_lex(text, is_sound ? spelling : "", left->at);

		if (pasted.count < 2 || pasted.items[1].text[0] != '\0')
			qd_c_fail_at(text, left, QD_MALFORMED_TEXT,
						 "The two sides of ## must make one name or number.",
						 "pasting gives \"%s\", which is not a token,",
						 qd_excerpt(spelling, strlen(spelling)));
		joined = pasted.items[0];
		qd_free(pasted.items);
		qd_free(spelling);
	}
	joined.follows_blank = left->follows_blank;
	*left = joined;
	memmove(right, right + 1, (--tokens->count - position) * sizeof(QdCToken));
}

/* Replaces the tokens from this position on by a string literal of their spelling. */
static void
stringify(QdCppInvocation *invocation, QdCTokens *tokens, size_t position)
{
	QdCText *text = invocation->preprocessor->text;
	QdBuffer literal = {0};
	bool follows_blank = false;

	qd_push(&literal, '"');
	for (const QdCToken *token = &tokens->items[position]; token <= qd_top(tokens); token++)
	{
		follows_blank |= token->follows_blank;
		if (qd_cpp_is_placemarker(token))
			continue;
		if (follows_blank && literal.count > 1)
			qd_push(&literal, ' ');
		follows_blank = false;

		char *spelling = qd_c_spell(text, token, token + 1);
		bool has_quotes = strpbrk(spelling, "\"'") != NULL;

		for (const char *at = spelling; *at; qd_tick((size_t) (++at - spelling)))
		{
			if (has_quotes && (*at == '"' || *at == '\\'))
				qd_push(&literal, '\\');
			qd_push(&literal, *at);
		}
		qd_free(spelling);
	}

	/* A stray backslash at the end would escape the quote. Like gcc, drop it. */
	size_t backslashes = 0;

	while (literal.items[literal.count - 1 - backslashes] == '\\')
		backslashes++;
	literal.count -= backslashes % 2;
	qd_push(&literal, '"');
	tokens->count = position;
	qd_push(tokens, qd_c_make_token(text, QD_C_STRING, qd_string(&literal), invocation->name->at));
	qd_free(literal.items);
}

static bool
starts_va_opt(const QdCppInvocation *invocation, const QdCToken *token)
{
	return invocation->macro->is_variadic && qd_c_is(token, "__VA_OPT__");
}

/* Appends what stands in __VA_OPT__(...) if "..." has any tokens. Returns the token after it. */
static const QdCToken *
append_va_opt(QdCppInvocation *invocation, const QdCToken *keyword, QdCTokens *result)
{
	const QdCTokens *variable = expand_argument(invocation, variable_part(invocation));
	const QdCToken *close = keyword + 1;

	for (int depth = qd_c_is(close, "("); depth > 0 && close < invocation->macro->body.end;)
	{
		qd_tick((size_t) (close - keyword));
		qd_cpp_count_tokens(invocation->preprocessor->text, invocation->name, 1);
		if (starts_va_opt(invocation, ++close))
			break;
		depth += qd_c_is(close, "(") - qd_c_is(close, ")");
	}
	if (close == keyword + 1 || !qd_c_is(close, ")"))
		qd_c_fail_at(invocation->preprocessor->text, invocation->name, QD_MALFORMED_TEXT,
					 "Write it as in __VA_OPT__(,), and not inside another.",
					 "macro \"%s\" has a malformed __VA_OPT__", invocation->name->text);
	if (variable->count > 0 && !qd_cpp_is_placemarker(&variable->items[0]))
		substitute_body(invocation, (QdCppRange){.start = keyword + 2, .end = close}, result);
	return close + 1;
}

/* Appends the operand that starts here, as one token or more, and returns the token after it. */
static const QdCToken *
append_operand(QdCppInvocation *invocation, const QdCToken *first, bool follows_paste,
			   QdCTokens *result)
{
	QdCText *text = invocation->preprocessor->text;
	bool is_stringified = qd_c_is(first, "#") && (argument_for(invocation, first + 1) ||
												  starts_va_opt(invocation, first + 1));
	const QdCToken *token = first + is_stringified;
	const QdCToken *next = token + 1;
	QdCppArgument *argument = argument_for(invocation, token);
	size_t start = result->count;

	if (argument)
	{
		bool as_written = is_stringified || follows_paste || qd_c_is(next, "##");
		const QdCTokens *tokens =
			as_written ? &argument->written : expand_argument(invocation, argument);

		for (size_t i = 0; i < tokens->count; i++)
			qd_c_push_token(text, result, tokens->items[i]);
	}
	else if (starts_va_opt(invocation, token))
		next = append_va_opt(invocation, token, result);
	else
	{
		QdCToken copy = *token;

		copy.at = invocation->name->at;
		copy.follows_blank = false;
		qd_c_push_token(text, result, copy);
	}
	if (result->count == start)
		push_placemarker(invocation, false, result);
	if (is_stringified)
		stringify(invocation, result, start);

	return next;
}

static void
substitute_body(QdCppInvocation *invocation, QdCppRange body, QdCTokens *result)
{
	for (const QdCToken *token = body.start; token < body.end;)
	{
		bool pastes = qd_c_is(token, "##") && token > body.start && token + 1 < body.end;
		const QdCToken *operand = token + pastes;
		size_t start = result->count;

		token = append_operand(invocation, operand, pastes, result);
		result->items[start].follows_blank |= operand->follows_blank && operand > body.start;
		if (!pastes)
			continue;

		/* As in gcc, ", ## __VA_ARGS__" pastes nothing, and loses its comma if it has no use. */
		if (!qd_c_is(&result->items[start - 1], ","))
			paste(invocation->preprocessor->text, result, start);
		else if (invocation->omits_variable_part &&
				 argument_for(invocation, operand) == variable_part(invocation))
		{
			result->count = start - 1;
			push_placemarker(invocation, false, result);
		}
	}
}

void
qd_cpp_substitute(QdCppInvocation *invocation, QdCTokens *result)
{
	substitute_body(invocation, invocation->macro->body, result);
}
