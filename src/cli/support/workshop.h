/* A private temporary folder, and programs that run on its files. No shell reads any name. */
#ifndef QD_WORKSHOP_H
#define QD_WORKSHOP_H

#include "core/program/preprocessor/bundle.h"

/* TMPDIR as an absolute path, or /tmp. */
const char *qd_temporary_folder(void);

/* Makes the folder. It goes when the command ends, also by Ctrl-C. */
const char *qd_open_workshop(void);

/* Removes it at once. */
void qd_close_workshop(void);

/* The path of a file in it. */
const char *qd_workshop_file(const char *name);

/* Adds the words of an environment variable, or of the default if that is unset or empty. */
void qd_add_words_of(QdCStrings *arguments, const char *variable, const char *fallback);

/* Runs a program with no input. Returns NULL, or how it failed. All it prints goes to the log. */
const char *qd_run_program(QdCStrings arguments, const char *log);

#endif
