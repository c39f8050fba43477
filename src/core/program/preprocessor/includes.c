/*
 * Headers that are not read, and what has to be said of them. A system header is known well enough.
 * Any other may matter in three ways: it may declare a name, which the compiler then finds unknown;
 * it may define a macro that an #if tests; and inside braces it is part of the code.
 */
#include "core/program/preprocessor/preprocessor.h"

#define MAX_NAMES_LISTED 5

#define BUNDLE_HINT                                                                                \
	"Join the files with \"qdet bundle\", and name the header's folder with -I. "                  \
	"If configure or make creates the header, run that first."

/* Reads "path" or <path>. Anything else gives a NULL path. */
static QdCppHeaderName
parse_header_name(QdCText *text, QdCppRange tokens)
{
	const QdCToken *first = tokens.start;

	if (first == tokens.end)
		return (QdCppHeaderName){0};
	if (first->kind == QD_C_STRING && first->text[0] == '"')
	{
		qd_c_count_bytes(text, first, strlen(first->text));
		return (QdCppHeaderName){.path = qd_copy_string(first->text + 1, strlen(first->text) - 2),
								 .is_quoted = true};
	}
	for (const QdCToken *token = first; qd_c_is(first, "<") && token < tokens.end; token++)
	{
		qd_tick((size_t) (tokens.end - token));
		if (qd_c_is(token, ">"))
			return (QdCppHeaderName){.path = qd_c_spell(text, first + 1, token)};
	}
	return (QdCppHeaderName){0};
}

QdCppHeaderName
qd_cpp_read_header_name(QdPreprocessor *preprocessor, QdCppRange tokens)
{
	QdCppHeaderName header = parse_header_name(preprocessor->text, tokens);
	QdCTokens expanded = {0};

	if (header.path)
		return header;
	qd_cpp_expand(preprocessor, tokens, &expanded);
	header = parse_header_name(preprocessor->text, qd_cpp_range_of(&expanded));
	qd_free(expanded.items);

	/* Its macro may be in a header that was skipped. Then it goes by the macro's name. */
	if (!header.path)
		header.path = qd_c_spell(preprocessor->text, tokens.start, tokens.end);
	return header;
}

static bool
is_inside_braces(QdPreprocessor *preprocessor)
{
	while (preprocessor->braces_counted_to < preprocessor->output.count)
	{
		const QdCToken *token = &preprocessor->output.items[preprocessor->braces_counted_to++];

		qd_tick(preprocessor->braces_counted_to);
		preprocessor->open_braces += qd_c_is(token, "{") - qd_c_is(token, "}");
	}
	return preprocessor->open_braces > 0;
}

/* NDEBUG counts where assert.h is included, but the compiler has one setting for the program. */
static void
include_assert(QdPreprocessor *preprocessor, const QdCToken *directive)
{
	QdCText *text = preprocessor->text;
	QdCToken name = qd_c_make_token(text, QD_C_NAME, "NDEBUG", directive->at);
	bool asserts_are_off = qd_cpp_find_macro(preprocessor, &name) != NULL;

	if (preprocessor->has_included_assert && asserts_are_off != text->asserts_are_off)
		qd_cpp_add_notice(
			preprocessor,
			(QdNotice){.message = "NDEBUG changes, and its last state counts for every assert",
					   .hint = "Define it for the whole program, or not at all.",
					   .place = qd_cpp_place_of(preprocessor, directive)});
	preprocessor->has_included_assert = true;
	text->asserts_are_off = asserts_are_off;
}

void
qd_cpp_skip_include(QdPreprocessor *preprocessor, QdCppRange directive)
{
	QdCText *text = preprocessor->text;
	QdCppHeaderName header = qd_cpp_read_header_name(preprocessor, qd_cpp_operand_of(directive));
	const char *path = header.path;

	if (strcmp(path, "assert.h") == 0)
		include_assert(preprocessor, directive.start);
	if (qd_cpp_is_system_header(header))
	{
		qd_cpp_define_standard_macros(preprocessor, path);
		return;
	}
	if (!preprocessor->skipped_header)
		preprocessor->skipped_header = qd_excerpt(path, strlen(path));
	if (!text->skipped_header)
		text->skipped_header = preprocessor->skipped_header;

	/* The compiler refuses this token if the entry uses the function or initializer around it. */
	if (is_inside_braces(preprocessor))
		qd_c_push_token(text, &preprocessor->output,
						qd_c_make_token(text, QD_C_NAME, "__qdet_include", directive.start[-1].at));
}

