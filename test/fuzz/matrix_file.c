/* What "qdet import" reads: any format, perhaps in gzip and tar. */
#include "fuzz/fuzz.h"

#include "cli/matrices/gzip.h"
#include "cli/matrices/tar.h"
#include "unit/matrices.h"

#define MAX_BYTES 65536

/* A file must give the same matrix in a few bytes of workspace, and come back from .npy. */
static void
read_twice(QdStream *stream)
{
	char *bytes = QD_NEW(char, MAX_BYTES);
	size_t length = qd_read_stream(stream, bytes, MAX_BYTES);
	QdMatrix matrix = read_file(bytes, length, QD_IN_MEMORY.budget);
	const char *text = market_text(matrix);

	assert(strcmp(market_text(read_file(bytes, length, 200)), text) == 0);
	if (matrix.sparse)
		return;

	QdBuffer npy = file_of(matrix, QD_NPY, 200);

	assert(strcmp(market_text(read_file(npy.items, npy.count, 200)), text) == 0);
}

void
fuzz_one(const char *bytes, size_t length)
{
	QdStream file = qd_memory_stream(bytes, length, "file");
	QdTar tar = {.archive = qd_unpacked(&file)};

	if (!qd_is_tar(tar.archive))
		read_twice(tar.archive);
	else
		while (qd_next_member(&tar))
			read_twice(&tar.member);
}
