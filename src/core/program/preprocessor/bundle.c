/*
 * Bundling. Each file is copied as it stands, except that an #include of a project's header gives
 * way to that header. Which headers those are depends on macros, so the preprocessor runs every
 * directive on the way; the text between them is never expanded. With -D N=3,
 *
 *     solver.c                     real.h                     the bundle
 *
 *     #include <math.h>            #ifdef SINGLE              #line 1 "<command line>"
 *     #include "real.h"            typedef float real;        #define N 3
 *     real x[N];                   #else                      #line 1 "solver.c"
 *                                  typedef double real;       #include <math.h>
 *                                  #endif                     // #include "real.h"
 *                                                             #line 1 "real.h"
 *                                                             #ifdef SINGLE
 *
 *                                                             #else
 *                                                             typedef double real;
 *                                                             #endif
 *                                                             #line 3 "solver.c"
 *                                                             real x[N];
 *
 * Two things keep a bundle small: the inactive lines of a header are left empty, and a header that
 * has an include guard or #pragma once is copied once in each translation unit.
 */
#include "core/program/preprocessor/bundle.h"

#include "core/base/unicode.h"
#include "core/program/preprocessor/preprocessor.h"
#include "core/program/program.h"

#define MAX_INCLUDE_DEPTH 200
#define COMMAND_LINE "<command line>"

/* A file's text and tokens, which are read once however often it is included. */
typedef struct File
{
	const QdSource *source;
	QdCTokens tokens;
	const QdCToken *guard; /* the macro that makes the whole file inactive, or NULL */
	size_t once_in_unit;   /* the number, from 1, of the last unit that ran its #pragma once */
} File;

/* A file as it is being copied. */
typedef struct Inclusion
{
	File *file;
	const char *path;
	size_t next_folder; /* where #include_next starts among the include folders */
	int depth;          /* 0 for a file that the user named */
	const char *copied; /* the end of the text that is dealt with */
} Inclusion;

typedef struct Bundler
{
	QdPreprocessor preprocessor; /* first, so that a pointer to it points to the bundler */
	const QdCProject *project;
	QdStringSet paths;         /* all that were tried */
	QD_VECTOR(File *) by_path; /* NULL where there is no file */
	QdStringSet real_paths;
	QD_VECTOR(File *) by_real_path;
	Inclusion *inclusion;       /* the innermost */
	bool has_looked_for_header; /* by __has_include, in the directive at hand */
	QdBuffer output;
} Bundler;

static void copy_file(Bundler *bundler, Inclusion *inclusion);

/* The path for a message, which must be UTF-8. */
static const char *
printable(const char *path)
{
	if (qd_is_utf8(path, strlen(path)))
		return path;

	const char *literal = qd_c_quote(path);

	return qd_copy_string(literal + 1, strlen(literal) - 2);
}

/* The macro of an "#ifndef NAME" that opens the file, if its group reaches to the file's end. */
static const QdCToken *
find_guard(const QdCTokens *tokens)
{
	const QdCToken *next = tokens->items;
	const QdCToken *name = tokens->items + 2;
	QdCppRange directive;
	size_t depth = 0;

	if (tokens->count < 3 || !qd_c_is(name - 2, "#") || !qd_c_is(name - 1, "ifndef"))
		return NULL;
	for (; qd_cpp_next_directive(&next, &directive); qd_poll())
	{
		depth += qd_c_is_among(directive.start, " if ifdef ifndef ");
		if (depth == 1 && qd_c_is_among(directive.start, " else elif elifdef elifndef "))
			return NULL;
		if (qd_c_is(directive.start, "endif") && --depth == 0)
			return next->kind == QD_C_END ? name : NULL;
	}
	return NULL;
}

/* Takes over the text. */
static File *
new_file(Bundler *bundler, const char *path, char *content)
{
	QdCText *text = bundler->preprocessor.text;
	const QdSource *includer = text->source;
	QdSource *source = qd_new_source(content);
	File *file = QD_ZEROED(File, 1);

	source->file = printable(path);
	file->source = text->source = source;
	file->tokens = qd_c_lex(text, content, NULL);
	file->guard = find_guard(&file->tokens);
	text->source = includer;
	return file;
}