const char *
qd_c_missing_header_hint(const QdCText *text)
{
	if (!text->skipped_header)
		return NULL;
	return qd_format("The header \"%s\" was not read. " BUNDLE_HINT, text->skipped_header);
}

/* Whether only a compiler or a system would define it. */
static bool
is_system_name(const QdCToken *name)
{
	return strncmp(name->text, "__", 2) == 0 ||
		   qd_c_is_among(name, " true false _OPENMP _OPENACC _WIN32 _WIN64 _MSC_VER _AIX _CRAY "
							   "_CRAYC _M_X64 _M_IX86 ");
}

bool
qd_cpp_test_macro(QdPreprocessor *preprocessor, const QdCToken *name)
{
	QdCppAssumptions *assumptions = &preprocessor->assumptions;

	if (qd_cpp_find_macro(preprocessor, name))
		return true;
	if (!preprocessor->skipped_header || is_system_name(name))
		return false;

	QdCppBinding *binding = qd_cpp_bind(preprocessor, name);

	if (binding->needs_no_notice)
		return false;
	binding->needs_no_notice = true;
	if (assumptions->names.count == 0)
	{
		assumptions->place = qd_cpp_place_of(preprocessor, name);
		assumptions->header = preprocessor->skipped_header;
	}

	/* Another unit may have tested it. One name past those that are listed tells of more. */
	for (size_t i = 0; i < assumptions->names.count; i++)
		if (assumptions->names.items[i] == name->text)
			return false;
	if (assumptions->names.count <= MAX_NAMES_LISTED)
		qd_push(&assumptions->names, name->text);
	return false;
}

void
qd_cpp_report_assumptions(QdPreprocessor *preprocessor)
{
	const QdCppAssumptions *assumptions = &preprocessor->assumptions;
	size_t count = assumptions->names.count;
	QdBuffer message = {0};

	if (count == 0)
		return;
	for (size_t i = 0; i < count; i++)
	{
		const char *name = i < MAX_NAMES_LISTED ? assumptions->names.items[i] : "others";

		qd_append(&message, i == 0 ? "" : i + 1 < count ? ", " : " and ");
		qd_append(&message, qd_excerpt(name, strlen(name)));
	}
	qd_append_format(&message,
					 " %s taken as undefined, but the header \"%s\" was not read and may define %s",
					 count == 1 ? "is" : "are", assumptions->header, count == 1 ? "it" : "them");

	/* Past the limit on notices too: this one may mean a wrong answer. */
	qd_push(&preprocessor->text->notices,
			(QdNotice){.message = qd_string(&message),
					   .hint = BUNDLE_HINT " Or settle each name with #define, -D or #undef.",
					   .place = assumptions->place});
}

void
qd_cpp_has_include(QdPreprocessor *preprocessor, const QdCToken *name, QdCppRange arguments,
				   QdCTokens *result)
{
	QdCText *text = preprocessor->text;
	QdCppHeaderName header = qd_cpp_read_header_name(preprocessor, arguments);
	bool exists = qd_cpp_is_system_header(header) && qd_cpp_is_standard_header(header.path);

	header.is_next = qd_c_is(name, "__has_include_next");
	if (!exists && preprocessor->find_header)
		exists = preprocessor->find_header(preprocessor, header);
	else if (!qd_cpp_is_system_header(header))
		qd_cpp_add_notice(
			preprocessor,
			(QdNotice){.message = qd_format("the header \"%s\" is taken as absent",
											qd_excerpt(header.path, strlen(header.path))),
					   .hint = BUNDLE_HINT,
					   .place = qd_cpp_place_of(preprocessor, name)});
	qd_c_push_token(text, result, qd_c_make_token(text, QD_C_NUMBER, exists ? "1" : "0", name->at));
}
