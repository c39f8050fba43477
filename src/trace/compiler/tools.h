/* Runs the real compilers, and keeps what passes between them in a folder that goes at the end. */
#ifndef QD_COMPILER_TOOLS_H
#define QD_COMPILER_TOOLS_H

#include "trace/compiler/command.h"

#define QD_CLANG "clang-19"
#define QD_CLANG_CXX "clang++-19"
#define QD_FLANG "flang-new-19"

#define QD_ADD_WORDS(words, ...)                                                                   \
	qd_add_words(words, (const char *[]){__VA_ARGS__},                                             \
				 sizeof((const char *[]){__VA_ARGS__}) / sizeof(const char *))

void qd_add_words(QdCommandWords *words, const char *const *more, size_t count);

/* Runs a command, and leaves out the lines of its errors that start with "noise" if that is given.
 */
bool qd_run_tool(QdCommandWords *command, const char *noise);

/* Runs the function in a process of its own, and tells whether that ended well. */
bool qd_run_apart(void (*work)(const void *context), const void *context);

/* A new path in that folder, which ends with this name. */
const char *qd_scratch_path(const char *name);

/* A file that is installed beside this program. */
const char *qd_installed_path(const char *name);

#endif
