/* The directives, and the walk through a source that runs them. */
#include "core/program/preprocessor/preprocessor.h"

#include <stdlib.h>

#include "core/base/unicode.h"

#define MAX_UNITS 10000
#define MAX_NOTICES 20

/* The most that a message quotes of an #error or a #warning, in bytes. */
#define MAX_QUOTED_LENGTH 400

/* The longest name of a file that a line marker may give, in bytes. */
#define MAX_FILE_NAME_LENGTH 4096

typedef void DirectiveRunner(QdPreprocessor *preprocessor, QdCppRange directive);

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

bool
qd_cpp_is_active(const QdPreprocessor *preprocessor)
{
	return preprocessor->conditionals.count == 0 || qd_top(&preprocessor->conditionals)->is_active;
}

/* The tokens after the directive's name. */
static QdCppRange
operand_of(QdCppRange directive)
{
	return (QdCppRange){.start = directive.start + 1, .end = directive.end};
}

/* The macro that a directive is about. */
static const QdCToken *
require_name(QdCText *text, QdCppRange directive)
{
	if (directive.start[1].kind != QD_C_NAME)
		qd_c_fail_at(text, directive.start, QD_MALFORMED_TEXT, "Put it on the same line.",
					 "expected the name of a macro after \"%s\"", directive.start->text);
	return directive.start + 1;
}

/* Whether the line after the directive is "#define NAME" and no more, as in an include guard. */
static bool
precedes_empty_define(QdCppRange directive, const QdCToken *name)
{
	const QdCToken *next = directive.end + 1;

	return qd_c_is(next, "#") && qd_c_is(next + 1, "define") && next[2].id == name->id &&
		   next[3].kind == QD_C_NEWLINE;
}

/* The truth of the expression of an #if or an #elif. */
static bool
expression_holds(QdPreprocessor *preprocessor, QdCppRange directive)
{
	QdCText *text = preprocessor->text;
	QdCTokens expanded = {0};

	preprocessor->in_condition = true;
	qd_cpp_expand(preprocessor, operand_of(directive), &expanded);
	preprocessor->in_condition = false;
	for (size_t i = 0; i < expanded.count; qd_tick(++i))
		if (expanded.items[i].kind == QD_C_NAME)
			qd_cpp_test_macro(preprocessor, &expanded.items[i]);
	qd_c_push_token(text, &expanded, qd_c_make_token(text, QD_C_END, "", directive.end[-1].at));

	bool holds = qd_cpp_condition_holds(text, expanded.items);

	qd_free(expanded.items);
	return holds;
}

/* Whether the group that this directive opens may be taken. */
static bool
group_is_chosen(QdPreprocessor *preprocessor, QdCppRange directive)
{
	if (qd_c_is(directive.start, "else"))
		return true;
	if (qd_c_is_among(directive.start, " if elif "))
		return expression_holds(preprocessor, directive);

	const QdCToken *name = require_name(preprocessor->text, directive);

	if (qd_c_is_among(directive.start, " ifdef elifdef "))
		return qd_cpp_test_macro(preprocessor, name);
	if (precedes_empty_define(directive, name))
		return !qd_cpp_find_macro(preprocessor, name);
	return !qd_cpp_test_macro(preprocessor, name);
}

/* The #if that an #elif, an #else or an #endif belongs to. */
static QdCppConditional *
require_if(QdPreprocessor *preprocessor, const QdCToken *name)
{
	if (preprocessor->conditionals.count == preprocessor->outer_conditionals ||
		(qd_top(&preprocessor->conditionals)->has_else && !qd_c_is(name, "endif")))
		qd_c_fail_at(preprocessor->text, name, QD_MALFORMED_TEXT,
					 "The order is #if, #elif, #else, #endif.", "#%s has no #if to belong to",
					 name->text);
	return qd_top(&preprocessor->conditionals);
}

/* #elif in its three forms, and #else. */
static void
run_next_group(QdPreprocessor *preprocessor, QdCppRange directive)
{
	QdCppConditional *conditional = require_if(preprocessor, directive.start);

	conditional->has_else = qd_c_is(directive.start, "else");
	conditional->is_active = !conditional->is_settled && group_is_chosen(preprocessor, directive);
	conditional->is_settled |= conditional->is_active;
}

static void
run_if(QdPreprocessor *preprocessor, QdCppRange directive)
{
	QdCppConditional conditional = {.directive = directive.start,
									.is_settled = !qd_cpp_is_active(preprocessor)};

	qd_push(&preprocessor->conditionals, conditional);
	run_next_group(preprocessor, directive);
}

static void
run_endif(QdPreprocessor *preprocessor, QdCppRange directive)
{
	require_if(preprocessor, directive.start);
	preprocessor->conditionals.count--;
}

void
qd_cpp_require_endifs(const QdPreprocessor *preprocessor)
{
	if (preprocessor->conditionals.count == preprocessor->outer_conditionals)
		return;

	const QdCToken *name = qd_top(&preprocessor->conditionals)->directive;

	qd_c_fail_at(preprocessor->text, name, QD_MALFORMED_TEXT, "End it with #endif.",
				 "#%s is never closed", name->text);
}

static void
run_define(QdPreprocessor *preprocessor, QdCppRange directive)
{
	require_name(preprocessor->text, directive);
	qd_cpp_define(preprocessor, operand_of(directive));
}

static void
run_undef(QdPreprocessor *preprocessor, QdCppRange directive)
{
	const QdCToken *name = require_name(preprocessor->text, directive);

	qd_cpp_set_macro(preprocessor, name, NULL);
	qd_cpp_bind(preprocessor, name)->needs_no_notice = true;
}

