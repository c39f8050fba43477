/* Pieces of the user's C as it is written, before macros expand. */
#ifndef QD_WORDS_H
#define QD_WORDS_H

#include "core/program/preprocessor/token.h"

typedef QD_VECTOR(const char *) QdWords;

bool qd_has_word(const QdWords *words, const char *word);

/* Either may be NULL, and is then left out with the separator. */
const char *qd_join(const char *first, const char *separator, const char *second);

/* The tokens of a piece, and then a QD_C_END. Only their text, kind and place are of use. */
QdCTokens qd_lex_piece(const char *text);

/* A pattern is one or more tokens. It does not match a field, nor inside a comment or a string. */
bool qd_mentions(const char *text, const char *pattern);
const char *qd_substitute(const char *text, const char *pattern, const char *replacement);

/* The comments in a piece, one under the other; or NULL. */
const char *qd_comments_in(const char *start, const char *end);

/* The blanks that start the line with this place in it. */
const char *qd_indent_at(const char *text, const char *at);

/* In brackets, unless it can stand as the operand of a cast. */
const char *qd_as_operand(const char *text);

#endif
