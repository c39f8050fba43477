/* #pragma and _Pragma. All but qdet's own, OpenMP's, push_macro and pop_macro are skipped. */
#include "core/program/preprocessor/preprocessor.h"

#define PRAGMA_HINT "Write #pragma qdet data(a, s.b) or #pragma qdet output(total, return)."

/* Appends __qdet_pragma ( data ( a , s . b ) ) for "qdet data(a, s.b)", painted against macros. */
static void
pass_to_compiler(QdCText *text, QdCppRange words, QdCTokens *output)
{
	const QdCToken *verb = words.start + 1;
	QdCTokens tokens = {0};

	if (!qd_c_is_among(verb, " data output "))
		qd_c_fail_at(text, verb < words.end ? verb : words.start, QD_MALFORMED_TEXT, PRAGMA_HINT,
					 "unknown #pragma qdet \"%s\"", qd_excerpt(verb->text, strlen(verb->text)));

	qd_push(&tokens, qd_c_make_token(text, QD_C_NAME, "__qdet_pragma", words.start->at));
	qd_push(&tokens, qd_c_make_token(text, QD_C_SYMBOL, "(", words.start->at));
	for (const QdCToken *token = verb; token < words.end; token++)
		qd_c_push_token(text, &tokens, *token);

	/* The list is the compiler's to read, but its brackets must not reach into the program. */
	QdCTokens list = {.items = tokens.items + 3, .count = tokens.count - 3};

	qd_c_match_brackets(text, &list);
	if (list.count < 3 || !qd_c_is(list.items, "(") || list.items->span != list.count - 1)
		qd_c_fail_at(text, verb, QD_MALFORMED_TEXT, PRAGMA_HINT,
					 "#pragma qdet %s takes one list of names in brackets,", verb->text);

	qd_push(&tokens, qd_c_make_token(text, QD_C_SYMBOL, ")", words.end[-1].at));
	for (size_t i = 0; i < tokens.count; i++)
	{
		tokens.items[i].is_painted = true;
		qd_c_push_token(text, output, tokens.items[i]);
	}
	qd_free(tokens.items);
}

/* The text of a pragma's string, in which only \" and \\ are escapes. */
static char *
destringize(const QdCToken *string)
{
	QdBuffer line = {0};

	for (const char *at = strchr(string->text, '"') + 1; at[0] && at[1]; at++)
	{
		at += at[0] == '\\' && (at[1] == '"' || at[1] == '\\');
		qd_push(&line, *at);
		qd_tick(line.count);
	}
	return qd_string(&line);
}

/* ( "push_macro" | "pop_macro" ) "(" STRING ")" */
static void
push_or_pop_macro(QdPreprocessor *preprocessor, QdCppRange words)
{
	const QdCToken *string = words.start + 2;

	if (qd_cpp_length(words) != 4 || string->kind != QD_C_STRING)
		return;

	char *spelling = destringize(string);
	QdCToken name = qd_c_make_token(preprocessor->text, QD_C_NAME, spelling, string->at);
	QdCppMacro *macro = qd_cpp_find_macro(preprocessor, &name);
	QdCppBinding *binding = qd_cpp_bind(preprocessor, &name);
	QdCppSavedMacro *saved = binding->saved;

	if (qd_c_is(words.start, "push_macro"))
	{
		binding->saved = QD_NEW(QdCppSavedMacro, 1);
		*binding->saved = (QdCppSavedMacro){.macro = macro, .older = saved};
	}
	else if (saved)
	{
		binding->macro = saved->macro;
		binding->saved = saved->older;
		qd_free(saved);
	}
	qd_free(spelling);
}

void
qd_cpp_place_openmp(QdPreprocessor *preprocessor, const QdCToken *marker)
{
	qd_cpp_count_tokens(preprocessor->text, marker,
						preprocessor->openmp_words.items[marker->span].count);
	qd_push(&preprocessor->text->openmp,
			(QdCOpenMpPragma){.words = preprocessor->openmp_words.items[marker->span],
							  .position = (uint32_t) preprocessor->output.count});
}

/* In a macro's argument, a _Pragma runs before its place is known. A marker then goes there. */
static void
keep_openmp(QdPreprocessor *preprocessor, QdCppRange words, QdCTokens *output)
{
	QdCText *text = preprocessor->text;
	QdCToken marker = qd_c_make_token(text, QD_C_OPENMP, "", words.start->at);
	QdCTokens kept = {0};

	qd_c_push_token(text, &kept, *words.start);
	qd_cpp_expand(preprocessor, qd_cpp_operand_of(words), &kept);
	qd_c_push_token(text, &kept, qd_c_make_token(text, QD_C_END, "", words.start->at));
	marker.span = (uint32_t) preprocessor->openmp_words.count;
	qd_push(&preprocessor->openmp_words, kept);
	if (output == &preprocessor->output)
		qd_cpp_place_openmp(preprocessor, &marker);
	else
		qd_c_push_token(text, output, marker);
}

/* Runs what follows "#pragma". A token without text stands at the end of the words. */
static void
run_words(QdPreprocessor *preprocessor, QdCppRange words, QdCTokens *output)
{
	if (qd_c_is(words.start, "qdet"))
		pass_to_compiler(preprocessor->text, words, output);
	else if (qd_c_is(words.start, "omp") && !preprocessor->in_condition)
		keep_openmp(preprocessor, words, output);
	else if (qd_c_is_among(words.start, " push_macro pop_macro "))
		push_or_pop_macro(preprocessor, words);
}

void
qd_cpp_run_pragma(QdPreprocessor *preprocessor, QdCppRange directive)
{
	QdCppRange words = qd_cpp_operand_of(directive);
	bool is_ours = qd_c_is(words.start, "qdet");

	if (is_ours && qd_cpp_length(words) == 2 && qd_c_is(words.start + 1, "unit"))
		qd_cpp_start_unit(preprocessor, directive.start);
	else if (is_ours && qd_cpp_length(words) == 3 && qd_c_is(words.start + 1, "repeat"))
		qd_cpp_start_repeat(preprocessor, words.start + 2);
	else
		run_words(preprocessor, words, &preprocessor->output);
}

void
qd_cpp_pragma_operator(QdPreprocessor *preprocessor, const QdCToken *name, QdCppRange arguments,
					   QdCTokens *result)
{
	QdCText *text = preprocessor->text;
	QdCTokens operand = {0};

	qd_cpp_expand(preprocessor, arguments, &operand);
	if (operand.count == 1 && operand.items->kind == QD_C_STRING)
	{
		qd_c_count_bytes(text, name, strlen(operand.items->text));

		char *line = destringize(operand.items);
		QdCTokens words = qd_c_lex(text, line, name->at);

		run_words(preprocessor, (QdCppRange){.start = words.items, .end = qd_top(&words)}, result);
		qd_free(words.items);
		qd_free(line);
	}
	qd_free(operand.items);
}
