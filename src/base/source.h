/* Places in the user's text, and errors that point at them. */
#ifndef QD_SOURCE_H
#define QD_SOURCE_H

#include "base/buffer.h"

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

/* Adds the block, or the line and column, to the message, and shows the line with a caret. */
_Noreturn void qd_fail_at(QdPlace place, QdErrorKind kind, const char *hint, const char *format,
						  ...) QD_PRINTF(4, 5);

/* The start of a piece of the user's text, short enough to quote in a message. */
const char *qd_excerpt(const char *text, size_t length);

#endif
