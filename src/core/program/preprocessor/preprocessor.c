/* The walk through a source: directives and text by turns, one translation unit after another. */
#include "core/program/preprocessor/preprocessor.h"

#define MAX_UNITS 10000
#define MAX_NOTICES 20

void
qd_cpp_add_notice(QdPreprocessor *preprocessor, QdNotice notice)
{
	QdNotices *notices = &preprocessor->text->notices;

	for (size_t i = 0; i < notices->count; i++)
		if (strcmp(notices->items[i].message, notice.message) == 0)
			return;
	if (notices->count == MAX_NOTICES)
		notice = (QdNotice){.message = "further notices of the preprocessor are left out"};
	if (notices->count <= MAX_NOTICES)
		qd_push(notices, notice);
}

/* The "#" of the next directive, or the end of the file. */
static const QdCToken *
end_of_text(const QdCToken *token)
{
	for (size_t ticks = 1; !token->starts_line || (token->kind != QD_C_END && !qd_c_is(token, "#"));
		 token++)
		qd_tick(ticks++);
	return token;
}

bool
qd_cpp_next_directive(const QdCToken **next, QdCppRange *directive)
{
	const QdCToken *token = *next = end_of_text(*next);

	if (token->kind == QD_C_END)
		return false;
	directive->start = ++token;
	for (size_t ticks = 1; token->kind != QD_C_NEWLINE; token++)
		qd_tick(ticks++);
	directive->end = token;
	*next = token + 1;
	return true;
}

void
qd_cpp_skim_repeat(QdPreprocessor *preprocessor)
{
	QdCppRange directive;

	while (preprocessor->repeats.detours.count > 0)
	{
		preprocessor->next = end_of_text(preprocessor->next);
		if (!qd_cpp_end_repeat(preprocessor) &&
			qd_cpp_next_directive(&preprocessor->next, &directive))
			qd_cpp_run_directive(preprocessor, directive);
	}
}

bool
qd_cpp_next_text(QdPreprocessor *preprocessor, QdCppRange *text)
{
	for (;;)
	{
		const QdCToken *start = preprocessor->next;
		QdCppRange directive;

		preprocessor->next = end_of_text(start);
		if (preprocessor->next > start && qd_cpp_is_active(preprocessor))
		{
			*text = (QdCppRange){.start = start, .end = preprocessor->next};
			return true;
		}
		if (qd_cpp_end_repeat(preprocessor))
			continue;
		if (!qd_cpp_next_directive(&preprocessor->next, &directive))
			return false;
		qd_cpp_run_directive(preprocessor, directive);
	}
}

/* Appends a QD_C_END here, and checks that the unit at hand has closed all that it opened. */
static void
end_unit(QdPreprocessor *preprocessor, const char *at)
{
	QdCText *text = preprocessor->text;
	QdCTokens *output = &preprocessor->output;
	uint32_t start = *qd_top(&text->unit_starts);

	qd_cpp_require_endifs(preprocessor);
	qd_c_push_token(text, output, qd_c_make_token(text, QD_C_END, "", at));
	qd_c_match_brackets(
		text, &(QdCTokens){.items = output->items + start, .count = output->count - start});
}

void
qd_cpp_start_unit(QdPreprocessor *preprocessor, const QdCToken *token)
{
	QdCText *text = preprocessor->text;

	if (text->unit_starts.count == MAX_UNITS)
		qd_c_fail_at(text, token, QD_LIMIT_EXCEEDED, "Give only the files that the entry needs.",
					 "program has more than %d translation units", MAX_UNITS);
	if (text->unit_starts.count > 0)
	{
		end_unit(preprocessor, token->at);
		preprocessor->output.count--;
	}
	qd_push(&text->unit_starts, (uint32_t) preprocessor->output.count);

	qd_cpp_forget_macros(preprocessor);
	preprocessor->standard_lists = 0;
	preprocessor->skipped_header = NULL;
	preprocessor->counter = 0;
	qd_cpp_define_builtins(preprocessor);
	qd_cpp_predefine(preprocessor);
}

QdCTokens
qd_c_preprocess(QdCText *text)
{
	QdPreprocessor preprocessor = {.text = text};
	const char *source = text->source->text;

	qd_start_line_map(text->source);

	QdCTokens tokens = qd_c_lex(text, source, NULL);

	qd_cpp_start_unit(&preprocessor, tokens.items);
	preprocessor.next = tokens.items;
	qd_cpp_expand_file(&preprocessor);
	end_unit(&preprocessor, preprocessor.next->at);
	qd_cpp_report_assumptions(&preprocessor);
	qd_free(tokens.items);
	qd_free(preprocessor.bindings.items);
	qd_free(preprocessor.bound_names.items);
	return preprocessor.output;
}