/* A file's bytes as UTF-8, with a line feed alone for each CRLF and no DOS end-of-file mark. */
static char *
decode_file(const char *path, QdCFile bytes)
{
	QdBuffer text = {0};
	size_t kept = 0;

	if (bytes.length > (size_t) 2 * QD_MAX_SOURCE_SIZE)
		qd_fail(QD_LIMIT_EXCEEDED,
				qd_format("file \"%s\" is longer than %d MB", printable(path),
						  QD_MAX_SOURCE_SIZE >> 20),
				.hint = "Give large data as inputs or params.");
	if (!qd_append_decoded(&text, bytes.bytes, bytes.length))
		qd_fail(QD_MALFORMED_TEXT, qd_format("file \"%s\" is not text", printable(path)),
				.hint = "Save it as UTF-8.");
	qd_string(&text);
	for (size_t i = 0; i < text.count; qd_tick(++i))
		if (text.items[i] != '\r' || text.items[i + 1] != '\n')
			text.items[kept++] = text.items[i];
	text.count = kept - (kept > 0 && text.items[kept - 1] == '\x1A');
	return qd_string(&text);
}

/* The file at this path, or NULL. The host is asked once for each path. */
static File *
open_file(Bundler *bundler, const char *path)
{
	uint32_t id = qd_intern_string(&bundler->paths, path, strlen(path));
	QdCFile bytes = {0};

	if (id < bundler->by_path.count)
		return bundler->by_path.items[id];
	qd_push(&bundler->by_path, NULL);
	if (!bundler->project->read_file(bundler->project->context, path, &bytes))
		return NULL;

	const char *real_path = bytes.real_path ? bytes.real_path : path;
	uint32_t real_id = qd_intern_string(&bundler->real_paths, real_path, strlen(real_path));

	if (real_id == bundler->by_real_path.count)
	{
		File *file = new_file(bundler, path, decode_file(path, bytes));

		qd_push(&bundler->by_real_path, file);
	}
	return bundler->by_path.items[id] = bundler->by_real_path.items[real_id];
}

/* Tries the header in the folder that the first bytes of this text name. "" is the current one. */
static bool
try_folder(Bundler *bundler, const char *folder, size_t length, const char *header,
		   Inclusion *found)
{
	QdBuffer path = {0};

	if (header[0] != '/' && length > 0 && !(length == 1 && folder[0] == '.'))
	{
		qd_append_bytes(&path, folder, length);
		qd_append(&path, folder[length - 1] == '/' ? "" : "/");
	}
	qd_append(&path, header);

	/* A header that was named on Windows. */
	for (char *at = qd_string(&path) + path.count - strlen(header); (at = strchr(at, '\\'));)
		*at = '/';

	qd_poll();
	found->path = path.items;
	found->file = open_file(bundler, path.items);
	if (!found->file)
		qd_free(path.items);
	return found->file != NULL;
}

/* Looks beside the including file if the name is quoted, and then in the include folders. */
static bool
search(Bundler *bundler, QdCppHeaderName header, Inclusion *found)
{
	const Inclusion *includer = bundler->inclusion;
	const QdCStrings *folders = &bundler->project->include_folders;
	const char *slash = strrchr(includer->path, '/');
	size_t own_folder = slash ? (size_t) (slash + 1 - includer->path) : 0;

	*found = (Inclusion){.depth = includer->depth + 1};
	if (!header.path[0] || (!header.is_quoted && qd_cpp_is_system_header(header.path)))
		return false;
	if ((header.path[0] == '/' || (header.is_quoted && !header.is_next)) &&
		try_folder(bundler, includer->path, own_folder, header.path, found))
		return true;
	for (found->next_folder = header.is_next ? includer->next_folder : 0;
		 found->next_folder < folders->count;)
	{
		const char *folder = folders->items[found->next_folder++];

		if (try_folder(bundler, folder, strlen(folder), header.path, found))
			return true;
	}
	return false;
}

/* Answers __has_include. */
static bool
find_header(QdPreprocessor *preprocessor, QdCppHeaderName header)
{
	Bundler *bundler = (Bundler *) preprocessor;
	Inclusion found;

	bundler->has_looked_for_header = true;
	return search(bundler, header, &found);
}

static void
require_room(const Bundler *bundler)
{
	if (bundler->output.count > QD_MAX_SOURCE_SIZE)
		qd_fail(QD_LIMIT_EXCEEDED,
				qd_format("bundle is longer than %d MB", QD_MAX_SOURCE_SIZE >> 20),
				.hint = "Give only the files that the entry needs.");
}

