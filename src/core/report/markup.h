/* Users' text inside SVG and HTML. */
#ifndef QD_MARKUP_H
#define QD_MARKUP_H

#include "core/base/buffer.h"

/* Safe between tags. What XML does not allow becomes U+FFFD. */
void qd_append_markup(QdBuffer *markup, const char *text);

/* The same, as a new string. */
const char *qd_escaped(const char *text);

/* The same document with character references, for an encoding that may lack a character. */
QdBuffer qd_markup_in_ascii(const QdBuffer *markup);

#endif
