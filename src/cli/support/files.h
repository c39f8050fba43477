/* Reading and writing whole files, with errors that name them. */
#ifndef QD_FILES_H
#define QD_FILES_H

#include "core/base/buffer.h"

/* The name of standard input, or of standard output. */
#define QD_STANDARD_STREAM "-"

bool qd_file_exists(const char *path);
bool qd_is_folder(const char *path);
bool qd_is_same_file(const char *path, const char *other_path);

/* Whether the name is that of a C source or header, or of a preprocessor's output. */
bool qd_has_c_suffix(const char *path);

/* The same for C++ and Fortran too. */
bool qd_has_source_suffix(const char *path);

/* The path as messages show it: "<stdin>" for standard input. */
const char *qd_shown_path(const char *path);

/* Raises an error if the file cannot be read, or is longer than the limit. */
QdBuffer qd_read_file(const char *path, size_t limit);

/* Whether writing to this path would overwrite a file that has been read, under any name. */
bool qd_was_read(const char *path);

/* The bytes of a file in UTF-8 or UTF-16, as UTF-8. Raises an error for anything else. */
char *qd_file_as_text(const char *path, QdBuffer bytes);

void qd_write_bytes(const char *path, QdBuffer bytes);
void qd_write_file(const char *path, const char *text);

/* Writes to standard output. */
void qd_write_stdout(const char *text);

#endif