/* Copies the file's text up to this place. */
static void
copy_to(Bundler *bundler, const char *end)
{
	Inclusion *inclusion = bundler->inclusion;

	qd_append_bytes(&bundler->output, inclusion->copied, (size_t) (end - inclusion->copied));
	inclusion->copied = end;
	require_room(bundler);
}

/* Leaves out the file's text up to this place, but for its line breaks. */
static void
blank_to(Bundler *bundler, const char *end)
{
	const char *at = bundler->inclusion->copied;

	for (size_t ticks = 1; (at = memchr(at, '\n', (size_t) (end - at))); at++, qd_tick(ticks++))
		qd_push(&bundler->output, '\n');
	bundler->inclusion->copied = end;
}

/* Ends the output's last line, so that what follows cannot be spliced to it. */
static void
end_line(Bundler *bundler)
{
	QdBuffer *output = &bundler->output;
	size_t end = output->count;

	if (end > 0 && output->items[end - 1] != '\n')
		qd_push(output, '\n');
	for (; end > 0 && strchr(" \t\r\n", output->items[end - 1]); end--)
		if (output->items[end - 1] == '\n' && end < output->count)
			return;
	if (end > 0 && output->items[end - 1] == '\\')
		qd_push(output, '\n');
}

/* Starts a line that counts as this one of that file. */
static void
mark_line(Bundler *bundler, const char *file, size_t line)
{
	char *literal = qd_c_quote(file);

	end_line(bundler);
	qd_append_format(&bundler->output, "#line %zu %s\n", line, literal);
	qd_free(literal);
}

/* Whether including the file again would add nothing. */
static bool
is_repeat(Bundler *bundler, const File *file)
{
	QdPreprocessor *preprocessor = &bundler->preprocessor;

	return file->once_in_unit == preprocessor->text->unit_starts.count ||
		   (file->guard && qd_cpp_find_macro(preprocessor, file->guard));
}

/* Puts the header in the place of its #include. Returns false if there is none to read. */
static bool
inline_header(Bundler *bundler, QdCppRange directive)
{
	QdPreprocessor *preprocessor = &bundler->preprocessor;
	QdCppRange operand = {.start = directive.start + 1, .end = directive.end};
	QdCppHeaderName header = qd_cpp_read_header_name(preprocessor, operand);
	Inclusion found;

	header.is_next = qd_c_is(directive.start, "include_next");
	if (!search(bundler, header, &found))
		return false;
	if (found.depth > MAX_INCLUDE_DEPTH)
		qd_c_fail_at(preprocessor->text, directive.start, QD_LIMIT_EXCEEDED,
					 "Give the header an include guard or #pragma once.",
					 "#include is nested more than %d deep", MAX_INCLUDE_DEPTH);

	const char *spelling = qd_c_spell(preprocessor->text, directive.start, directive.end);

	/* A backslash at its end would take the next line into the comment. */
	qd_append_format(&bundler->output, "// #%s%s", spelling,
					 spelling[strlen(spelling) - 1] == '\\' ? "." : "");
	blank_to(bundler, directive.end->at);
	if (is_repeat(bundler, found.file))
		return true;

	QdLocation here = qd_location_of(qd_cpp_place_of(preprocessor, directive.end));

	copy_file(bundler, &found);
	mark_line(bundler, here.file, here.line + 1);
	bundler->inclusion->copied += *directive.end->at == '\n';
	return true;
}

/* Runs a directive, and writes it or what stands for it. */
static void
copy_directive(Bundler *bundler, QdCppRange directive)
{
	QdPreprocessor *preprocessor = &bundler->preprocessor;
	const QdCToken *name = directive.start;
	bool is_active = qd_cpp_is_active(preprocessor);

	if (is_active && qd_c_is_among(name, " include include_next ") &&
		inline_header(bundler, directive))
		return;
	if (is_active && qd_c_is(name, "pragma") && qd_c_is(name + 1, "once"))
		bundler->inclusion->file->once_in_unit = preprocessor->text->unit_starts.count;

	bundler->has_looked_for_header = false;
	qd_cpp_run_directive(preprocessor, directive);

	/* Whoever reads the bundle cannot look for files. */
	if (bundler->has_looked_for_header && qd_c_is_among(name, " if elif "))
	{
		qd_append_format(&bundler->output, "#%s %d /* by __has_include */", name->text,
						 qd_cpp_is_active(preprocessor));
		blank_to(bundler, directive.end->at);
	}
	copy_to(bundler, directive.end->at);
}

