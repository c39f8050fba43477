#include "cli/support/files.h"

#include <errno.h>
#include <stdio.h>
#include <strings.h>
#include <sys/stat.h>

#include "cli/support/progress.h"
#include "core/base/source.h"
#include "core/base/unicode.h"

#define READ_SIZE ((size_t) 1 << 14)

static QD_VECTOR(struct stat) files_read;

bool
qd_file_exists(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

bool
qd_is_folder(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool
qd_is_same_file(const char *path, const char *other_path)
{
	struct stat one;
	struct stat other;

	return stat(path, &one) == 0 && stat(other_path, &other) == 0 && one.st_dev == other.st_dev &&
		   one.st_ino == other.st_ino;
}

bool
qd_has_c_suffix(const char *path)
{
	const char *suffix = strrchr(path, '.');

	return suffix && strlen(suffix) == 2 && strchr("chi", suffix[1]);
}

bool
qd_has_source_suffix(const char *path)
{
	static const char *const others[] = {".cc",  ".cpp", ".cxx", ".hh",  ".hpp", ".f",
										 ".for", ".f90", ".f95", ".f03", ".f08"};
	const char *suffix = strrchr(path, '.');

	for (size_t i = 0; suffix && i < QD_LENGTH(others); i++)
		if (strcasecmp(suffix, others[i]) == 0)
			return true;
	return qd_has_c_suffix(path);
}

static bool
is_standard_stream(const char *path)
{
	return strcmp(path, QD_STANDARD_STREAM) == 0;
}

const char *
qd_shown_path(const char *path)
{
	return is_standard_stream(path) ? "<stdin>" : path;
}

/* Reports errno. */
static _Noreturn void
fail_on_file(const char *verb, const char *path)
{
	const char *hint = errno == EISDIR ? "Name a file, or several as in src/*.c." : NULL;
	const char *reason = strerror(errno);

	qd_fail(QD_BAD_ARGUMENT, .message = qd_format("cannot %s \"%s\": %s", verb, path, reason),
			.hint = hint);
}

/* A terminal or a pipe may well be both read and written. */
static void
remember_if_regular(FILE *file)
{
	struct stat status;

	if (fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode))
		qd_push(&files_read, status);
}

bool
qd_was_read(const char *path)
{
	struct stat status;

	if (is_standard_stream(path) || stat(path, &status) != 0)
		return false;
	for (size_t i = 0; i < files_read.count; i++)
		if (files_read.items[i].st_dev == status.st_dev &&
			files_read.items[i].st_ino == status.st_ino)
			return true;
	return false;
}

QdBuffer
qd_read_file(const char *path, size_t limit)
{
	FILE *file = is_standard_stream(path) ? stdin : fopen(path, "rb");
	QdBuffer bytes = {0};

	if (!file)
		fail_on_file("read", path);
	remember_if_regular(file);
	while (!feof(file) && !ferror(file) && bytes.count <= limit)
	{
		qd_reserve(&bytes, bytes.count + READ_SIZE);
		bytes.count += fread(bytes.items + bytes.count, 1, READ_SIZE, file);
	}
	if (ferror(file))
		fail_on_file("read", qd_shown_path(path));
	if (file != stdin)
		fclose(file);
	if (bytes.count > limit)
		qd_fail(QD_LIMIT_EXCEEDED, .message = qd_format("\"%s\" is longer than %zu MB",
														qd_shown_path(path), limit >> 20));
	return bytes;
}

/* How many bytes at the start are text in UTF-8. */
static size_t
length_of_utf8(const QdBuffer *bytes)
{
	const char *at = bytes->items;

	for (const char *end = at + bytes->count; at < end;)
	{
		QdCharacter character = qd_character(at, end);

		if (character.code == QD_BAD_CHARACTER || character.code == 0)
			break;
		at += character.length;
	}
	return (size_t) (at - bytes->items);
}

char *
qd_file_as_text(const char *path, QdBuffer bytes)
{
	size_t valid = length_of_utf8(&bytes);
	QdBuffer utf16 = {0};

	if (valid == bytes.count)
		return qd_string(&bytes);
	if (memchr(bytes.items, 0, bytes.count) && qd_append_decoded(&utf16, bytes.items, bytes.count))
		return qd_string(&utf16);

	/* A code page is not guessed: the same bytes are letters in one, and × and ÷ in another. */
	QdSource *source = qd_new_source(qd_copy_string(bytes.items, valid));

	source->file = qd_shown_path(path);
	qd_fail_at((QdPlace){.source = source, .at = source->text + source->length}, QD_MALFORMED_TEXT,
			   "If it is text in a code page, convert it, as in: iconv -f windows-1251 -t utf-8",
			   "file is not text in UTF-8 or UTF-16");
}

void
qd_write_bytes(const char *path, QdBuffer bytes)
{
	bool is_stream = is_standard_stream(path);
	FILE *file = is_stream ? stdout : fopen(path, "w");

	qd_clear_progress();
	if (!file || (bytes.count > 0 && fwrite(bytes.items, bytes.count, 1, file) != 1) ||
		(is_stream ? fflush(file) : fclose(file)) != 0)
		fail_on_file("write", is_stream ? "<stdout>" : path);
}

void
qd_write_file(const char *path, const char *text)
{
	qd_write_bytes(path, (QdBuffer){.items = (char *) text, .count = strlen(text)});
}

void
qd_write_stdout(const char *text)
{
	qd_write_file(QD_STANDARD_STREAM, text);
}
