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
 * Three things keep a bundle small. The inactive lines of a header are left empty. A header that
 * has an include guard or #pragma once is copied once in each translation unit. And in a large
 * bundle, a copy that comes out the same as the one before is only referred to, as repeats.c shows.
 */
#include "core/program/preprocessor/bundle.h"

#include "core/program/preprocessor/files.h"
#include "core/program/program.h"

/* A smaller bundle has no use for #pragma qdet repeat, and without it any compiler can read it. */
#define SIZE_THAT_STARTS_REPEATS (1 << 20)

/* Forty headers that each include the next one twice would make 2^40 inclusions. */
#define MAX_INCLUSIONS 200000

/* A file as it is being copied. */
typedef struct Inclusion
{
	QdCppFoundFile found;
	struct Inclusion *includer; /* NULL for a file that the user named */
	int depth;
	const char *copied; /* the end of the text that is dealt with */
} Inclusion;

typedef struct Bundler
{
	QdPreprocessor preprocessor; /* first, so that a pointer to it points to the bundler */
	QdCppFiles files;
	Inclusion *inclusion;       /* the innermost */
	bool has_looked_for_header; /* by __has_include, in the directive at hand */
	size_t inclusion_count;
	QdBuffer output;
} Bundler;

static void copy_file(Bundler *bundler, Inclusion *inclusion);

/* Answers __has_include. */
static bool
find_header(QdPreprocessor *preprocessor, QdCppHeaderName header)
{
	Bundler *bundler = (Bundler *) preprocessor;
	QdCppFoundFile found;

	bundler->has_looked_for_header = true;
	return qd_cpp_search(&bundler->files, bundler->inclusion->found, header, &found);
}

static void
require_room(const Bundler *bundler)
{
	if (bundler->output.count > QD_MAX_SOURCE_SIZE)
		qd_fail(QD_LIMIT_EXCEEDED,
				qd_format("bundle is longer than %d MB", QD_MAX_SOURCE_SIZE >> 20),
				.hint = "Give only the files that the entry needs.");
}

/* Lists the text up to this place as copied, in one piece with the last if it goes on from that. */
static void
note_copy(Bundler *bundler, QdCCopies *copies, const char *end)
{
	const Inclusion *inclusion = bundler->inclusion;
	const QdCppPath *path = inclusion->found.path;
	QdCCopy copy = {.in_bundle = bundler->output.count,
					.in_file = (size_t) (inclusion->copied - path->file->source->text),
					.length = (size_t) (end - inclusion->copied),
					.path = path->path,
					.file = path->file->bytes};
	QdCCopy *last = copies->count > 0 ? qd_top(copies) : NULL;

	if (last && last->path == copy.path && last->in_file + last->length == copy.in_file &&
		last->in_bundle + last->length == copy.in_bundle)
		last->length += copy.length;
	else
		qd_push(copies, copy);
}

/* Takes back the output from this offset on. */
static void
cut_output(Bundler *bundler, size_t end)
{
	QdCCopies *copies = bundler->files.project->copies;

	bundler->output.count = end;
	while (copies && copies->count > 0 && qd_top(copies)->in_bundle >= end)
		copies->count--;
}

/* Copies the file's text up to this place. */
static void
copy_to(Bundler *bundler, const char *end)
{
	Inclusion *inclusion = bundler->inclusion;

	if (bundler->files.project->copies)
		note_copy(bundler, bundler->files.project->copies, end);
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

	/* If that line ends with a backslash, an empty one follows for it to take. */
	for (; end > 0 && strchr(" \t\r\n", output->items[end - 1]); end--)
		if (output->items[end - 1] == '\n' && end < output->count)
			return;
	if (end > 0 && output->items[end - 1] == '\\')
		qd_push(output, '\n');
}

/* Starts a line that counts as this one of that file. repeats.c explains the flag. */
static void
mark_line(Bundler *bundler, const char *file, size_t line, const char *flag)
{
	char *literal = qd_c_quote(file);

	end_line(bundler);
	qd_append_format(&bundler->output, "#line %zu %s%s\n", line, literal, flag);
	qd_free(literal);
}

