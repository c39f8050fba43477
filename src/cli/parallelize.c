/* qdet parallelize: the user's C with OpenMP, as a file or a patch, and what was done to it. */
#include <stdlib.h>
#include <unistd.h>

#include "cli/analysis/phrases.h"
#include "cli/parallel/patch.h"
#include "cli/parallel/verify.h"
#include "cli/subcommand.h"
#include "cli/support/files.h"
#include "cli/support/messages.h"
#include "cli/support/progress.h"
#include "cli/support/terminal.h"
#include "cli/support/wording.h"

#define LABEL_WIDTH 9

typedef struct Job
{
	const QdCommandLine *command_line;
	QdInput input;
	QdEntry entry;
	const QdSource *source;
	QdParallelProgram result;
} Job;

/* The part of the work that runs inside a try. */
static void
run_rewriter(void *context)
{
	Job *job = context;

	job->result =
		qd_parallelize(job->source, &(QdParallelOptions){.entry = job->entry.name,
														 .params = job->command_line->params,
														 .is_exact = job->command_line->exact,
														 .limits = job->command_line->limits});
}

/* An error tells which function it is about, if the user did not name it. */
static void
rewrite(Job *job)
{
	QdBuildRequest request = qd_request_of(&job->input, job->command_line);

	qd_set_activity("looking for the entry");
	job->entry = qd_choose_entry(&job->input, &request);
	job->source = request.source;
	qd_set_activity("parallelizing %s", job->entry.name ? job->entry.name : job->source->file);

	QdTryResult outcome = qd_try(run_rewriter, job);
	QdNotices notices = {0};

	if (!outcome.failed)
		return;
	if (job->entry.others.count > 0)
		qd_push(&notices, (QdNotice){.message = qd_format("the entry is %s. %s", job->entry.name,
														  qd_phrase_other_entries(&job->entry))});
	qd_exit_with_error(&outcome.error, &notices);
}

static void
append_field(QdBuffer *report, const char *label, const char *text)
{
	qd_append_format(report, "%s%*s", qd_bold(STDERR_FILENO, label),
					 LABEL_WIDTH - (int) strlen(label), "");
	qd_append_wrapped(report, text, LABEL_WIDTH, qd_terminal_width(STDERR_FILENO));
}

static const char *
file_and_line(QdLocation location)
{
	return qd_format("%s:%zu", basename(location.file), location.line);
}

static const char *
without_prefix(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : text;
}

static void
append_loops(QdBuffer *report, const QdParallelProgram *result, const char *label, bool is_changed)
{
	for (size_t i = 0; i < result->loops.count; i++)
	{
		const QdLoopOutcome *loop = &result->loops.items[i];

		if (loop->is_changed != is_changed)
			continue;
		append_field(report, label,
					 qd_format("%s: %s", file_and_line(qd_location_of(loop->place)),
							   qd_reword(without_prefix(loop->text, "left: "))));
		label = "";
	}
}

static void
report_changes(const Job *job)
{
	const QdParallelProgram *result = &job->result;
	QdBuffer report = {0};

	append_field(&report, "Entry",
				 qd_format("%s, at %s", job->entry.name, file_and_line(job->entry.location)));
	if (job->entry.others.count > 0)
		append_field(&report, "", qd_phrase_other_entries(&job->entry));
	if (result->edits.count == 0)
		append_field(&report, "Changed",
					 result->loops.count ? "nothing" : "nothing: it has no loop");
	append_loops(&report, result, "Changed", true);
	append_loops(&report, result, "Left", false);
	append_field(&report, "Checked", qd_format("at %s", result->checked_at));
	if (result->regroups)
		append_field(
			&report, "Note",
			"reductions are regrouped, which changes their last digits; --exact leaves them");
	for (size_t i = 0; i < result->notices.count; i++)
	{
		append_field(&report, "Note", qd_format_notice(&result->notices.items[i]));
		if (result->notices.items[i].hint)
			append_field(&report, "", qd_reword(result->notices.items[i].hint));
	}
	qd_write_stderr(qd_string(&report));
}

/* A slip such as "-o main.c solver.c" must not cost the user another source. */
static void
spare_sources(const char *path, const char *own_source)
{
	if (qd_was_read(path) && !(own_source && qd_is_same_file(path, own_source)))
		qd_reject_call("-o would overwrite \"%s\", which is one of the sources", path);
}

static bool
is_named(const Job *job, const char *path)
{
	for (size_t i = 0; i < job->input.files.count; i++)
		if (strcmp(job->input.files.items[i], path) == 0)
			return true;
	return false;
}

/* A file to write. */
typedef struct Output
{
	const char *path;
	QdBuffer bytes;
} Output;

