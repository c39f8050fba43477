#include "trace/compiler/tools.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static char *scratch_folder;
static pid_t scratch_owner;
static volatile sig_atomic_t interruption;

void
qd_add_words(QdCommandWords *words, const char *const *more, size_t count)
{
	for (size_t i = 0; i < count; i++)
		qd_push(words, more[i]);
}

static int
remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
	(void) status, (void) kind, (void) walk;
	return remove(path);
}

static void
remove_scratch(void)
{
	if (scratch_folder && getpid() == scratch_owner)
		nftw(scratch_folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

static void
note_interruption(int number)
{
	interruption = number;
}

const char *
qd_scratch_path(const char *name)
{
	static int count;

	if (!scratch_folder)
	{
		const char *parent = getenv("TMPDIR");

		scratch_folder = qd_format("%s/qdet-XXXXXX", parent && *parent ? parent : "/tmp");
		if (!mkdtemp(scratch_folder))
			qd_fail(QD_BAD_ARGUMENT, .message = qd_format("could not make the folder \"%s\": %s",
														  scratch_folder, strerror(errno)));
		scratch_owner = getpid();
		(void) atexit(remove_scratch);
		if (signal(SIGINT, note_interruption) == SIG_IGN)
			(void) signal(SIGINT, SIG_IGN);
		(void) signal(SIGTERM, note_interruption);
	}
	return qd_format("%s/%d-%s", scratch_folder, ++count, name);
}

const char *
qd_installed_path(const char *name)
{
	char *program = realpath("/proc/self/exe", NULL);

	if (!program)
		qd_fail(QD_UNSUPPORTED, .message = "could not find where the wrapper is installed");

	const char *path = qd_format("%.*s/%s", (int) (strrchr(program, '/') - program), program, name);

	free(program);
	return path;
}

static pid_t
start_child(void)
{
	pid_t child = fork();

	if (child < 0)
		qd_fail(QD_LIMIT_EXCEEDED,
				.message = qd_format("could not start a process: %s", strerror(errno)));
	if (child == 0 && signal(SIGINT, SIG_DFL) == SIG_IGN)
		(void) signal(SIGINT, SIG_IGN);
	if (child == 0)
		(void) signal(SIGTERM, SIG_DFL);
	return child;
}

/* If this process was interrupted meanwhile, it cleans up and dies of that. */
static bool
succeeds(pid_t child, const char *name)
{
	int status = 0;

	waitpid(child, &status, 0);
	if (interruption)
	{
		remove_scratch();
		(void) signal(interruption, SIG_DFL);
		(void) raise(interruption);
	}
	if (WIFSIGNALED(status))
		qd_fail(QD_UNSUPPORTED, .message = qd_format("%s was ended by a signal: %s", name,
													 strsignal(WTERMSIG(status))));
	return WEXITSTATUS(status) == 0;
}

static void
relay_errors(int descriptor, const char *noise)
{
	FILE *errors = fdopen(descriptor, "r");
	char *line = NULL;
	size_t capacity = 0;

	while (getline(&line, &capacity, errors) >= 0)
		if (strncmp(line, noise, strlen(noise)) != 0)
			(void) fputs(line, stderr);
	free(line);
	(void) fclose(errors);
}

bool
qd_run_tool(QdCommandWords *command, const char *noise)
{
	const char *tool = command->items[0];
	int ends[2] = {-1, -1};

	qd_push(command, NULL);
	if (noise && pipe2(ends, O_CLOEXEC) != 0)
		noise = NULL;

	pid_t child = start_child();

	if (child == 0)
	{
		if (noise)
			dup2(ends[1], STDERR_FILENO);
		execvp(tool, (char *const *) command->items);
		qd_fail(QD_UNSUPPORTED, .message = qd_format("could not run %s: %s", tool, strerror(errno)),
				.hint = qd_format("On Debian, install %s.",
								  strcmp(tool, QD_FLANG) == 0 ? "flang-19" : "clang-19"));
	}
	if (noise)
	{
		close(ends[1]);
		relay_errors(ends[0], noise);
	}
	return succeeds(child, tool);
}

bool
qd_run_apart(void (*work)(const void *context), const void *context)
{
	pid_t child = start_child();

	if (child == 0)
	{
		work(context);
		_exit(EXIT_SUCCESS);
	}
	return succeeds(child, "the instrumenter");
}
