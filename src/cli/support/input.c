#include "cli/support/input.h"

#include <stdlib.h>

#include "cli/support/files.h"
#include "cli/support/messages.h"
#include "cli/support/progress.h"
#include "core/base/unicode.h"
#include "core/text/text.h"

/* A file in UTF-16 may be twice as long as its text. */
#define MAX_C_FILE_SIZE (2 * (size_t) QD_MAX_SOURCE_SIZE)

/* Enough to get past the comments at the top of a file. */
#define SAMPLE_SIZE ((size_t) 1 << 18)

/* The first file on the command line is read once, to tell its kind: it may be a pipe. */
typedef struct FirstFile
{
	const char *name;
	QdBuffer bytes;
} FirstFile;

/* The start of a file in any encoding, as good as its ASCII goes. */
static const char *
sample_of(const QdBuffer *bytes)
{
	QdBuffer sample = {0};

	for (size_t i = 0; i < QD_MIN(bytes->count, SAMPLE_SIZE); i++)
		if (bytes->items[i] != '\0' && !(bytes->items[i] & 0x80))
			qd_push(&sample, bytes->items[i]);
	return qd_string(&sample);
}

/* Past blanks, comments, and lines that start with "#": directives in C, comments in a determinant.
 */
static const char *
skip_preamble(const char *at)
{
	for (size_t length = 1; length > 0; at += length)
	{
		at += strspn(at, " \t\r\n\f\v");
		length = *at == '#' ? strcspn(at, "\r\n") : qd_comment_length(at);
		while (*at == '#' && at[length - 1] == '\\' && at[length] != '\0')
		{
			length += strspn(at + length, "\r\n");
			length += strcspn(at + length, "\r\n");
		}
	}
	return at;
}

/* A determinant starts by assigning to one name, such as x or p(2).x, where C has a type first. */
static bool
starts_determinant(const char *at)
{
	const char *end = at + strlen(at);
	const char *word_end = qd_skip_word(at, end);

	if (*at == '@' || *at == '"')
		return true;
	if (word_end - at == strlen(QD_EMPTY_TEXT) && !*skip_preamble(word_end))
		return strncmp(at, QD_EMPTY_TEXT, strlen(QD_EMPTY_TEXT)) == 0;
	for (at = word_end; *(at += strspn(at, " \t()[],0123456789:")) == '.';)
		at = qd_skip_word(at + 1, end);
	return *at == '=';
}

/* By the name if that is C's, and otherwise by how the text starts. */
static QdInputKind
kind_of(const FirstFile *file)
{
	if (qd_has_c_suffix(file->name))
		return QD_INPUT_C;

	const char *start = skip_preamble(sample_of(&file->bytes));

	if (*start == '{' || *start == '[')
		return QD_INPUT_FLOWCHART;
	return starts_determinant(start) ? QD_INPUT_DETERMINANT : QD_INPUT_C;
}

/* How the core reads files while it bundles. */
static bool
read_c_file(void *context, const char *path, QdCFile *file)
{
	const FirstFile *first = context;
	bool is_standard_input = strcmp(path, qd_shown_path(QD_STANDARD_STREAM)) == 0;
	bool is_first = strcmp(path, first->name) == 0;

	if (!is_first && !is_standard_input && !qd_file_exists(path))
		return false;

	QdBuffer bytes =
		is_first ? first->bytes
				 : qd_read_file(is_standard_input ? QD_STANDARD_STREAM : path, MAX_C_FILE_SIZE);
	char *real_path = realpath(path, NULL);

	*file = (QdCFile){.bytes = bytes.items,
					  .length = bytes.count,
					  .real_path = real_path ? qd_copy_string(real_path, strlen(real_path)) : NULL};
	free(real_path);
	return true;
}

static void
append_pragmas(QdBuffer *text, const char *pragma, const QdCStrings *names)
{
	for (size_t i = 0; i < names->count; i++)
		qd_append_format(text, "#pragma qdet %s(%s)\n", pragma, names->items[i]);
}

/* The files and their headers as one text, with the pragmas that --data and --output stand for. */
static char *
bundle_files(const QdCommandLine *command_line, QdInput *input, FirstFile *first)
{
	QdCProject project = {.files = input->files,
						  .include_folders = command_line->include_folders,
						  .definitions = command_line->definitions,
						  .read_file = read_c_file,
						  .context = first,
						  .copies = &input->copies};
	QdBuffer text = {0};

	qd_append(&text, qd_c_bundle(&project));
	if (command_line->data.count + command_line->outputs.count > 0)
		qd_append(&text, "#line 1 \"<command line>\"\n");
	append_pragmas(&text, "data", &command_line->data);
	append_pragmas(&text, "output", &command_line->outputs);
	return qd_string(&text);
}

/* An option that would have no effect on a file that is not C is a wrong call. */
static void
reject_options_for_c(const QdCommandLine *command_line, const QdInput *input)
{
	const char *file = input->files.items[0];
	const char *kind = input->kind == QD_INPUT_FLOWCHART ? "a flowchart" : "a determinant";
	const struct
	{
		const char *name;
		bool is_given;
	} options[] = {
		{.name = "-D or -fopenmp", .is_given = command_line->definitions.count > 0},
		{.name = "--data", .is_given = command_line->data.count > 0},
		{.name = "--output", .is_given = command_line->outputs.count > 0},
		{.name = "--entry", .is_given = command_line->entry != NULL},
		{.name = "--branches",
		 .is_given = command_line->branches && input->kind == QD_INPUT_DETERMINANT},
	};

	if (input->files.count > 1)
		qd_reject_call("\"%s\" is %s, and only C comes in several files", file, kind);
	for (size_t i = 0; i < QD_LENGTH(options); i++)
		if (options[i].is_given)
			qd_reject_call("%s does not apply to \"%s\", which is %s", options[i].name, file, kind);
}

QdInput
qd_read_input(const QdCommandLine *command_line)
{
	const char *path = command_line->files.items[0];
	FirstFile first = {.name = qd_shown_path(path)};
	QdInput input = {0};

	qd_set_activity("reading %s", first.name);
	qd_name_input_file(first.name);
	for (size_t i = 0; i < command_line->files.count; i++)
		qd_push(&input.files, qd_shown_path(command_line->files.items[i]));

	first.bytes = qd_read_file(path, qd_has_c_suffix(path) ? MAX_C_FILE_SIZE : QD_MAX_TEXT_SIZE);
	input.kind = kind_of(&first);
	if (input.kind == QD_INPUT_C)
		input.text = bundle_files(command_line, &input, &first);
	else
	{
		reject_options_for_c(command_line, &input);
		input.text = qd_file_as_text(path, first.bytes);
	}
	return input;
}

static void
announce_build(const QdBuildRequest *request, const QdParam *params)
{
	qd_set_activity("building %s %s", request->entry ? request->entry : request->source->file,
					qd_format_assignments(params));
}

QdBuildRequest
qd_request_of(const QdInput *input, const QdCommandLine *command_line)
{
	return (QdBuildRequest){.source = qd_source_of_input(input),
							.entry = command_line->entry,
							.params = command_line->params,
							.branching = qd_branching_for(input, command_line->branches),
							.limits = command_line->limits,
							.announce = announce_build};
}
