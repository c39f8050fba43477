/* Runs one directive. Those that have no file of their own are here. */
#include <stdlib.h>

#include "core/base/unicode.h"
#include "core/program/preprocessor/preprocessor.h"

/* The most that a message quotes of an #error or a #warning, in bytes. */
#define MAX_QUOTED_LENGTH 400

/* The longest name of a file that a line marker may give, in bytes. */
#define MAX_FILE_NAME_LENGTH 4096

typedef void DirectiveRunner(QdPreprocessor *preprocessor, QdCppRange directive);

const QdCToken *
qd_cpp_require_name(QdCText *text, QdCppRange directive)
{
	if (directive.start[1].kind != QD_C_NAME)
		qd_c_fail_at(text, directive.start, QD_MALFORMED_TEXT, "Put it on the same line.",
					 "expected the name of a macro after \"%s\"", directive.start->text);
	return directive.start + 1;
}

static bool
are_same(QdCppRange one, QdCppRange other)
{
	if (qd_cpp_length(one) != qd_cpp_length(other))
		return false;
	for (size_t i = 0; i < qd_cpp_length(one); qd_tick(++i))
		if (one.start[i].id != other.start[i].id)
			return false;
	return true;
}

static void
run_define(QdPreprocessor *preprocessor, QdCppRange directive)
{
	const QdCToken *name = qd_cpp_require_name(preprocessor->text, directive);
	const QdCppMacro *earlier = qd_cpp_find_macro(preprocessor, name);
	QdCppMacro *macro = qd_cpp_define(preprocessor, qd_cpp_operand_of(directive));
	QdPlace place = qd_cpp_place_of(preprocessor, name);
	const char *file = qd_location_of(place).file;

	macro->is_option = file && strcmp(file, QD_CPP_COMMAND_LINE) == 0;
	if (!earlier || !earlier->is_option || macro->is_option)
		return;

	/* As in a compiler the later definition wins, but the user asked for the other. */
	macro->is_option = are_same(earlier->body, macro->body);
	if (!macro->is_option)
	{
		const char *shown = qd_excerpt(name->text, strlen(name->text));

		qd_cpp_add_notice(
			preprocessor,
			(QdNotice){.message = qd_format("-D %s is overridden by a #define", shown),
					   .hint = qd_format("Put that between #ifndef %s and #endif.", shown),
					   .place = place});
	}
}

static void
run_undef(QdPreprocessor *preprocessor, QdCppRange directive)
{
	const QdCToken *name = qd_cpp_require_name(preprocessor->text, directive);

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
				  qd_c_is(directive.start, "line") ? qd_cpp_operand_of(directive) : directive,
				  &words);
	qd_cpp_note_copy(preprocessor, directive);

	/* The lines of a copy that is being repeated were marked when it was first read. */
	if (words.count > 0 && words.items->kind == QD_C_NUMBER && *next_line.at == '\n' &&
		preprocessor->repeats.detours.count == 0)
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
	QdCppRange words = qd_cpp_operand_of(directive);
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
	DirectiveRunner *run;
} directives[] = {
	{.name = "define", .run = run_define},
	{.name = "undef", .run = run_undef},
	{.name = "include", .run = qd_cpp_skip_include},
	{.name = "include_next", .run = qd_cpp_skip_include},
	{.name = "line", .run = run_line},
	{.name = "pragma", .run = qd_cpp_run_pragma},
	{.name = "error", .run = run_error},
	{.name = "warning", .run = run_warning},
};

static DirectiveRunner *
runner_of(QdCText *text, const QdCToken *name)
{
	if (name->kind == QD_C_NUMBER)
		return run_line;
	for (size_t i = 0; i < QD_LENGTH(directives); i++)
		if (qd_c_is(name, directives[i].name))
			return directives[i].run;
	qd_c_fail_at(text, name, QD_UNSUPPORTED, "Remove it.", "directive #%s is not supported",
				 qd_excerpt(name->text, strlen(name->text)));
}

void
qd_cpp_run_directive(QdPreprocessor *preprocessor, QdCppRange directive)
{
	const QdCToken *name = directive.start;

	qd_poll();
	if (qd_cpp_is_conditional(name))
		qd_cpp_run_conditional(preprocessor, directive);
	else if (qd_cpp_is_active(preprocessor) && !qd_c_is_among(name, " ident sccs ") &&
			 name->kind != QD_C_NEWLINE)
		runner_of(preprocessor->text, name)(preprocessor, directive);
}
