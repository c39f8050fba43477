#include "cli/matrices/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/support/files.h"
#include "cli/support/progress.h"

/* More would save little: the file's pages stay in the system's cache while there is room. */
#define MAX_BUDGET ((size_t) 96 << 20)

typedef struct File
{
	int descriptor;
	const char *name; /* for messages */
	const char *hint;
	uint64_t size; /* 0 if it is not known */
	uint64_t done;
} File;

static File output;
static bool is_output_shown;
static const char *final_path;
static const char *volatile draft_path;

/* Reports errno. */
static _Noreturn void
fail_on(const File *file, const char *verb)
{
	const char *reason = strerror(errno);

	qd_fail(QD_BAD_ARGUMENT, qd_format("cannot %s \"%s\": %s", verb, file->name, reason),
			.hint = file->hint);
}

void
qd_show_share(const char *verb, const char *name, uint64_t done, uint64_t total)
{
	static const char *shown_verb;
	static uint64_t shown;
	uint64_t amount = total > 0 ? done * 100 / total : done >> 22 << 2;

	if (verb != shown_verb || amount != shown)
		qd_set_activity("%s %s, %llu%s", verb, name, (unsigned long long) amount,
						total > 0 ? "%" : " MB");
	shown_verb = verb;
	shown = amount;
	qd_poll();
}

static size_t
read_file(void *context, char *bytes, size_t most)
{
	File *file = context;
	ssize_t got = read(file->descriptor, bytes, most);

	if (got < 0)
		fail_on(file, "read");
	qd_show_share("reading", file->name, file->done += (uint64_t) got, file->size);
	return (size_t) got;
}

QdStream *
qd_open_stream(const char *path)
{
	File *file = QD_ZEROED(File, 1);
	QdStream *stream = QD_NEW(QdStream, 1);
	struct stat status;

	file->name = qd_shown_path(path);
	file->descriptor = strcmp(path, QD_STANDARD_STREAM) == 0 ? STDIN_FILENO : open(path, O_RDONLY);
	if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0)
		fail_on(file, "read");
	file->size = S_ISREG(status.st_mode) ? (uint64_t) status.st_size : 0;
	*stream = (QdStream){.read = read_file, .context = file, .name = file->name};
	return stream;
}

static void
append_to_file(void *context, const void *bytes, size_t length)
{
	const File *file = context;

	for (size_t done = 0; done < length;)
	{
		ssize_t written = write(file->descriptor, (const char *) bytes + done, length - done);

		if (written < 0)
			fail_on(file, "write");
		done += (size_t) written;
	}
}

static void
write_output(void *context, const char *bytes, size_t length)
{
	if (!draft_path && isatty(output.descriptor))
		qd_clear_progress();
	append_to_file(context, bytes, length);
	output.done += length;
	if (is_output_shown)
		qd_show_share("writing", output.name, output.done, 0);
}

void
qd_show_output(void)
{
	is_output_shown = true;
}

static void
delete_draft(void)
{
	if (draft_path)
		unlink(draft_path);
}

/* For the signals that qd_on_interrupt does not cover. */
static void
delete_draft_and_end(int signal_number)
{
	delete_draft();
	signal(signal_number, SIG_DFL);
	raise(signal_number);
}

/* Opens a draft beside the file, with the rights that the file has or would get. */
static void
open_draft(const char *path, const struct stat *existing)
{
	const char *resolved = existing ? realpath(path, NULL) : NULL;
	mode_t mask = umask(0);

	umask(mask);
	final_path = resolved ? resolved : path;

	const char *slash = strrchr(final_path, '/');
	char *draft =
		qd_format("%.*s.qdet-XXXXXX", slash ? (int) (slash + 1 - final_path) : 0, final_path);

	if ((existing && access(path, W_OK) != 0) || (output.descriptor = mkstemp(draft)) < 0)
		fail_on(&output, "write");
	draft_path = draft;
	atexit(delete_draft);
	qd_on_interrupt(delete_draft);
	if (signal(SIGHUP, delete_draft_and_end) == SIG_IGN)
		signal(SIGHUP, SIG_IGN);
	fchmod(output.descriptor, existing ? existing->st_mode & 0777 : 0666 & ~mask);
}

QdByteSink
qd_open_output(const char *path)
{
	struct stat status;
	bool exists = stat(path, &status) == 0;

	/* A limit on a file's size is then an error like any other. */
	signal(SIGXFSZ, SIG_IGN);
	output = (File){.name = path};
	if (strcmp(path, QD_STANDARD_STREAM) == 0)
		output = (File){.descriptor = STDOUT_FILENO, .name = "<stdout>"};
	else if (!exists || S_ISREG(status.st_mode))
		open_draft(path, exists ? &status : NULL);
	else if ((output.descriptor = open(path, O_WRONLY)) < 0)
		fail_on(&output, "write");
	return (QdByteSink){.write = write_output, .context = &output};
}

void
qd_commit_output(void)
{
	if (draft_path && (fdatasync(output.descriptor) != 0 || close(output.descriptor) != 0 ||
					   rename(draft_path, final_path) != 0))
		fail_on(&output, "write");
	draft_path = NULL;
}

static void *
open_temporary(void)
{
	const char *folder = getenv("TMPDIR");
	char *path = qd_format("%s/qdet-XXXXXX", folder && *folder ? folder : "/tmp");
	File *file = QD_NEW(File, 1);

	*file = (File){.descriptor = mkstemp(path),
				   .name = path,
				   .hint = "Set TMPDIR to a folder with room for the matrix."};
	if (file->descriptor < 0)
		fail_on(file, "write");
	unlink(path);
	return file;
}

static void
read_temporary(void *context, uint64_t position, void *bytes, size_t length)
{
	const File *file = context;

	if (pread(file->descriptor, bytes, length, (off_t) position) != (ssize_t) length)
		fail_on(file, "read");
}

static void
close_temporary(void *file)
{
	close(((File *) file)->descriptor);
}

QdFileWorkspace
qd_disk_workspace(size_t max_memory)
{
	static const QdTemporaryFiles files = {.open = open_temporary,
										   .append = append_to_file,
										   .read = read_temporary,
										   .close = close_temporary};

	return (QdFileWorkspace){.budget = QD_MIN(max_memory / 4, MAX_BUDGET), .files = &files};
}
