/* A stream as lines of UTF-8, whether it is in that or in UTF-16, and whatever ends its lines. */
#ifndef QD_LINES_H
#define QD_LINES_H

#include "core/base/source.h"
#include "core/exchange/stream.h"

typedef struct QdSpan
{
	const char *at;
	const char *end;
} QdSpan;

typedef struct QdLines
{
	QdSpan line;   /* without its line feed, but perhaps with a carriage return */
	size_t number; /* of that line, from 1 */

	QdStream *stream;
	bool is_utf16;
	bool is_big_endian;
	bool is_drained; /* the window holds all that is left */
	bool is_last;    /* the line is the one that no line feed ends, which may be empty */
	QdBuffer window;
	size_t next;    /* in the window, where the next line starts */
	size_t settled; /* in the window, the end of what has its line ends mended */
	QdBuffer units; /* of UTF-16, not yet converted */
} QdLines;

/* Starts before the first line. */
QdLines qd_open_lines(QdStream *stream);

/* Goes to the next line, which ends the life of the one before. At the end, it stays on the last.
 */
bool qd_next_line(QdLines *lines);

/* Before the first line is taken: the text's start, with at least a few whole lines. */
QdSpan qd_text_ahead(QdLines *lines);

/* A position in the line, for an error. */
QdPlace qd_place_in_line(const QdLines *lines, const char *at);

/* The start of a line that has gone, whose text an error then cannot show. */
QdPlace qd_place_of_line(const QdLines *lines, size_t number);

/* The start of some text, fit to quote in a message whatever its bytes are. */
const char *qd_quotable(QdSpan text);

#endif
