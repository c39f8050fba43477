/* The regular files of a tar archive, in the forms of POSIX, GNU and pax. Nothing is extracted. */
#ifndef QD_TAR_H
#define QD_TAR_H

#include "core/exchange/shelf.h"
#include "core/exchange/stream.h"

/* It starts out zeroed, but for the archive. */
typedef struct QdTar
{
	QdStream *archive;
	const char *path; /* of the member at hand */
	QdStream member;
	uint64_t member_end; /* in the archive */
} QdTar;

bool qd_is_tar(QdStream *stream);

/* Goes to the next regular file, and tells whether there is one. */
bool qd_next_member(QdTar *tar);

/* Writes an archive of one file, whose path has at most 100 bytes. */
void qd_write_tar(QdByteSink sink, const char *path, const QdShelf *content);

#endif
