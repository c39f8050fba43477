/*
 * Macro expansion.
 *
 * A macro's replacement is put back in front of the input and read again, so that it may use other
 * macros, and even take their arguments from the text that follows. Until all of it is read the
 * macro is off: its name, if met, is painted and never expands. That ends every recursion. With
 *
 *     #define N        (N + 1)
 *     #define TWICE(x) x * x
 *
 * the text "TWICE(N);" goes so, where N' is painted:
 *
 *     output             to be read               off
 *                        TWICE(N);                         the argument is expanded on its own:
 *                            N
 *                            (N + 1)              N
 *         (N' + 1)                                         and is put into the body:
 *                        (N' + 1) * (N' + 1);     TWICE    N is on again, but N' stays as it is
 *     (N + 1) * (N + 1);
 *
 * Only arguments are expanded by recursion, so the stack grows with their nesting alone.
 */
#include "core/program/preprocessor/substitution.h"

/* A macro that is off while there are more than so many tokens to read again. */
typedef struct OpenMacro
{
	QdCppMacro *macro;
	size_t tokens_below;
} OpenMacro;

/* What is yet to be read: the replacements, and then the input. */
typedef struct Stream
{
	QdPreprocessor *preprocessor;
	QdCTokens replacements; /* the next one last */
	QD_VECTOR(OpenMacro) open_macros;
	QdCppRange input;
	bool is_file;       /* more input may follow the next directive */
	bool blank_is_owed; /* to the next token, by a macro or an argument that came to nothing */
} Stream;

/* The next token, or NULL. Turns on again the macros whose replacements are used up. */
static const QdCToken *
peek(Stream *stream)
{
	QdCTokens *replacements = &stream->replacements;

	for (;;)
	{
		while (stream->open_macros.count > 0 &&
			   qd_top(&stream->open_macros)->tokens_below >= replacements->count)
		{
			qd_tick(stream->open_macros.count);
			qd_pop(&stream->open_macros).macro->is_expanding = false;
		}
		if (replacements->count == 0)
			return stream->input.start < stream->input.end ? stream->input.start : NULL;
		if (!qd_cpp_is_placemarker(qd_top(replacements)))
			return qd_top(replacements);
		qd_tick(replacements->count);
		stream->blank_is_owed |= qd_pop(replacements).follows_blank;
	}
}

/* Takes what peek has shown, and sets macro to what it would expand to, or to NULL. */
static QdCToken
take(Stream *stream, QdCppMacro **macro)
{
	QdCToken token =
		stream->replacements.count > 0 ? qd_pop(&stream->replacements) : *stream->input.start++;

	*macro = token.kind == QD_C_NAME ? qd_cpp_find_macro(stream->preprocessor, &token) : NULL;
	token.is_painted |= *macro && (*macro)->is_expanding;
	if (token.is_painted)
		*macro = NULL;
	token.follows_blank |= stream->blank_is_owed;
	stream->blank_is_owed = false;
	return token;
}

static QdCToken
take_unexpanded(Stream *stream)
{
	QdCppMacro *macro;

	return take(stream, &macro);
}

/* Takes the next token if it is this one. */
static bool
accept(Stream *stream, const char *text)
{
	const QdCToken *next = peek(stream);

	if (!next || !qd_c_is(next, text))
		return false;
	take_unexpanded(stream);
	return true;
}

/* The next token among a macro's arguments, which may have directives between them. */
static QdCToken
take_in_arguments(Stream *stream, const QdCToken *name)
{
	if (!peek(stream) &&
		!(stream->is_file && qd_cpp_next_text(stream->preprocessor, &stream->input)))
		qd_c_fail_at(stream->preprocessor->text, name, QD_MALFORMED_TEXT,
					 "Look for a missing bracket after it.",
					 "arguments of macro \"%s\" are never closed", name->text);
	return take_unexpanded(stream);
}

/* Reads from after the opening bracket to after the closing one. */
static void
read_arguments(Stream *stream, QdCppInvocation *invocation)
{
	QdCText *text = stream->preprocessor->text;
	const QdCppMacro *macro = invocation->macro;
	size_t wanted = macro->parameters.count;
	size_t named = wanted - macro->is_variadic;
	size_t given = 1;
	bool is_empty = true;

	invocation->arguments = QD_ZEROED(QdCppArgument, wanted);
	for (size_t depth = 1, ticks = 1;; is_empty = false, qd_tick(ticks++))
	{
		QdCToken token = take_in_arguments(stream, invocation->name);

		depth = depth + qd_c_is(&token, "(") - qd_c_is(&token, ")");
		if (depth == 0)
			break;
		if (depth == 1 && qd_c_is(&token, ",") && !(macro->is_variadic && given == wanted))
			given++;
		else if (given <= wanted)
		{
			QdCTokens *argument = &invocation->arguments[given - 1].written;

			token.follows_blank &= argument->count > 0;
			qd_c_push_token(text, argument, token);
		}
	}

	/* "()" is no argument or one empty argument, whichever fits. */
	if (is_empty && named == 0)
		given = 0;
	invocation->omits_variable_part = macro->is_variadic && given == named;
	if (given != wanted && !invocation->omits_variable_part)
		qd_c_fail_at(text, invocation->name, QD_MALFORMED_TEXT, "Match the use to the #define.",
					 "macro \"%s\" takes %s%zu argument%s, not %zu,", invocation->name->text,
					 macro->is_variadic ? "at least " : "", named, named == 1 ? "" : "s", given);
}

