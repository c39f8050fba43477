#include "core/exchange/lines.h"

#include "core/base/unicode.h"

#define CHUNK_BYTES ((size_t) 256 << 10)

/* A title, a header and some data. */
#define LINES_AHEAD 6

/* A place in a source that consists of one line. */
static QdPlace
place_in(const QdLines *lines, QdSpan line, size_t number, const char *at)
{
	while (line.end > line.at && line.end[-1] == '\r')
		line.end--;

	size_t length = (size_t) (line.end - line.at);
	QdSource *source =
		qd_copy_source(&(QdSource){.text = qd_copy_string(line.at, length), .length = length});

	qd_start_line_map(source);
	qd_mark_line((QdPlace){source, source->text}, lines->stream->name, number);
	return (QdPlace){source, source->text + (QD_MIN(at, line.end) - line.at)};
}

QdPlace
qd_place_in_line(const QdLines *lines, const char *at)
{
	return place_in(lines, lines->line, lines->number, at);
}

QdPlace
qd_place_of_line(const QdLines *lines, size_t number)
{
	const char *empty = "";

	return place_in(lines, (QdSpan){empty, empty}, number, empty);
}

/* Reports that what follows this many bytes of the window is not text. */
static _Noreturn void
fail_as_binary(const QdLines *lines, size_t length)
{
	QdSpan line = {lines->window.items + lines->next, lines->window.items + length};
	size_t number = lines->number + 1;

	for (const char *feed; (feed = memchr(line.at, '\n', (size_t) (line.end - line.at))); number++)
		line.at = feed + 1;
	qd_fail_at(place_in(lines, line, number, line.end), QD_MALFORMED_TEXT,
			   "The formats are Matrix Market, CSV and NumPy's .npy.",
			   "file is not text in UTF-8 or UTF-16");
}

/* Appends a chunk of UTF-16 to the window. A character that the chunk cuts waits for the next. */
static void
read_utf16(QdLines *lines)
{
	QdBuffer *units = &lines->units;

	qd_reserve(units, units->count + CHUNK_BYTES);

	size_t got = qd_read_stream(lines->stream, units->items + units->count, CHUNK_BYTES);

	units->count += got;
	lines->is_drained = got < CHUNK_BYTES;

	size_t used = qd_append_utf16(&lines->window, units->items, units->count, lines->is_big_endian);

	if (units->count - used > (lines->is_drained ? 0 : 2))
		fail_as_binary(lines, lines->window.count);
	memmove(units->items, units->items + used, units->count -= used);
}

/* Appends a chunk as it is. Bytes that are not UTF-8 do no harm in a comment or a header. */
static void
read_bytes(QdLines *lines)
{
	QdBuffer *window = &lines->window;
	char *chunk = window->items + window->count;
	size_t got = qd_read_stream(lines->stream, chunk, CHUNK_BYTES);
	const char *zero = memchr(chunk, 0, got);

	if (zero)
		fail_as_binary(lines, (size_t) (zero - window->items));
	window->count += got;
	lines->is_drained = got < CHUNK_BYTES;
}

/* A carriage return that ends a line on its own becomes a line feed, as in qd_new_source. */
static void
settle_line_ends(QdLines *lines)
{
	char *text = qd_string(&lines->window);
	size_t count = lines->window.count;
	size_t end = lines->is_drained ? count : QD_MAX(count, lines->settled + 2) - 2;

	for (char *at = text + lines->settled; (at = memchr(at, '\r', (size_t) (text + end - at)));
		 at++)
		if (at[1] != '\n' && (at[1] != '\r' || at[2] != '\n'))
			*at = '\n';
	lines->settled = end;
}

/* Drops the lines that were taken, and reads on. */
static void
refill(QdLines *lines)
{
	QdBuffer *window = &lines->window;

	qd_reserve(window, window->count - lines->next + CHUNK_BYTES + 1);
	if (lines->next > 0)
		memmove(window->items, window->items + lines->next, window->count -= lines->next);
	lines->settled -= lines->next;
	lines->next = 0;
	if (lines->is_utf16)
		read_utf16(lines);
	else
		read_bytes(lines);
	settle_line_ends(lines);
}

QdLines
qd_open_lines(QdStream *stream)
{
	QdLines lines = {.stream = stream};

	if (qd_peek_stream(stream, 2))
	{
		const char *start = stream->peeked.items;

		/* Without a byte-order mark, the first character is taken to be ASCII. */
		lines.is_big_endian = qd_stream_starts_with(stream, "\xFE\xFF") || (!start[0] && start[1]);
		lines.is_utf16 = lines.is_big_endian || qd_stream_starts_with(stream, "\xFF\xFE") ||
						 (start[0] && !start[1]);
	}
	refill(&lines);
	if (strncmp(lines.window.items, "\xEF\xBB\xBF", 3) == 0)
		lines.next = 3;
	return lines;
}

bool
qd_next_line(QdLines *lines)
{
	const char *feed;
	size_t searched = 0;

	if (lines->is_last)
		return false;
	while (!(feed = memchr(lines->window.items + lines->next + searched, '\n',
						   lines->settled - lines->next - searched)) &&
		   !lines->is_drained)
	{
		searched = lines->settled - lines->next;
		refill(lines);
	}
	lines->is_last = !feed;
	lines->line = (QdSpan){lines->window.items + lines->next,
						   feed ? feed : lines->window.items + lines->settled};
	lines->next = (size_t) (lines->line.end - lines->window.items) + !lines->is_last;
	qd_tick(++lines->number);
	return true;
}

QdSpan
qd_text_ahead(QdLines *lines)
{
	size_t searched = 0;
	int feeds = 0;

	for (;; refill(lines))
	{
		QdSpan text = {lines->window.items + lines->next, lines->window.items + lines->settled};

		for (const char *at = text.at + searched; at < text.end && feeds < LINES_AHEAD; at++)
			feeds += *at == '\n';
		if (lines->is_drained)
			return text;
		searched = (size_t) (text.end - text.at);
		if (feeds < LINES_AHEAD)
			continue;
		while (text.end[-1] != '\n')
			text.end--;
		return text;
	}
}

const char *
qd_quotable(QdSpan text)
{
	while (text.end > text.at && text.end[-1] == '\r')
		text.end--;
	return qd_printable(qd_excerpt(text.at, (size_t) (text.end - text.at)));
}