/* The file that a line marker names. Its escapes stay as they are if they would not make text. */
static const char *
marked_file(QdCText *text, const QdCToken *string)
{
	size_t length = strlen(string->text);

	qd_c_count_bytes(text, string, length);
	if (length > MAX_FILE_NAME_LENGTH)
		return qd_excerpt(string->text + 1, length - 2);

	QdBuffer name = qd_c_unquote(string);
	bool is_text = qd_is_utf8(name.items, name.count);

	for (size_t i = 0; i < name.count; i++)
		is_text &= (unsigned char) name.items[i] >= ' ';
	return is_text ? name.items : qd_copy_string(string->text + 1, length - 2);
}

/* "#line" NUMBER [ STRING ], or "#" NUMBER STRING FLAGS as gcc -E writes it. Else it is skipped. */
static void
run_line(QdPreprocessor *preprocessor, QdCppRange directive)
{
	QdCTokens words = {0};
	QdPlace next_line = qd_cpp_place_of(preprocessor, directive.end);

	qd_cpp_expand(preprocessor,
				  qd_c_is(directive.start, "line") ? operand_of(directive) : directive, &words);
	if (words.count > 0 && words.items->kind == QD_C_NUMBER && *next_line.at == '\n')
	{
		unsigned long line = strtoul(words.items->text, NULL, 10);
		const char *file = words.count > 1 && words.items[1].kind == QD_C_STRING
							   ? marked_file(preprocessor->text, &words.items[1])
							   : qd_location_of(next_line).file;

		next_line.at++;
		qd_mark_line(next_line, file, QD_MIN(line, INT32_MAX));
	}
	qd_free(words.items);
}

/* The text of an #error or a #warning, in quotes. */
static const char *
quoted_text(QdCText *text, QdCppRange directive)
{
	QdCppRange words = operand_of(directive);
	const char *spelling = qd_c_spell(text, words.start, words.end);
	size_t length = strlen(spelling);

	if (length > MAX_QUOTED_LENGTH)
		return qd_format("\"%s\"", qd_excerpt(spelling, length));
	return qd_cpp_length(words) == 1 && words.start->kind == QD_C_STRING
			   ? spelling
			   : qd_format("\"%s\"", spelling);
}

static void
run_error(QdPreprocessor *preprocessor, QdCppRange directive)
{
	QdCText *text = preprocessor->text;
	const char *hint = qd_c_missing_header_hint(text);

	qd_c_fail_at(text, directive.start, QD_MALFORMED_TEXT,
				 hint ? hint : "Define what it asks for, in the source or with -D.",
				 "#error %s is reached", quoted_text(text, directive));
}

static void
run_warning(QdPreprocessor *preprocessor, QdCppRange directive)
{
	qd_cpp_add_notice(preprocessor,
					  (QdNotice){.message = qd_format("#warning %s is reached",
													  quoted_text(preprocessor->text, directive)),
								 .place = qd_cpp_place_of(preprocessor, directive.start)});
}

static const struct
{
	const char *name;
	DirectiveRunner *run; /* NULL if it has no effect */
} directives[] = {
	{.name = "define", .run = run_define},
	{.name = "if", .run = run_if},
	{.name = "ifdef", .run = run_if},
	{.name = "ifndef", .run = run_if},
	{.name = "elif", .run = run_next_group},
	{.name = "elifdef", .run = run_next_group},
	{.name = "elifndef", .run = run_next_group},
	{.name = "else", .run = run_next_group},
	{.name = "endif", .run = run_endif},
	{.name = "undef", .run = run_undef},
	{.name = "include", .run = qd_cpp_skip_include},
	{.name = "include_next", .run = qd_cpp_skip_include},
	{.name = "line", .run = run_line},
	{.name = "pragma", .run = qd_cpp_run_pragma},
	{.name = "error", .run = run_error},
	{.name = "warning", .run = run_warning},
	{.name = "ident"},
	{.name = "sccs"},
	{.name = ""},
};

bool
qd_cpp_is_conditional(const QdCToken *name)
{
	return qd_c_is_among(name, " if ifdef ifndef elif elifdef elifndef else endif ");
}

void
qd_cpp_run_directive(QdPreprocessor *preprocessor, QdCppRange directive)
{
	const QdCToken *name = directive.start;

	qd_poll();
	if (!qd_cpp_is_active(preprocessor) && !qd_cpp_is_conditional(name))
		return;
	for (size_t i = 0; i < QD_LENGTH(directives); i++)
		if (qd_c_is(name, directives[i].name))
		{
			if (directives[i].run)
				directives[i].run(preprocessor, directive);
			return;
		}
	if (name->kind != QD_C_NUMBER)
		qd_c_fail_at(preprocessor->text, name, QD_UNSUPPORTED, "Remove it.",
					 "directive #%s is not supported", qd_excerpt(name->text, strlen(name->text)));
	run_line(preprocessor, directive);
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

bool
qd_cpp_next_text(QdPreprocessor *preprocessor, QdCppRange *text)
{
	for (QdCppRange directive;; qd_cpp_run_directive(preprocessor, directive))
	{
		const QdCToken *start = preprocessor->next;

		preprocessor->next = end_of_text(start);
		if (preprocessor->next > start && qd_cpp_is_active(preprocessor))
		{
			*text = (QdCppRange){.start = start, .end = preprocessor->next};
			return true;
		}
		if (!qd_cpp_next_directive(&preprocessor->next, &directive))
			return false;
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