typedef QD_VECTOR(Output) Outputs;

static Outputs
outputs_in_folder(const QdEditedFiles *files, const char *folder)
{
	Outputs outputs = {0};
	QdStringSet names = {0};

	for (size_t i = 0; i < files->count; i++)
	{
		const char *name = basename(files->items[i].path);

		if (qd_intern_string(&names, name, strlen(name)) < i)
			qd_fail(QD_BAD_ARGUMENT, qd_format("two files that change are named \"%s\"", name),
					.hint = "Use --diff.");
		qd_push(&outputs,
				(Output){.path = qd_format("%s/%s", folder, name), .bytes = files->items[i].after});
		spare_sources(qd_top(&outputs)->path, files->items[i].path);
	}
	return outputs;
}

static Outputs
plan_outputs(const Job *job)
{
	const char *path =
		job->command_line->output_path ? job->command_line->output_path : QD_STANDARD_STREAM;
	QdEditedFiles files = qd_edit_files(&job->input, &job->result.edits);
	Output output = {.path = path};
	Outputs outputs = {0};
	QdCStrings changed = {0};

	if (job->command_line->diff)
	{
		spare_sources(path, NULL);
		for (size_t i = 0; i < files.count; i++)
			qd_append_patch(&output.bytes, &files.items[i]);
		qd_push(&outputs, output);
		return outputs;
	}
	if (files.count == 0)
		qd_push(&files, qd_file_at(&job->input, job->entry.offset));
	if (qd_is_folder(path))
		return outputs_in_folder(&files, path);
	for (size_t i = 0; i < files.count; i++)
		qd_push(&changed, files.items[i].path);
	if (job->result.edits.count > 0 && (files.count > 1 || !is_named(job, changed.items[0])))
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("the changes are in %s", qd_phrase_list(&changed, changed.count)),
				.hint = "Use --diff for a patch, or give -o a folder that exists.");
	spare_sources(path, files.items[0].path);
	output.bytes = files.items[0].after;
	qd_push(&outputs, output);
	return outputs;
}

/* Returns false if it could not tell. Versions that differ end the command. */
static bool
verify(const Job *job)
{
	QdVerification verification = qd_verify(&job->input, job->command_line, &job->result);
	QdBuffer report = {0};

	for (size_t i = 0; i < verification.lines.count; i++)
		append_field(&report, i == 0 ? "Verify" : "", verification.lines.items[i]);
	qd_write_stderr(qd_string(&report));
	if (verification.compiler_output)
		qd_write_stderr(verification.compiler_output);
	if (verification.finding == QD_VERSIONS_DIFFER)
		qd_fail(QD_UNDEFINED_RESULT, "the two versions differ, so nothing is written",
				.hint = "The function may read memory that it never set, or outside its arrays. "
						"If it does not, this is a fault of qdet.");
	return verification.finding == QD_VERSIONS_AGREE;
}

static void
run_parallelize(const QdCommandLine *command_line)
{
	Job job = {.command_line = command_line, .input = qd_read_input(command_line)};

	if (job.input.kind != QD_INPUT_C)
		qd_fail(QD_BAD_ARGUMENT, qd_format("\"%s\" is not C", job.input.files.items[0]),
				.hint = "For a flowchart or a determinant, use \"qdet analyse\".");
	if (command_line->branches && strcmp(command_line->branches, "select") != 0)
		qd_reject_call("rewrites are always checked with --branches select");
	rewrite(&job);

	Outputs outputs = plan_outputs(&job);

	report_changes(&job);

	bool is_in_doubt = command_line->verify && job.result.edits.count > 0 && !verify(&job);

	for (size_t i = 0; i < outputs.count; i++)
		qd_write_bytes(outputs.items[i].path, outputs.items[i].bytes);
	if (is_in_doubt)
		qd_fail(QD_UNSUPPORTED, .message = "the result is written, but not verified");
}

const QdSubcommand qd_parallelize_subcommand = {
	.name = "parallelize",
	.other_spelling = "parallelise",
	.summary = "rewrite the loops of a C function for OpenMP's threads and for the cache",
	.operands = "FILE... [NAME=VALUE]... [OPTION]...",
	.description =
		"Prints the file with the loops of a C function reordered and shared out among\n"
		"OpenMP's threads, for any size. What was done, and why the rest was left, goes to\n"
		"standard error. NAME=VALUE adds a size to those at which each change is checked,\n"
		"and is the size that --verify runs. Compile the result with -O3 -fopenmp.\n",
	.options = QD_SOURCE_OPTIONS | QD_BUILD_OPTIONS | QD_REWRITE_OPTIONS,
	.run = run_parallelize,
};
