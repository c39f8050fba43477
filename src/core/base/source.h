/* Places in the user's text, and errors that point at them. */
#ifndef QD_SOURCE_H
#define QD_SOURCE_H

#include "core/base/buffer.h"

typedef struct QdLineMap QdLineMap;

/* A whole file, or the content of one flowchart block. The text ends with a zero byte. */
typedef struct QdSource
{
	const char *text;
	size_t length;
	const char *block; /* the block's Id; NULL for a file */
	const char *file;  /* its name, if the host knows one; a line marker overrides it */
	QdLineMap *line_map;
} QdSource;

typedef struct QdPlace
{
	const QdSource *source;
	const char *at;
} QdPlace;

/* Takes over a file's text, and mends in place what no reader should have to know about. */
QdSource *qd_new_source(char *text);

/* The same text with a line map of its own, for a pool that will be freed before the source is. */
QdSource *qd_copy_source(const QdSource *source);

/*
 * The C preprocessor maps the lines of a source from qd_new_source. It calls the first function,
 * and then the second for each line marker in turn: the line that starts at this place has that
 * number in that file. The map is in the memory of the call that started it.
 */
void qd_start_line_map(const QdSource *source);
void qd_mark_line(QdPlace line_start, const char *file, size_t line);

/* Quick, and obeys line markers, once the source is preprocessed. Otherwise it counts lines. */
QdLocation qd_location_of(QdPlace place);

/* "at line 3, column 8", "at solver.c:3:8" or "in block 4". */
const char *qd_describe_place(QdPlace place);

/* As a compiler writes it: "solver.c:3:8" or "chart.json: block 4". Its own file comes first. */
const char *qd_location_in(const char *file, QdLocation location);

/* Two lines: the text around the place, and a caret under it. */
const char *qd_caret_lines(QdPlace place);

/* Adds the block, or the line and column, to the message, and shows the line with a caret. */
_Noreturn void qd_fail_at(QdPlace place, QdErrorKind kind, const char *hint, const char *format,
						  ...) QD_PRINTF(4, 5);

/* The length of the comment that starts here, as C and lenient JSON write them; or 0. */
size_t qd_comment_length(const char *at);

/* The start of a piece of the user's text, short enough to quote in a message. */
const char *qd_excerpt(const char *text, size_t length);

#endif
