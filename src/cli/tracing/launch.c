/*
 * The program keeps the command's streams, environment and process group, so a terminal's Ctrl-C
 * reaches it directly. The command holds such signals back meanwhile, and passes on only those that
 * were sent to it by kill(), as timeout and mpirun do. So it outlives the program, and can report.
 */
#include "cli/tracing/launch.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/support/files.h"
#include "cli/support/messages.h"
#include "cli/support/workshop.h"
#include "core/base/sort.h"
#include "core/trace/layout.h"

#define EXIT_CANNOT_RUN 126
#define EXIT_NOT_FOUND 127
#define EXIT_BY_SIGNAL 128

/* A script may end before the program that it ran has written its trace. */
#define NAP_MICROSECONDS 10000
#define MAX_NAPS 300

/* One that an outer "qdet trace" has set must not linger. */
static void
set_variable(const char *name, const char *value)
{
	if (value)
		setenv(name, value, true);
	else
		unsetenv(name);
}

/* Unlike posix_spawnp, execvp also runs a script that has no "#!". */
static pid_t
start_program(char *const *words, const sigset_t *mask)
{
	int complaints[2];
	int error = 0;
	pid_t child = pipe2(complaints, O_CLOEXEC) == 0 ? fork() : -1;

	if (child < 0)
		qd_fail(QD_BAD_ARGUMENT, qd_format("cannot start \"%s\": %s", words[0], strerror(errno)));
	if (child == 0)
	{
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		sigprocmask(SIG_SETMASK, mask, NULL);
		execvp(words[0], words);
		error = errno;
		_exit(write(complaints[1], &error, sizeof(error)) < 0);
	}
	close(complaints[1]);
	if (read(complaints[0], &error, sizeof(error)) > 0)
	{
		bool is_here = error == ENOENT && !strchr(words[0], '/') && qd_file_exists(words[0]);

		qd_remark("cannot run \"%s\": %s%s", words[0], strerror(error),
				  is_here ? qd_format("; did you mean \"./%s\"?", words[0]) : "");
		exit(error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN);
	}
	close(complaints[0]);
	return child;
}

static int
await_program(pid_t child, const sigset_t *held)
{
	int status = 0;
	siginfo_t signal;

	while (waitpid(child, &status, WNOHANG) == 0)
		if (sigwaitinfo(held, &signal) > 0 && signal.si_signo != SIGCHLD &&
			signal.si_code != SI_KERNEL && signal.si_pid != child)
			kill(child, signal.si_signo);
	return status;
}

static glob_t
trace_files(const char *folder)
{
	QdBuffer pattern = {0};
	glob_t files = {0};

	for (; *folder; folder++)
		qd_append_format(&pattern, "%s%c", strchr("*?[\\", *folder) ? "\\" : "", *folder);
	qd_append(&pattern, "/*" QD_TRACE_SUFFIX);
	glob(qd_string(&pattern), 0, NULL, &files);
	return files;
}

/* Whether a process lives that has written only its first file. */
static bool
is_any_running(const char *folder)
{
	glob_t files = trace_files(folder);
	bool is_running = false;

	for (size_t i = 0; i < files.gl_pathc && !is_running; i++)
	{
		QdTraceHeader header;
		int file = open(files.gl_pathv[i], O_RDONLY | O_NONBLOCK);

		is_running = read(file, &header, sizeof(header)) == sizeof(header) &&
					 header.ending == QD_ENDED_UNKNOWN && header.process > 0 &&
					 kill(header.process, 0) == 0;
		close(file);
	}
	globfree(&files);
	return is_running;
}

static int
compare_by_age(uint32_t a, uint32_t b, const void *context)
{
	struct timespec x = ((const struct stat *) context)[a].st_mtim;
	struct timespec y = ((const struct stat *) context)[b].st_mtim;

	return x.tv_sec != y.tv_sec ? QD_COMPARE(x.tv_sec, y.tv_sec) : QD_COMPARE(x.tv_nsec, y.tv_nsec);
}

static QdBuffer
collect_traces(const char *folder)
{
	glob_t files = trace_files(folder);
	struct stat *states = QD_ZEROED(struct stat, files.gl_pathc);
	QdBuffer traces = {0};

	for (size_t i = 0; i < files.gl_pathc; i++)
		stat(files.gl_pathv[i], &states[i]);

	uint32_t *order = qd_sorted_ids(files.gl_pathc, compare_by_age, states);

	for (size_t i = 0; i < files.gl_pathc; i++)
	{
		QdBuffer bytes = qd_read_file(files.gl_pathv[order[i]], QD_MAX_TRACE_FILE);

		qd_append_bytes(&traces, bytes.items, bytes.count);
		qd_free(bytes.items);
	}
	globfree(&files);
	return traces;
}

QdLaunch
qd_launch_traced(const QdCommandLine *command_line)
{
	static const int signals[] = {SIGCHLD, SIGINT, SIGQUIT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2};
	const char *folder = qd_open_workshop();
	QdCStrings words = command_line->files;
	QdLaunch launch;
	sigset_t held;
	sigset_t mask;

	set_variable(QD_TRACE_FOLDER_VARIABLE, folder);
	set_variable(QD_TRACE_REGION_VARIABLE, command_line->region);
	set_variable(QD_TRACE_LOOPS_VARIABLE, command_line->loops ? "1" : NULL);
	qd_push(&words, NULL);

	sigemptyset(&held);
	for (size_t i = 0; i < QD_LENGTH(signals); i++)
		sigaddset(&held, signals[i]);
	sigprocmask(SIG_BLOCK, &held, &mask);
	signal(SIGCHLD, SIG_DFL);

	launch.wait_status = await_program(start_program((char *const *) words.items, &mask), &held);
	for (int naps = 0; naps < MAX_NAPS && is_any_running(folder); naps++)
		usleep(NAP_MICROSECONDS);
	launch.traces = collect_traces(folder);
	qd_close_workshop();

	/* What is still pending was meant for the program. */
	while (sigtimedwait(&held, NULL, &(struct timespec){0}) > 0)
		continue;
	sigprocmask(SIG_SETMASK, &mask, NULL);
	return launch;
}

int
qd_exit_status_of(int wait_status)
{
	return WIFSIGNALED(wait_status) ? EXIT_BY_SIGNAL + WTERMSIG(wait_status)
									: WEXITSTATUS(wait_status);
}

void
qd_end_as_program(int wait_status)
{
	/* The command's core would overwrite the program's. */
	if (WIFSIGNALED(wait_status))
	{
		setrlimit(RLIMIT_CORE, &(struct rlimit){0});
		prctl(PR_SET_DUMPABLE, 0);
		signal(WTERMSIG(wait_status), SIG_DFL);
		raise(WTERMSIG(wait_status));
	}
	exit(qd_exit_status_of(wait_status));
}
