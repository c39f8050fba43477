/* Bytes that can be read only once, from a file, a pipe or a decompressor; and bytes that go out.
 */
#ifndef QD_STREAM_H
#define QD_STREAM_H

#include "core/base/buffer.h"

typedef struct QdStream
{
	/* Gives at least one byte, or none at the end. Raises an error if it cannot read. */
	size_t (*read)(void *context, char *bytes, size_t most);
	void *context;
	const char *name; /* for messages; may be NULL for a text */

	uint64_t position; /* the bytes taken so far */
	QdBuffer peeked;   /* read, but not yet taken */
} QdStream;

typedef struct QdByteSink
{
	void (*write)(void *context, const char *bytes, size_t length);
	void *context;
} QdByteSink;

/* The bytes must last as long as the stream. */
QdStream qd_memory_stream(const char *bytes, size_t length, const char *name);

/* Takes so many bytes, and returns how many there were: fewer only at the end. */
size_t qd_read_stream(QdStream *stream, void *bytes, size_t length);

/* Makes stream->peeked hold the next bytes, and tells whether there are as many as this. */
bool qd_peek_stream(QdStream *stream, size_t length);

bool qd_stream_starts_with(QdStream *stream, const char *magic);

/* An error in a file that has no lines. Bytes count from 0. */
_Noreturn void qd_fail_at_byte(const QdStream *stream, uint64_t position, const char *hint,
							   const char *format, ...) QD_PRINTF(4, 5);

/* Whether a file's name ends so, in any case. */
bool qd_has_suffix(const char *name, const char *suffix);

#endif
