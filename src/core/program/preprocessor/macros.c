#include "core/program/preprocessor/macros.h"

#define MAX_PARAMETERS 127
#define MAX_PASTED_LENGTH 1024

struct QdCMacro
{
	bool takes_arguments;
	bool is_variadic;
	bool is_expanding;
	QD_VECTOR(uint32_t) parameters;
	const QdCToken *body;
	const QdCToken *end;
};

/*
 * What is yet to be read: the replacements, the next token last, and then the input. A QD_C_END
 * among the replacements marks the end of the macro whose id it has.
 */
typedef struct Stream
{
	QdCMacros *macros;
	QdCTokens replacements;
	const QdCToken *next;
	const QdCToken *end;
} Stream;

/* The arguments of one use, end to end. */
typedef struct Arguments
{
	QdCTokens tokens;
	QD_VECTOR(size_t) starts; /* with one more for the end */
} Arguments;

static QdCMacro *
find_macro(const QdCMacros *macros, const QdCToken *name)
{
	return name->id < macros->by_name.count ? macros->by_name.items[name->id] : NULL;
}

bool
qd_c_is_defined(const QdCMacros *macros, const QdCToken *name)
{
	return find_macro(macros, name) != NULL;
}

void
qd_c_undefine(QdCMacros *macros, const QdCToken *name)
{
	while (macros->by_name.count <= name->id)
		qd_push(&macros->by_name, NULL);
	macros->by_name.items[name->id] = NULL;
}

/* parameters: "(" [ NAME { "," NAME } ] [ [ "," ] "..." ] ")" */
static const QdCToken *
read_parameters(QdCText *text, QdCMacro *macro, const QdCToken *open, const QdCToken *end)
{
	const QdCToken *token = open + 1;

	for (; token < end && !macro->is_variadic && macro->parameters.count < MAX_PARAMETERS; token++)
	{
		macro->is_variadic = qd_c_is(token, "...");
		if (macro->is_variadic)
			qd_push(&macro->parameters, qd_c_make_token(text, QD_C_NAME, "__VA_ARGS__", NULL).id);
		else if (token->kind == QD_C_NAME)
			qd_push(&macro->parameters, token->id);
		else
			break;
		if (++token == end || !qd_c_is(token, ","))
			break;
	}
	if (token >= end || !qd_c_is(token, ")"))
		qd_c_fail_at(text, open, QD_MALFORMED_TEXT,
					 "Write up to 127 names with commas between them, as in #define MAX(a, b).",
					 "malformed macro parameters");
	return token + 1;
}

void
qd_c_define(QdCMacros *macros, const QdCToken *name, const QdCToken *end)
{
	QdCMacro *macro = QD_ZEROED(QdCMacro, 1);

	macro->body = name + 1;
	macro->end = end;
	macro->takes_arguments = name + 1 < end && qd_c_is(name + 1, "(") && !name[1].follows_blank;
	if (macro->takes_arguments)
		macro->body = read_parameters(macros->text, macro, name + 1, end);
	qd_c_undefine(macros, name);
	macros->by_name.items[name->id] = macro;
}

static const QdCToken *
peek(Stream *stream)
{
	QdCTokens *replacements = &stream->replacements;

	while (replacements->count > 0 && qd_top(replacements)->kind == QD_C_END)
		stream->macros->by_name.items[qd_pop(replacements).id]->is_expanding = false;
	if (replacements->count > 0)
		return qd_top(replacements);
	return stream->next < stream->end ? stream->next : NULL;
}

/* Takes what peek has shown. */
static QdCToken
take(Stream *stream)
{
	QdCToken token =
		stream->replacements.count > 0 ? qd_pop(&stream->replacements) : *stream->next++;
	const QdCMacro *macro = find_macro(stream->macros, &token);

	token.is_painted |= macro && macro->is_expanding;
	return token;
}

static Arguments
read_arguments(Stream *stream, const QdCMacro *macro, const QdCToken *name)
{
	QdCText *text = stream->macros->text;
	size_t wanted = macro->parameters.count;
	Arguments arguments = {0};

	take(stream);
	qd_push(&arguments.starts, 0);
	for (int depth = 1; depth > 0;)
	{
		if (!peek(stream))
			qd_c_fail_at(text, name, QD_MALFORMED_TEXT,
						 "Close the bracket before the next directive.",
						 "arguments of macro \"%s\" are never closed", name->text);

		QdCToken token = take(stream);
		bool in_last = macro->is_variadic && arguments.starts.count == wanted;

		depth += qd_c_is(&token, "(") - qd_c_is(&token, ")");
		if (depth == 0 || (depth == 1 && qd_c_is(&token, ",") && !in_last))
			qd_push(&arguments.starts, arguments.tokens.count);
		else
			qd_c_push_token(text, &arguments.tokens, token);
	}
	if (macro->is_variadic && arguments.starts.count == wanted)
		qd_push(&arguments.starts, arguments.tokens.count);

	size_t given = wanted == 0 && arguments.tokens.count == 0 ? arguments.starts.count - 2
															  : arguments.starts.count - 1;

	if (given != wanted)
		qd_c_fail_at(text, name, QD_MALFORMED_TEXT, "Match the use to the #define.",
					 "macro \"%s\" takes %zu arguments, not %zu,", name->text, wanted, given);
	return arguments;
}