/* Puts the macro's replacement in front of what is yet to be read. */
static void
replace(Stream *stream, QdCppMacro *macro, const QdCToken *name)
{
	QdPreprocessor *preprocessor = stream->preprocessor;
	QdCppInvocation invocation = {.preprocessor = preprocessor, .macro = macro, .name = name};
	QdCTokens replacement = {0};
	QdCppRange builtin_arguments = {0};

	if (macro->takes_arguments)
	{
		read_arguments(stream, &invocation);
		if (macro->builtin)
			builtin_arguments = qd_cpp_range_of(&invocation.arguments[0].written);
	}
	if (macro->builtin)
		macro->builtin(preprocessor, name, builtin_arguments, &replacement);
	else
		qd_cpp_substitute(&invocation, &replacement);

	/* Even an empty replacement counts against the limit. */
	qd_poll();
	qd_cpp_count_tokens(preprocessor->text, name, 1);

	stream->blank_is_owed = name->follows_blank;
	macro->is_expanding = true;
	qd_push(&stream->open_macros,
			(OpenMacro){.macro = macro, .tokens_below = stream->replacements.count});
	for (size_t i = replacement.count; i > 0; qd_tick(i--))
		qd_push(&stream->replacements, replacement.items[i - 1]);

	qd_free(replacement.items);
	for (size_t i = 0; i < macro->parameters.count; i++)
	{
		qd_free(invocation.arguments[i].written.items);
		qd_free(invocation.arguments[i].expanded.items);
	}
	qd_free(invocation.arguments);
}

/* "defined" ( NAME | "(" NAME ")" ), as 1 or 0. The name is not expanded. */
static QdCToken
resolve_defined(Stream *stream, const QdCToken *keyword)
{
	QdCText *text = stream->preprocessor->text;
	bool is_bracketed = accept(stream, "(");
	QdCToken name = peek(stream) ? take_unexpanded(stream) : (QdCToken){.kind = QD_C_END};

	if (name.kind != QD_C_NAME || (is_bracketed && !accept(stream, ")")))
		qd_c_fail_at(text, keyword, QD_MALFORMED_TEXT, "Write defined(NAME), on one line.",
					 "expected the name of a macro after \"defined\"");
	return qd_c_make_token(text, QD_C_NUMBER,
						   qd_cpp_test_macro(stream->preprocessor, &name) ? "1" : "0", name.at);
}

/* Takes the stream to the output, as far as the end of its input. */
static void
expand_stream(Stream *stream, QdCTokens *output)
{
	QdPreprocessor *preprocessor = stream->preprocessor;

	while (peek(stream))
	{
		QdCppMacro *macro;
		QdCToken token = take(stream, &macro);

		if (preprocessor->in_condition && qd_c_is(&token, "defined"))
			qd_c_push_token(preprocessor->text, output, resolve_defined(stream, &token));
		else if (macro && (!macro->takes_arguments || accept(stream, "(")))
			replace(stream, macro, &token);
		else if (token.kind == QD_C_OPENMP && output == &preprocessor->output)
			qd_cpp_place_openmp(preprocessor, &token);
		else
			qd_c_push_token(preprocessor->text, output, token);
	}
}

bool
qd_cpp_expand(QdPreprocessor *preprocessor, QdCppRange tokens, QdCTokens *output)
{
	Stream stream = {.preprocessor = preprocessor, .input = tokens};

	if (tokens.start == tokens.end)
		return false;
	if (++preprocessor->nesting == QD_C_MAX_NESTING)
		qd_c_fail_at(preprocessor->text, tokens.start, QD_LIMIT_EXCEEDED,
					 "Give names to some of the arguments.",
					 "macro arguments are nested more than %d deep", QD_C_MAX_NESTING);
	expand_stream(&stream, output);
	preprocessor->nesting--;
	qd_free(stream.replacements.items);
	qd_free(stream.open_macros.items);
	return stream.blank_is_owed;
}

void
qd_cpp_expand_file(QdPreprocessor *preprocessor)
{
	Stream stream = {.preprocessor = preprocessor, .is_file = true};

	while (qd_cpp_next_text(preprocessor, &stream.input))
		expand_stream(&stream, &preprocessor->output);
	qd_free(stream.replacements.items);
	qd_free(stream.open_macros.items);
}
