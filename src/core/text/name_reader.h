/* Reads the name of an input or an output, such as A(1,2) or p(2).x, in either text form. */
#ifndef QD_NAME_READER_H
#define QD_NAME_READER_H

#include "core/text/lexer.h"

/* Consumes the name that starts at the current token. Its base is put in the room given. */
QdName qd_read_name(QdLexer *lexer, char base[QD_MAX_NAME_LENGTH + 1]);

/* Whether the current token is followed by brackets that hold nothing but indices. */
bool qd_indices_follow(const QdLexer *lexer);

#endif