static int
parameter_number(const QdCMacro *macro, const QdCToken *token)
{
	for (size_t i = 0; token < macro->end && i < macro->parameters.count; i++)
		if (macro->parameters.items[i] == token->id)
			return (int) i;
	return -1;
}

/* Joins the token at this position to the one before it. */
static void
paste(QdCText *text, QdCTokens *tokens, size_t position)
{
	QdCToken *left = &tokens->items[position - 1];

	/* In ", ## __VA_ARGS__" the comma stays what it is. */
	if (qd_c_is(left, ","))
		return;

	char *spelling = qd_format("%s%s", left->text, left[1].text);
	bool is_sound = strlen(spelling) <= MAX_PASTED_LENGTH && strncmp(spelling, "/*", 2) != 0;
	QdCTokens pasted = qd_c_lex(text, is_sound ? spelling : "", left->at);

	if (pasted.count != 2)
		qd_c_fail_at(
			text, left, QD_MALFORMED_TEXT, "The two sides of ## must make one name or number.",
			"pasting gives \"%s\", which is not a token,", qd_excerpt(spelling, strlen(spelling)));
	*left = pasted.items[0];
	memmove(left + 1, left + 2, (--tokens->count - position) * sizeof(QdCToken));
	qd_free(pasted.items);
	qd_free(spelling);
}

static void
append_argument(QdCMacros *macros, const Arguments *arguments, int number, bool as_written,
				QdCTokens *output)
{
	size_t start = arguments->starts.items[number];
	size_t count = arguments->starts.items[number + 1] - start;

	if (!as_written && count > 0)
		qd_c_expand(macros, arguments->tokens.items + start, count, output);
	for (size_t i = 0; as_written && i < count; i++)
		qd_c_push_token(macros->text, output, arguments->tokens.items[start + i]);
}

static QdCTokens
substitute(QdCMacros *macros, const QdCMacro *macro, const Arguments *arguments, const char *at)
{
	QdCTokens result = {0};
	size_t left_start = 0; /* of what a ## would paste to, which may be nothing */

	for (const QdCToken *token = macro->body; token < macro->end; token++)
	{
		bool pastes = qd_c_is(token, "##") && token + 1 < macro->end;
		size_t start = result.count;

		token += pastes;
		left_start = pastes ? left_start : start;
		qd_poll();

		QdCToken copy = *token;
		int number = parameter_number(macro, token);

		copy.at = at;
		if (qd_c_is(token, "#") && parameter_number(macro, token + 1) >= 0)
		{
			/* Nothing reads a string's contents. */
			copy = qd_c_make_token(macros->text, QD_C_STRING, "\"\"", at);
			token++;
		}
		if (number >= 0)
			append_argument(macros, arguments, number,
							pastes || (token + 1 < macro->end && qd_c_is(token + 1, "##")),
							&result);
		else
			qd_c_push_token(macros->text, &result, copy);
		if (start > left_start && result.count > start)
			paste(macros->text, &result, start);
	}
	return result;
}

static void
replace(Stream *stream, QdCMacro *macro, const QdCToken *name)
{
	QdCText *text = stream->macros->text;
	Arguments arguments =
		macro->takes_arguments ? read_arguments(stream, macro, name) : (Arguments){0};
	QdCTokens replacement = substitute(stream->macros, macro, &arguments, name->at);

	macro->is_expanding = true;
	qd_c_push_token(text, &stream->replacements,
					(QdCToken){"", name->at, name->id, .kind = QD_C_END});
	while (replacement.count > 0)
		qd_push(&stream->replacements, qd_pop(&replacement));
	qd_free(replacement.items);
	qd_free(arguments.tokens.items);
	qd_free(arguments.starts.items);
}

void
qd_c_expand(QdCMacros *macros, const QdCToken *tokens, size_t count, QdCTokens *output)
{
	Stream stream = {macros, .next = tokens, .end = tokens + count};

	if (macros->nesting++ == QD_C_MAX_NESTING)
		qd_c_fail_at(macros->text, tokens, QD_LIMIT_EXCEEDED,
					 "Give names to some of the arguments.",
					 "macro arguments are nested more than %d deep", QD_C_MAX_NESTING);
	while (peek(&stream))
	{
		QdCToken token = take(&stream);
		QdCMacro *macro = token.is_painted ? NULL : find_macro(macros, &token);

		if (macro && (!macro->takes_arguments || (peek(&stream) && qd_c_is(peek(&stream), "("))))
			replace(&stream, macro, &token);
		else
			qd_c_push_token(macros->text, output, token);
	}
	macros->nesting--;
	qd_free(stream.replacements.items);
}