/* Whether including the file again would add nothing. */
static bool
is_guarded(Bundler *bundler, const QdCppFile *file)
{
	QdPreprocessor *preprocessor = &bundler->preprocessor;

	return file->once_in_unit == preprocessor->text->unit_starts.count ||
		   (file->guard && qd_cpp_find_macro(preprocessor, file->guard));
}

/* Not if the header includes itself, nor if an input is a bundle with copies of its own. */
static bool
may_be_repeated(const Bundler *bundler, const QdCppFile *header)
{
	for (const Inclusion *outer = bundler->inclusion; outer; outer = outer->includer)
		if (outer->found.path->file == header)
			return false;
	return bundler->output.count > SIZE_THAT_STARTS_REPEATS &&
		   bundler->preprocessor.repeats.latest_copies.count == 0;
}

/* Whether the output from here on is the header's latest copy again. If not, it becomes that. */
static bool
matches_latest_copy(Bundler *bundler, QdCppPath *header, size_t start)
{
	const char *copy = qd_string(&bundler->output) + start;

	if (header->latest_copy && strcmp(header->latest_copy, copy) == 0)
		return true;
	qd_free(header->latest_copy);
	header->latest_copy = qd_copy_string(copy, bundler->output.count - start);
	return false;
}

/*
 * Writes the header and the marker that leads back. If that turns out to be its latest copy again,
 * all the output from include_start on gives way to a repeat.
 */
static void
copy_header(Bundler *bundler, QdCppRange directive, QdCppFoundFile found, size_t include_start)
{
	Inclusion *includer = bundler->inclusion;
	QdLocation here = qd_location_of(qd_cpp_place_of(&bundler->preprocessor, directive.end));
	bool is_repeatable = may_be_repeated(bundler, found.path->file);

	if (includer->depth == QD_CPP_MAX_INCLUDE_DEPTH)
		qd_c_fail_at(bundler->preprocessor.text, directive.start, QD_LIMIT_EXCEEDED,
					 "Give the header an include guard or #pragma once.",
					 "#include is nested more than %d deep", QD_CPP_MAX_INCLUDE_DEPTH);
	if (++bundler->inclusion_count > MAX_INCLUSIONS)
		qd_c_fail_at(bundler->preprocessor.text, directive.start, QD_LIMIT_EXCEEDED,
					 "Give the headers include guards, and only the files that the entry needs.",
					 "headers are included more than %d times", MAX_INCLUSIONS);
	mark_line(bundler, found.path->name, 1, is_repeatable ? " 1" : "");

	size_t copy_start = bundler->output.count;

	copy_file(bundler,
			  &(Inclusion){.found = found, .includer = includer, .depth = includer->depth + 1});
	if (is_repeatable && matches_latest_copy(bundler, found.path, copy_start))
	{
		cut_output(bundler, include_start);
		qd_append_format(&bundler->output, "#pragma qdet repeat %s", qd_c_quote(found.path->name));
		blank_to(bundler, directive.end->at);
		return;
	}
	mark_line(bundler, here.file, here.line + 1, is_repeatable ? " 2" : "");
	includer->copied = directive.end->at + (*directive.end->at == '\n');
}

