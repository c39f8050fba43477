/* qdet trace: runs a program that the wrappers built, and shows what its processes measured. */
#include <errno.h>
#include <libgen.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/subcommand.h"
#include "cli/support/files.h"
#include "cli/support/messages.h"
#include "cli/support/progress.h"
#include "cli/support/workshop.h"
#include "cli/tracing/formats.h"
#include "cli/tracing/launch.h"

#define WRAPPER_HINT                                                                               \
	"Build it again with qdet cc, qdet c++ or qdet fc as its compiler, as in: make clean; make "   \
	"CC=\"qdet cc\" CXX=\"qdet c++\" FC=\"qdet fc\""

/* A run on its way to the user. */
typedef struct Delivery
{
	const QdCommandLine *command_line;
	QdTracedRun run;
	QdBuffer kept; /* as --keep writes it; empty for --show */
	bool is_sound; /* the traces could be read, and have measures */
	bool is_kept;
} Delivery;

typedef const char *Format(const QdTraceFindings *findings, const QdTracedProcess *process,
						   const char *path);

static bool
is_stdout(const char *path)
{
	return path && strcmp(path, QD_STANDARD_STREAM) == 0;
}

/* The run may take hours, so a slip in a file's name must show before it. */
static void
check_output(const QdCommandLine *command_line, const char *option, const char *path)
{
	if (!path || is_stdout(path))
		return;
	if (qd_has_source_suffix(path))
		qd_reject_call("%s takes the name of the file to write, and \"%s\" names a source file",
					   option, path);
	for (size_t i = 0; i < command_line->files.count; i++)
		if (qd_is_same_file(path, command_line->files.items[i]) && strncmp(path, "/dev/", 5) != 0)
			qd_reject_call("%s would overwrite \"%s\", which is an input", option, path);

	if (qd_is_folder(path) ||
		access(qd_file_exists(path) ? path : dirname(qd_format("%s", path)), W_OK) != 0)
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("cannot write \"%s\": %s", path,
						  qd_is_folder(path) ? strerror(EISDIR) : strerror(errno)));
}

static void
check_call(const QdCommandLine *command_line)
{
	if (command_line->conninfo && !command_line->save)
		qd_reject_call("-d names the database for --save NAME, which is not given");
	if (command_line->show && (command_line->region || command_line->loops || command_line->keep))
		qd_reject_call("--region, --loops and --keep apply to a run, and --show makes none");
	if (is_stdout(command_line->json_path) + is_stdout(command_line->html) +
			is_stdout(command_line->keep) >
		1)
		qd_reject_call("only one of --json, --html and --keep can go to standard output");
	check_output(command_line, "--json", command_line->json_path);
	check_output(command_line, "--html", command_line->html);
	check_output(command_line, "--keep", command_line->keep);
	if (command_line->save)
		qd_check_catalog_for_traces(command_line->conninfo, command_line->save,
									&command_line->params);
}

static void
write_files(const QdTraceFindings *findings, const char *path, Format *format)
{
	for (size_t i = 0; path && i < findings->processes.count; i++)
	{
		const QdTracedProcess *process = &findings->processes.items[i];

		qd_write_file(qd_file_of_process(findings, process, path), format(findings, process, path));
	}
}

/* Standard output is the program's, so the summary of a run goes to standard error. */
static void
present(Delivery *delivery)
{
	const QdCommandLine *command_line = delivery->command_line;
	QdTraceFindings findings = qd_examine_run(&delivery->run, command_line->params);

	delivery->is_sound = true;
	if (!command_line->show)
		qd_write_stderr(qd_trace_as_text(&findings, STDERR_FILENO));
	else if (!is_stdout(command_line->json_path) && !is_stdout(command_line->html))
		qd_write_stdout(qd_trace_as_text(&findings, STDOUT_FILENO) + strlen("\n"));
	if (command_line->keep)
		qd_write_bytes(qd_file_of_rank(qd_rank_of_run(&delivery->run), command_line->keep),
					   delivery->kept);
	delivery->is_kept = command_line->keep != NULL;
	write_files(&findings, command_line->json_path, qd_trace_as_json);
	write_files(&findings, command_line->html, qd_trace_as_page);
	if (command_line->save)
		qd_save_traces(command_line->conninfo, command_line->save, &findings);
}

