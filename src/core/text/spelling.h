/* How names and leaves are written, so that the lexer reads them back. */
#ifndef QD_SPELLING_H
#define QD_SPELLING_H

#include "core/base/buffer.h"
#include "core/graph/graph.h"

typedef enum QdDialect
{
	QD_NATIVE,
	QD_QSYSTEM /* has no calls, so an array may bear a function's name unquoted */
} QdDialect;

/* Appends a name as users see it, such as p(2).x or "two words"(1). */
void qd_append_name(QdBuffer *buffer, const QdName *name, QdDialect dialect);

/* Appends an input's name, a number, a truth value or a quoted text. */
void qd_append_leaf(QdBuffer *buffer, const QdGraph *graph, QdRef leaf, QdDialect dialect);

/* For messages: the name as native text has it. */
char *qd_format_name(const QdName *name);

/* Many short strings end to end, for writers that spell each leaf once and use it often. */
typedef struct QdSpellings
{
	QdBuffer text;
	QD_VECTOR(size_t) ends;
} QdSpellings;

/* Ends the string that was appended to the text since the last call. */
void qd_end_spelling(QdSpellings *spellings);

/* The length of string i. */
static inline size_t
qd_spelling_length(const QdSpellings *spellings, size_t i)
{
	return spellings->ends.items[i] - (i > 0 ? spellings->ends.items[i - 1] : 0);
}

/* Appends string i. */
static inline void
qd_append_spelling(QdBuffer *buffer, const QdSpellings *spellings, size_t i)
{
	size_t length = qd_spelling_length(spellings, i);

	qd_append_bytes(buffer, spellings->text.items + spellings->ends.items[i] - length, length);
}

#endif