/* Puts the header in the place of its #include. Returns false if there is none to read. */
static bool
inline_header(Bundler *bundler, QdCppRange directive)
{
	QdPreprocessor *preprocessor = &bundler->preprocessor;
	QdCppHeaderName header = qd_cpp_read_header_name(preprocessor, qd_cpp_operand_of(directive));
	QdCppFoundFile found;

	header.is_next = qd_c_is(directive.start, "include_next");
	if (!qd_cpp_search(&bundler->files, bundler->inclusion->found, header, &found))
		return false;

	const char *spelling = qd_c_spell(preprocessor->text, directive.start, directive.end);
	size_t start = bundler->output.count;

	/* A backslash at its end would take the next line into the comment. */
	qd_append_format(&bundler->output, "// #%s%s", spelling,
					 spelling[strlen(spelling) - 1] == '\\' ? "." : "");
	if (is_guarded(bundler, found.path->file))
		blank_to(bundler, directive.end->at);
	else
		copy_header(bundler, directive, found, start);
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
		bundler->inclusion->found.path->file->once_in_unit = preprocessor->text->unit_starts.count;

	bundler->has_looked_for_header = false;
	qd_cpp_run_directive(preprocessor, directive);
	qd_cpp_skim_repeat(preprocessor);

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
	QdCppRange directive;

	preprocessor->next = inclusion->found.path->file->tokens.items;
	while (qd_cpp_next_directive(&preprocessor->next, &directive))
	{
		bool is_kept = qd_cpp_is_active(preprocessor) || inclusion->depth == 0;
		const char *hash = directive.start[-1].at;

		if (is_kept)
			copy_to(bundler, hash);
		else
			blank_to(bundler, hash);
		if (is_kept || qd_cpp_is_conditional(directive.start))
			copy_directive(bundler, directive);

		/* The text is not expanded here, so the bundle's reader would count differently. */
		if (preprocessor->counter > 0)
			qd_c_fail_at(preprocessor->text, directive.start, QD_UNSUPPORTED,
						 "Run the file through gcc -E first.",
						 "__COUNTER__ in a directive is not supported in a bundle");
	}
	qd_cpp_require_endifs(preprocessor);
	copy_to(bundler, preprocessor->next->at);
	end_line(bundler);
}

/* Copies a file, and comes back to the one that includes it. */
static void
copy_file(Bundler *bundler, Inclusion *inclusion)
{
	QdPreprocessor *preprocessor = &bundler->preprocessor;
	QdCText *text = preprocessor->text;
	const QdSource *outer_source = text->source;
	const QdCToken *outer_next = preprocessor->next;
	size_t outer_conditionals = preprocessor->outer_conditionals;

	/* Each inclusion has a name and line markers of its own. */
	QdSource *source = qd_new_source((char *) inclusion->found.path->file->source->text);

	source->file = inclusion->found.path->name;
	qd_start_line_map(source);
	text->source = source;
	qd_c_count_bytes(text, inclusion->found.path->file->tokens.items, source->length);
	inclusion->copied = source->text;
	bundler->inclusion = inclusion;
	preprocessor->outer_conditionals = preprocessor->conditionals.count;

	copy_lines(bundler);

	preprocessor->outer_conditionals = outer_conditionals;
	preprocessor->next = outer_next;
	bundler->inclusion = inclusion->includer;
	text->source = outer_source;
}

/* Copies a file that nothing includes. */
static void
copy_outermost(Bundler *bundler, QdCppPath *path)
{
	mark_line(bundler, path->name, 1, "");
	copy_file(bundler, &(Inclusion){.found.path = path});
}

char *
qd_c_bundle(const QdCProject *project)
{
	QdCText text = {0};
	Bundler bundler = {.preprocessor = {.text = &text, .find_header = find_header},
					   .files = {.project = project, .text = &text}};
	QdCppPath *command_line = qd_cpp_command_line(&bundler.files);

	for (size_t i = 0; i < project->files.count; i++)
	{
		QdCppPath *path = qd_cpp_try_path(&bundler.files, project->files.items[i]);

		if (!path->file)
			qd_fail(QD_BAD_ARGUMENT, qd_format("file \"%s\" does not exist", path->name),
					.hint = "Check its name and folder.");
		qd_append(&bundler.output, i > 0 ? "#pragma qdet unit\n" : "");
		text.source = path->file->source;
		qd_cpp_start_unit(&bundler.preprocessor, path->file->tokens.items);
		if (project->definitions.count > 0)
			copy_outermost(&bundler, command_line);
		copy_outermost(&bundler, path);
	}
	require_room(&bundler);
	return qd_string(&bundler.output);
}
