/* Places in the user's text, and errors that point at them. */
#ifndef QD_SOURCE_H
#define QD_SOURCE_H

#include "core/base/buffer.h"

/* A whole file, or the content of one flowchart block. The text ends with a zero byte. */
typedef struct QdSource
{
	const char *text;
	size_t length;
	const char *block; /* the block's Id; NULL for a file */
} QdSource;

typedef struct QdPlace
{
	const QdSource *source;
	const char *at;
} QdPlace;

/* Takes over a file's text, and mends in place what no reader should have to know about. */
QdSource *qd_new_source(char *text);

/* Adds the block, or the line and column, to the message, and shows the line with a caret. */
_Noreturn void qd_fail_at(QdPlace place, QdErrorKind kind, const char *hint, const char *format,
						  ...) QD_PRINTF(4, 5);

/* The length of the comment that starts here, as C and lenient JSON write them; or 0. */
size_t qd_comment_length(const char *at);

/* The start of a piece of the user's text, short enough to quote in a message. */
const char *qd_excerpt(const char *text, size_t length);

#endif
