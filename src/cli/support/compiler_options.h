/* The options that come along with a compiler's command line, and that qdet does not follow. */
#ifndef QD_COMPILER_OPTIONS_H
#define QD_COMPILER_OPTIONS_H

#include <stdbool.h>

/* Whether the word is one of them. Remarks on one that would change what the program means. */
bool qd_ignore_compiler_option(const char *word);

#endif
