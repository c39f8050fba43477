/* The way back from the tokens that the compiler sees to the text that the user wrote. */
#ifndef QD_WRITTEN_H
#define QD_WRITTEN_H

#include "core/rewrite/words.h"

typedef struct QdWritten
{
	const QdSource *source;
	QdStringSet *spellings;
	QdCTokens tokens;       /* of the source, with macros unexpanded and directives in place */
	int32_t *depths;        /* of each in round brackets; -1 in a directive */
	bool has_thread_state;  /* threadprivate or thread-local variables */
	bool has_orphan_pragma; /* OpenMP that would bind to a parallel region around its function */
} QdWritten;

QdWritten qd_read_written(const QdSource *source);

bool qd_is_spelled(const QdWritten *written, const char *name);

/* Whether the token stands in the source itself, if only as the argument of a macro. */
bool qd_is_spelled_at(const QdWritten *written, const QdCToken *token);

/* Whether the token stands there itself, at that depth, and so is no macro's work or argument. */
bool qd_is_written(const QdWritten *written, const QdCToken *token, int depth);

/* Where the text starts that gave this token, if that text is at that depth. */
const char *qd_start_of(const QdWritten *written, const QdCToken *token, int depth);

/* Likewise for a declaration at file scope, with the comments right above it. */
const char *qd_start_of_paragraph(const QdWritten *written, const QdCToken *token);

/* The text between two tokens that are written, without the blanks and comments at its ends. */
const char *qd_text_between(const QdWritten *written, const QdCToken *before,
							const QdCToken *after);

bool qd_has_directive(const QdWritten *written, const char *start, const char *end);

typedef enum QdPrefix
{
	QD_NO_PREFIX,
	QD_OTHER_PREFIX, /* a pragma that may be about the statement, or a macro that may hold one */
	QD_OPENMP_PREFIX
} QdPrefix;

/* What stands in front of the statement that starts with this token. */
QdPrefix qd_prefix_of(const QdWritten *written, const QdCToken *first);

#endif
