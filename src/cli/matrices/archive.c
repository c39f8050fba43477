#include "cli/matrices/archive.h"

#include "cli/matrices/disk.h"
#include "cli/matrices/gzip.h"
#include "cli/matrices/tar.h"

#define MAX_LISTED 8

/* The matrices of an archive that were passed over. */
typedef struct Others
{
	size_t count;
	QdBuffer list;
	QdShelf first; /* its bytes, in case it proves to be the only one */
	const char *first_name;
} Others;

/* A shelf as a stream. */
typedef struct Replay
{
	const QdShelf *shelf;
	uint64_t position;
} Replay;

static const char *
base_name(const char *path)
{
	return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

/* By its name. macOS adds a "._" file beside each. */
static bool
looks_like_matrix(const char *path)
{
	static const char *const suffixes[] = {".mtx", ".mtx.gz", ".mm", ".npy", ".csv", ".tsv"};

	for (size_t i = 0; i < QD_LENGTH(suffixes); i++)
		if (qd_has_suffix(path, suffixes[i]))
			return base_name(path)[0] != '.';
	return false;
}

/* Whether the path is the one asked for, or ends in it; or by default is NAME/NAME.mtx. */
static bool
is_wanted(const char *path, const char *member)
{
	const char *base = base_name(path);
	size_t stem = strlen(base) - strlen(".mtx");

	if (member)
		return strcmp(path, member) == 0 || qd_has_suffix(path, qd_format("/%s", member));
	return qd_has_suffix(base, ".mtx") && (size_t) (base - path) > stem &&
		   strncmp(base - 1 - stem, base, stem) == 0 &&
		   (base - 1 - stem == path || base[-2 - (ptrdiff_t) stem] == '/');
}

/* Reads to the end, and puts the bytes on the shelf if there is one. */
static void
drain(QdStream *stream, QdShelf *shelf)
{
	char bytes[1 << 15];

	for (size_t got; (got = qd_read_stream(stream, bytes, sizeof(bytes))) > 0;)
		if (shelf)
			qd_shelve(shelf, bytes, got);
}

static size_t
replay_shelf(void *context, char *bytes, size_t most)
{
	Replay *replay = context;
	size_t length = QD_MIN(most, replay->shelf->size - replay->position);

	qd_read_shelf(replay->shelf, replay->position, bytes, length);
	replay->position += length;
	return length;
}

/* Notes a matrix that is not wanted. An archive cannot be rewound, so the first may be kept. */
static void
pass_over(QdTar *tar, Others *others, bool may_be_needed)
{
	if (++others->count <= MAX_LISTED)
		qd_append_format(&others->list, "%s%s", others->count > 1 ? ", " : "", tar->path);
	else if (others->count == MAX_LISTED + 1)
		qd_append(&others->list, " and more");
	if (others->count == 1 && may_be_needed)
	{
		others->first_name = tar->member.name;
		drain(&tar->member, &others->first);
	}
}

/* Reads the archive's one matrix, and says which others it holds. */
static void
read_archive(QdStream *archive, const char *member, QdReading *reading)
{
	QdTar tar = {.archive = archive};
	Others others = {.first.workspace = reading->workspace};
	const char *read_path = NULL;

	while (qd_next_member(&tar))
		if (!read_path && is_wanted(tar.path, member))
		{
			qd_free_shelf(&others.first);
			qd_read_matrix(qd_unpacked(&tar.member), reading);
			read_path = tar.path;
		}
		else if (read_path && strcmp(tar.path, read_path) == 0)
			qd_fail(QD_UNSUPPORTED,
					qd_format("\"%s\" holds several versions of \"%s\"", archive->name, read_path),
					.hint = "Unpack it with tar, which keeps the last.");
		else if (looks_like_matrix(tar.path))
			pass_over(&tar, &others, !read_path && !member);
	drain(archive, NULL);

	if (read_path && others.count > 0 && !member)
		qd_note(reading, "Import one of those with --member.", "the archive also holds %s",
				qd_string(&others.list));
	if (read_path)
		return;
	if (member || others.count != 1)
		qd_fail(QD_BAD_ARGUMENT,
				member ? qd_format("\"%s\" has no member \"%s\"", archive->name, member)
				: others.count > 0
					? qd_format("\"%s\" holds several matrices", archive->name)
					: qd_format("\"%s\" holds no .mtx, .npy or .csv file", archive->name),
				.hint = others.count > 0
							? qd_format("Choose with --member, from %s.", qd_string(&others.list))
							: "From the SuiteSparse collection, take the Matrix Market download.");
	qd_read_matrix(qd_unpacked(&(QdStream){.read = replay_shelf,
										   .context = &(Replay){.shelf = &others.first},
										   .name = others.first_name}),
				   reading);
}

void
qd_read_matrix_file(const char *path, const char *member, QdReading *reading)
{
	/* A browser may have compressed a download once more. */
	QdStream *stream = qd_unpacked(qd_unpacked(qd_open_stream(path)));

	if (qd_is_tar(stream))
		read_archive(stream, member, reading);
	else if (member)
		qd_fail(QD_BAD_ARGUMENT, qd_format("\"%s\" is no tar archive", stream->name),
				.hint = "Leave --member out.");
	else
		qd_read_matrix(stream, reading);
}