/* Copies the text of the innermost inclusion. */
static void
copy_lines(Bundler *bundler)
{
	QdPreprocessor *preprocessor = &bundler->preprocessor;
	const Inclusion *inclusion = bundler->inclusion;
	const QdCToken *next = inclusion->file->tokens.items;
	QdCppRange directive;

	while (qd_cpp_next_directive(&next, &directive))
	{
		bool is_kept = qd_cpp_is_active(preprocessor) || inclusion->depth == 0;

		(is_kept ? copy_to : blank_to)(bundler, directive.start[-1].at);
		if (is_kept || qd_cpp_is_conditional(directive.start))
			copy_directive(bundler, directive);
		if (preprocessor->counter > 0)
			qd_c_fail_at(preprocessor->text, directive.start, QD_UNSUPPORTED,
						 "Run the file through gcc -E first.",
						 "__COUNTER__ in a directive is not supported in a bundle");
	}
	qd_cpp_require_endifs(preprocessor);
	copy_to(bundler, next->at);
}

/* Copies a file under its line marker, and comes back to the one that includes it. */
static void
copy_file(Bundler *bundler, Inclusion *inclusion)
{
	QdPreprocessor *preprocessor = &bundler->preprocessor;
	QdCText *text = preprocessor->text;
	const QdSource *outer_source = text->source;
	Inclusion *outer_inclusion = bundler->inclusion;
	size_t outer_conditionals = preprocessor->outer_conditionals;

	/* Each inclusion has a name and line markers of its own. */
	QdSource *source = qd_new_source((char *) inclusion->file->source->text);

	source->file = printable(inclusion->path);
	qd_start_line_map(source);
	text->source = source;
	qd_c_count_bytes(text, inclusion->file->tokens.items, source->length);
	inclusion->copied = source->text;
	bundler->inclusion = inclusion;
	preprocessor->outer_conditionals = preprocessor->conditionals.count;

	mark_line(bundler, source->file, 1);
	copy_lines(bundler);

	preprocessor->outer_conditionals = outer_conditionals;
	bundler->inclusion = outer_inclusion;
	text->source = outer_source;
}

/* The -D options as a file of #defines. */
static File *
command_line_file(Bundler *bundler)
{
	const QdCStrings *definitions = &bundler->project->definitions;
	QdBuffer lines = {0};

	for (size_t i = 0; i < definitions->count; i++)
	{
		const char *definition = definitions->items[i];
		size_t length = strlen(definition);
		size_t name_length = strcspn(definition, "=");

		if (name_length == 0 || strpbrk(definition, "\r\n") || definition[length - 1] == '\\' ||
			!qd_is_utf8(definition, length))
			qd_fail(QD_BAD_ARGUMENT, qd_format("malformed definition %s", qd_c_quote(definition)),
					.hint = "Write -D NAME or -D NAME=VALUE, on one line.");
		qd_append_format(&lines, "#define %.*s %s\n", (int) name_length, definition,
						 name_length < length ? definition + name_length + 1 : "1");
	}
	return new_file(bundler, COMMAND_LINE, qd_string(&lines));
}

char *
qd_c_bundle(const QdCProject *project)
{
	QdCText text = {0};
	Bundler bundler = {.preprocessor = {.text = &text, .find_header = find_header},
					   .project = project};
	File *command_line = command_line_file(&bundler);

	for (size_t i = 0; i < project->files.count; i++)
	{
		const char *path = project->files.items[i];
		File *file = open_file(&bundler, path);

		if (!file)
			qd_fail(QD_BAD_ARGUMENT, qd_format("file \"%s\" does not exist", printable(path)),
					.hint = "Check its name and folder.");
		end_line(&bundler);
		qd_append(&bundler.output, i > 0 ? "#pragma qdet unit\n" : "");
		text.source = file->source;
		qd_cpp_start_unit(&bundler.preprocessor, file->tokens.items);
		if (project->definitions.count > 0)
			copy_file(&bundler, &(Inclusion){.file = command_line, .path = COMMAND_LINE});
		copy_file(&bundler, &(Inclusion){.file = file, .path = path});
	}
	end_line(&bundler);
	require_room(&bundler);
	return qd_string(&bundler.output);
}
