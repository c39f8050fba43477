#include "core/exchange/stream.h"

#include <inttypes.h>
#include <strings.h>

typedef struct Remainder
{
	const char *bytes;
	size_t length;
} Remainder;

static size_t
read_memory(void *context, char *bytes, size_t most)
{
	Remainder *rest = context;
	size_t length = QD_MIN(most, rest->length);

	memcpy(bytes, rest->bytes, length);
	*rest = (Remainder){.bytes = rest->bytes + length, .length = rest->length - length};
	return length;
}

QdStream
qd_memory_stream(const char *bytes, size_t length, const char *name)
{
	Remainder *rest = QD_NEW(Remainder, 1);

	*rest = (Remainder){.bytes = bytes, .length = length};
	return (QdStream){.read = read_memory, .context = rest, .name = name};
}

/* Reads past what was peeked, until it has the length or the stream ends. */
static size_t
read_fully(QdStream *stream, char *bytes, size_t length)
{
	size_t done = 0;

	for (size_t got = 1; done < length && got > 0; done += got)
	{
		qd_poll();
		got = stream->read(stream->context, bytes + done, length - done);
	}
	return done;
}

size_t
qd_read_stream(QdStream *stream, void *bytes, size_t length)
{
	QdBuffer *peeked = &stream->peeked;
	size_t done = QD_MIN(length, peeked->count);

	if (done > 0)
	{
		memcpy(bytes, peeked->items, done);
		memmove(peeked->items, peeked->items + done, peeked->count -= done);
	}
	done += read_fully(stream, (char *) bytes + done, length - done);
	stream->position += done;
	return done;
}

bool
qd_peek_stream(QdStream *stream, size_t length)
{
	QdBuffer *peeked = &stream->peeked;

	qd_reserve(peeked, length);
	if (peeked->count < length)
		peeked->count += read_fully(stream, peeked->items + peeked->count, length - peeked->count);
	return peeked->count >= length;
}

bool
qd_stream_starts_with(QdStream *stream, const char *magic)
{
	return qd_peek_stream(stream, strlen(magic)) &&
		   memcmp(stream->peeked.items, magic, strlen(magic)) == 0;
}

void
qd_fail_at_byte(const QdStream *stream, uint64_t position, const char *hint, const char *format,
				...)
{
	va_list arguments;

	va_start(arguments, format);
	const char *message = qd_format_list(format, arguments);
	va_end(arguments);

	qd_fail(QD_MALFORMED_BINARY,
			qd_format("%s: byte %" PRIu64 ": %s", stream->name, position, message), .hint = hint);
}

bool
qd_has_suffix(const char *name, const char *suffix)
{
	return strlen(name) >= strlen(suffix) &&
		   strcasecmp(name + strlen(name) - strlen(suffix), suffix) == 0;
}
