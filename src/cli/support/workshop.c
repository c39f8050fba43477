#include "cli/support/workshop.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/support/progress.h"

static const char *folder;
static int folder_descriptor;
static volatile pid_t child;

/* It runs in a signal's handler too, and so reads the folder without opendir's malloc. */
static void
clear_away(void)
{
	_Alignas(struct dirent64) char entries[4096];
	ssize_t length;

	if (child > 0 && kill(child, SIGTERM) == 0)
		waitpid(child, NULL, 0);
	while ((length = getdents64(folder_descriptor, entries, sizeof(entries))) > 0)
		for (char *at = entries; at < entries + length; at += ((struct dirent64 *) at)->d_reclen)
			unlinkat(folder_descriptor, ((struct dirent64 *) at)->d_name, 0);
	rmdir(folder);
}

const char *
qd_temporary_folder(void)
{
	const char *named = getenv("TMPDIR");
	char whole[PATH_MAX];

	if (!named || !*named)
		return "/tmp";
	return realpath(named, whole) ? qd_format("%s", whole) : named;
}

const char *
qd_open_workshop(void)
{
	char *path = qd_format("%s/qdet.XXXXXX", qd_temporary_folder());

	if (!mkdtemp(path))
		qd_fail(QD_BAD_ARGUMENT, qd_format("cannot make \"%s\": %s", path, strerror(errno)),
				.hint = "Set TMPDIR to a folder that you may write.");
	folder = path;
	folder_descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	atexit(clear_away);
	qd_on_interrupt(clear_away);
	return folder;
}

void
qd_close_workshop(void)
{
	qd_on_interrupt(NULL);
	clear_away();
}

const char *
qd_workshop_file(const char *name)
{
	return qd_format("%s/%s", folder, name);
}

void
qd_add_words_of(QdCStrings *arguments, const char *variable, const char *fallback)
{
	const char *text = getenv(variable);

	if (!text || !text[strspn(text, " \t")])
		text = fallback;
	for (size_t length; *(text += strspn(text, " \t")); text += length)
	{
		length = strcspn(text, " \t");
		qd_push(arguments, qd_copy_string(text, length));
	}
}

/* Waits in short naps, so that the line of progress stays fresh. */
static int
wait_for_child(void)
{
	int status = 0;

	for (; waitpid(child, &status, WNOHANG) == 0; qd_poll())
		usleep(5000);
	child = 0;
	return status;
}

const char *
qd_run_program(QdCStrings arguments, const char *log)
{
	posix_spawn_file_actions_t actions;
	pid_t started;

	qd_push(&arguments, NULL);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC,
									 0600);
	posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);

	int error = posix_spawnp(&started, arguments.items[0], &actions, NULL,
							 (char *const *) arguments.items, environ);

	posix_spawn_file_actions_destroy(&actions);
	if (error != 0)
		return strerror(error);
	child = started;

	int status = wait_for_child();

	if (WIFSIGNALED(status))
		return WTERMSIG(status) == SIGALRM ? "it took too long" : strsignal(WTERMSIG(status));
	return WEXITSTATUS(status) == 0 ? NULL : qd_format("exit status %d", WEXITSTATUS(status));
}
