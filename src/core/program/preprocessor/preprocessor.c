/* The directives. What stands between them goes through the macros. */
#include "core/program/preprocessor/macros.h"

typedef struct Conditional
{
	const QdCToken *directive;
	bool is_active;
	bool is_settled; /* no later group of it can be active */
	bool has_else;
} Conditional;

typedef struct Preprocessor
{
	QdCMacros macros;
	QD_VECTOR(Conditional) conditionals;
	QdCTokens output;
} Preprocessor;

static bool
is_active(const Preprocessor *preprocessor)
{
	return preprocessor->conditionals.count == 0 || qd_top(&preprocessor->conditionals)->is_active;
}

static const QdCToken *
require_name(QdCText *text, const QdCToken *before, const QdCToken *end)
{
	if (before + 1 >= end || before[1].kind != QD_C_NAME)
		qd_c_fail_at(text, before, QD_MALFORMED_TEXT, "Put it on the same line.",
					 "expected the name of a macro after \"%s\"", before->text);
	return before + 1;
}

static QdCTokens
resolve_defined(QdCMacros *macros, const QdCToken *token, const QdCToken *end)
{
	QdCTokens resolved = {0};

	for (; token < end; token++)
	{
		QdCToken copy = *token;

		if (qd_c_is(token, "defined"))
		{
			bool bracketed = token + 3 < end && qd_c_is(token + 1, "(") && qd_c_is(token + 3, ")");

			token = require_name(macros->text, token + bracketed, end);
			copy = qd_c_make_token(macros->text, QD_C_NUMBER,
								   qd_c_is_defined(macros, token) ? "1" : "0", token->at);
			token += bracketed;
		}
		qd_c_push_token(macros->text, &resolved, copy);
	}
	return resolved;
}

static bool
condition_holds(QdCMacros *macros, const QdCToken *directive, const QdCToken *end)
{
	QdCText *text = macros->text;

	if (qd_c_is_among(directive, " ifdef ifndef "))
		return qd_c_is_defined(macros, require_name(text, directive, end)) ==
			   qd_c_is(directive, "ifdef");

	QdCTokens resolved = resolve_defined(macros, directive + 1, end);
	QdCTokens expanded = {0};

	if (resolved.count > 0)
		qd_c_expand(macros, resolved.items, resolved.count, &expanded);
	for (QdCToken *token = expanded.items; expanded.count > 0 && token <= qd_top(&expanded);
		 token++)
		if (token->kind == QD_C_NAME)
			*token =
				qd_c_make_token(text, QD_C_NUMBER, qd_c_is(token, "true") ? "1" : "0", token->at);
	qd_c_push_token(text, &expanded, qd_c_make_token(text, QD_C_END, "", end[-1].at));
	qd_c_match_brackets(text, &expanded);

	bool holds = qd_c_condition_holds(text, expanded.items);

	qd_free(resolved.items);
	qd_free(expanded.items);
	return holds;
}

static void
run_conditional(Preprocessor *preprocessor, const QdCToken *directive, const QdCToken *end)
{
	if (qd_c_is_among(directive, " if ifdef ifndef "))
	{
		bool is_skipped = !is_active(preprocessor);

		qd_push(&preprocessor->conditionals, (Conditional){directive, .is_settled = is_skipped});
	}
	else if (preprocessor->conditionals.count == 0 ||
			 (qd_top(&preprocessor->conditionals)->has_else && !qd_c_is(directive, "endif")))
		qd_c_fail_at(preprocessor->macros.text, directive, QD_MALFORMED_TEXT,
					 "The order is #if, #elif, #else, #endif.", "#%s has no #if to belong to",
					 directive->text);

	if (qd_c_is(directive, "endif"))
	{
		preprocessor->conditionals.count--;
		return;
	}

	Conditional *top = qd_top(&preprocessor->conditionals);

	top->has_else = qd_c_is(directive, "else");
	top->is_active = !top->is_settled &&
					 (top->has_else || condition_holds(&preprocessor->macros, directive, end));
	top->is_settled |= top->is_active;
}

static void
run_directive(Preprocessor *preprocessor, const QdCToken *directive, const QdCToken *end)
{
	QdCText *text = preprocessor->macros.text;

	if (qd_c_is_among(directive, " if ifdef ifndef elif else endif "))
		run_conditional(preprocessor, directive, end);
	else if (!is_active(preprocessor))
		return;
	else if (qd_c_is(directive, "define"))
		qd_c_define(&preprocessor->macros, require_name(text, directive, end), end);
	else if (qd_c_is(directive, "undef"))
		qd_c_undefine(&preprocessor->macros, require_name(text, directive, end));
	else if (qd_c_is(directive, "include") && directive + 2 < end &&
			 qd_c_is(directive + 2, "assert"))
	{
		QdCToken name = qd_c_make_token(text, QD_C_NAME, "NDEBUG", NULL);

		text->asserts_are_off = qd_c_is_defined(&preprocessor->macros, &name);
	}
	else if (qd_c_is(directive, "error"))
		qd_c_fail_at(text, directive, QD_MALFORMED_TEXT,
					 "Headers are not read, so define what it asks for in the source itself.",
					 "#error is reached");
	else if (directive->kind != QD_C_NUMBER &&
			 !qd_c_is_among(directive, " include pragma line warning "))
		qd_c_fail_at(text, directive, QD_UNSUPPORTED, "Remove it.",
					 "directive #%s is not supported",
					 qd_excerpt(directive->text, strlen(directive->text)));
}

static bool
starts_directive(const QdCToken *token)
{
	return token->starts_line && qd_c_is(token, "#");
}

/* Returns the end of the tokens. */
static const QdCToken *
preprocess(Preprocessor *preprocessor, const QdCToken *token)
{
	while (token->kind != QD_C_END)
	{
		const QdCToken *start = token++;

		qd_poll();
		if (starts_directive(start))
		{
			while (!token->starts_line)
				token++;
			if (token > start + 1)
				run_directive(preprocessor, start + 1, token);
			continue;
		}
		while (token->kind != QD_C_END && !starts_directive(token))
			token++;
		if (is_active(preprocessor))
			qd_c_expand(&preprocessor->macros, start, (size_t) (token - start),
						&preprocessor->output);
	}
	return token;
}

QdCTokens
qd_c_preprocess(QdCText *text)
{
	Preprocessor preprocessor = {.macros = {.text = text}};
	const char *source = text->source->text;

	qd_start_line_map(text->source);
	qd_push(&text->unit_starts, 0);
	preprocess(&preprocessor, qd_c_lex(text, qd_c_standard_headers, source).items);

	QdCTokens tokens = qd_c_lex(text, source, NULL);

	const QdCToken *end = preprocess(&preprocessor, tokens.items);

	qd_c_push_token(text, &preprocessor.output, *end);
	if (preprocessor.conditionals.count > 0)
		qd_c_fail_at(text, qd_top(&preprocessor.conditionals)->directive, QD_MALFORMED_TEXT,
					 "End it with #endif.", "#%s is never closed",
					 qd_top(&preprocessor.conditionals)->directive->text);
	qd_free(tokens.items);
	qd_c_match_brackets(text, &preprocessor.output);
	return preprocessor.output;
}

const char *
qd_c_missing_header_hint(const QdCText *text)
{
	if (!text->skipped_header)
		return NULL;
	return qd_format(
		"The header \"%s\" was not read. Join the files with \"qdet bundle\", and name "
		"the header's folder with -I.",
		text->skipped_header);
}
