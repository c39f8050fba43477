#include "cli/matrices/gzip.h"

#define ZLIB_CONST
#include <zlib.h>

#define MAGIC "\x1F\x8B"
#define CHUNK_BYTES ((size_t) 128 << 10)

/* The largest window, inside gzip's header and trailer. */
#define GZIP_WINDOW (MAX_WBITS + 16)

typedef struct Gzip
{
	z_stream zlib;
	QdStream *source;
	QdByteSink target;
	bool is_between_members;
	unsigned char chunk[CHUNK_BYTES];
} Gzip;

/* zlib takes the host's memory, which is counted, and freed after an error. */
static void *
allocate(void *context, unsigned count, unsigned size)
{
	(void) context;
	return qd_try_alloc((size_t) count * size);
}

static void
release(void *context, void *block)
{
	(void) context;
	qd_free(block);
}

static Gzip *
new_gzip(void)
{
	Gzip *gzip = QD_ZEROED(Gzip, 1);

	gzip->zlib = (z_stream){.zalloc = allocate, .zfree = release};
	return gzip;
}

/* Raises an error if zlib could not start. */
static void
require_started(int status)
{
	if (status != Z_OK)
		qd_fail(QD_LIMIT_EXCEEDED, .message = qd_format("cannot start zlib: %s", zError(status)));
}

/* Unpacks some bytes. A file may be several members end to end, and be padded with zeros. */
static size_t
unpack(void *context, char *bytes, size_t most)
{
	Gzip *gzip = context;
	z_stream *zlib = &gzip->zlib;

	zlib->next_out = (Bytef *) bytes;
	zlib->avail_out = (uInt) QD_MIN(most, UINT_MAX);
	while (zlib->next_out == (Bytef *) bytes)
	{
		if (zlib->avail_in == 0)
		{
			zlib->next_in = gzip->chunk;
			zlib->avail_in = (uInt) qd_read_stream(gzip->source, gzip->chunk, CHUNK_BYTES);
		}
		if (zlib->avail_in == 0 && gzip->is_between_members)
			break;
		if (gzip->is_between_members && *zlib->next_in == 0)
		{
			zlib->next_in++;
			zlib->avail_in--;
			continue;
		}

		int status = inflate(zlib, Z_NO_FLUSH);

		gzip->is_between_members = status == Z_STREAM_END;
		if (gzip->is_between_members)
			inflateReset(zlib);
		else if (status != Z_OK)
			qd_fail_at_byte(
				gzip->source, gzip->source->position - zlib->avail_in,
				"Download or compress it again.", "compressed data %s",
				status == Z_BUF_ERROR
					? "ends early"
					: qd_format("is damaged: %s", zlib->msg ? zlib->msg : zError(status)));
	}
	return (size_t) ((char *) zlib->next_out - bytes);
}

QdStream *
qd_unpacked(QdStream *stream)
{
	if (!qd_stream_starts_with(stream, MAGIC))
		return stream;

	Gzip *gzip = new_gzip();
	QdStream *unpacked = QD_NEW(QdStream, 1);

	gzip->source = stream;
	require_started(inflateInit2(&gzip->zlib, GZIP_WINDOW));
	*unpacked = (QdStream){.read = unpack, .context = gzip, .name = stream->name};
	return unpacked;
}

/* Runs the packer until it wants more input, or has finished. */
static void
run_packer(Gzip *gzip, int flush)
{
	do
	{
		gzip->zlib.next_out = gzip->chunk;
		gzip->zlib.avail_out = CHUNK_BYTES;
		deflate(&gzip->zlib, flush);
		gzip->target.write(gzip->target.context, (const char *) gzip->chunk,
						   CHUNK_BYTES - gzip->zlib.avail_out);
	} while (gzip->zlib.avail_out == 0);
}

/* A length is at most a row's, which zlib's counter holds. */
static void
pack(void *context, const char *bytes, size_t length)
{
	Gzip *gzip = context;

	gzip->zlib.next_in = (const Bytef *) bytes;
	gzip->zlib.avail_in = (uInt) length;
	run_packer(gzip, Z_NO_FLUSH);
}

QdByteSink
qd_start_packing(QdByteSink packed)
{
	Gzip *gzip = new_gzip();

	/* Digits have few repeats, so a longer search for them gains little. */
	gzip->target = packed;
	require_started(
		deflateInit2(&gzip->zlib, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW, 8, Z_DEFAULT_STRATEGY));
	return (QdByteSink){.write = pack, .context = gzip};
}

void
qd_finish_packing(QdByteSink sink)
{
	Gzip *gzip = sink.context;

	run_packer(gzip, Z_FINISH);
	deflateEnd(&gzip->zlib);
}