/* The words, quoted where a shell would need that. */
static const char *
command_of(const QdCStrings *words)
{
	QdBuffer command = {0};

	for (size_t i = 0; i < words->count; i++)
	{
		const char *word = words->items[i];
		const char *quote = !*word || strpbrk(word, " \t\n\"'\\$`*?[]{}()<>|&;#~!") ? "'" : "";

		qd_append_format(&command, "%s%s", i > 0 ? " " : "", quote);
		for (; *word; word++)
			qd_append_format(&command, *word == '\'' ? "'\\'%c" : "%c", *word);
		qd_append(&command, quote);
	}
	return qd_string(&command);
}

static void
deliver_run(void *context)
{
	Delivery *delivery = context;

	if (delivery->kept.count == 0)
		qd_fail(
			QD_BAD_ARGUMENT,
			qd_format("there is no trace: \"%s\" ran nothing that was built with qdet's wrapper",
					  delivery->command_line->files.items[0]),
			.hint = WRAPPER_HINT);
	qd_read_run(&delivery->run, delivery->kept.items, delivery->kept.count);
	present(delivery);
}

/* A full disk or a lost server must not cost the user the run. */
static void
rescue(const Delivery *delivery)
{
	char *path = qd_format("%s/qdet.XXXXXX", qd_temporary_folder());
	int file = mkstemp(path);

	if (file >= 0 &&
		write(file, delivery->kept.items, delivery->kept.count) == (ssize_t) delivery->kept.count)
		qd_remark("the trace is kept, for: qdet trace --show %s", path);
}

/* The status is the program's. Only if that succeeded does a failure of ours show there. */
static _Noreturn void
trace_program(const QdCommandLine *command_line)
{
	QdLaunch launch = qd_launch_traced(command_line);
	Delivery delivery = {.command_line = command_line,
						 .run = {.command = command_of(&command_line->files),
								 .region = command_line->region,
								 .exit_status = qd_exit_status_of(launch.wait_status)}};

	/* With "2>&1 | head", the files must still be written. */
	signal(SIGPIPE, SIG_IGN);
	qd_set_activity("reading the trace");
	if (launch.traces.count > 0)
	{
		delivery.kept = qd_run_header(&delivery.run, launch.traces.count);
		qd_append_bytes(&delivery.kept, launch.traces.items, launch.traces.count);
	}

	QdTryResult outcome = qd_try(deliver_run, &delivery);

	qd_clear_progress();
	if (outcome.failed)
		qd_report_error(&outcome.error, NULL);
	if (outcome.failed && delivery.is_sound && !delivery.is_kept)
		rescue(&delivery);
	if (outcome.failed && launch.wait_status == 0)
		exit(EXIT_FAILURE);
	qd_end_as_program(launch.wait_status);
}

typedef struct ReadCall
{
	QdTracedRun *run;
	QdBuffer bytes;
} ReadCall;

static void
read_kept(void *context)
{
	ReadCall *call = context;

	qd_read_run(call->run, call->bytes.items, call->bytes.count);
}

/* Several files, as the ranks under mpirun keep them, make one run. */
static void
show_files(const QdCommandLine *command_line)
{
	Delivery delivery = {.command_line = command_line, .run.exit_status = QD_NO_EXIT_STATUS};

	for (size_t i = 0; i < command_line->files.count; i++)
	{
		const char *path = command_line->files.items[i];
		ReadCall call = {.run = &delivery.run, .bytes = qd_read_file(path, QD_MAX_TRACE_FILE)};
		QdTryResult outcome = qd_try(read_kept, &call);

		if (outcome.failed)
		{
			outcome.error.message =
				qd_format("cannot show \"%s\": %s", qd_shown_path(path), outcome.error.message);
			qd_raise(&outcome.error);
		}
	}
	present(&delivery);
}

static void
run_trace(const QdCommandLine *command_line)
{
	check_call(command_line);
	if (command_line->show)
		show_files(command_line);
	else
		trace_program(command_line);
}

const QdSubcommand qd_trace_subcommand = {
	.name = "trace",
	.summary = "measure a whole program as it runs, at its real size",
	.operands = "[OPTION]... [NAME=VALUE]... -- PROGRAM [ARGUMENT]...",
	.description =
		"Runs a program that was built with qdet cc, qdet c++ or qdet fc, and reports its\n"
		"height, width and work on standard error. The program's input, output and exit\n"
		"status stay as they are. PROGRAM may be a script or mpirun. NAME=VALUE labels\n"
		"the run with its sizes, for --save.\n",
	.options = QD_TRACE_OPTIONS | QD_RESULT_OPTIONS | QD_SERVER_OPTIONS,
	.run = run_trace,
};
