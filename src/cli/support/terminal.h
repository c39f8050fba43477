/* Text for a terminal: wrapped lines and bold type. */
#ifndef QD_TERMINAL_H
#define QD_TERMINAL_H

#include "core/base/unicode.h"

/* Whether it is a terminal that knows escape sequences. */
bool qd_is_terminal(int descriptor);

/* The columns to fill: 80, unless a terminal says otherwise. */
int qd_terminal_width(int descriptor);

/* The text in bold on a terminal, and as it is elsewhere or under NO_COLOR. */
const char *qd_bold(int descriptor, const char *text);

/* The text, or its start and "..." in that many columns. */
const char *qd_cut_to_width(const char *text, int width);

/* Appends printable lines that break at spaces. The first goes on from the column "indent". */
void qd_append_wrapped(QdBuffer *lines, const char *text, int indent, int width);

#endif
