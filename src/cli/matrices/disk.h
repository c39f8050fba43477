/* Files of any size: one that is read, one that is written whole or not at all, and temporary ones.
 */
#ifndef QD_DISK_H
#define QD_DISK_H

#include "core/exchange/shelf.h"
#include "core/exchange/stream.h"

/* The file, or standard input. Reading it shows how far it has got. */
QdStream *qd_open_stream(const char *path);

/*
 * The file, or standard output. A regular file is written under another name, which an error or a
 * signal deletes, and gets its own from qd_commit_output. The command has one such file at a time.
 */
QdByteSink qd_open_output(const char *path);
void qd_commit_output(void);

/* From here on, progress shows how much has been written. */
void qd_show_output(void);

/* A budget well within the command's limit on memory, and nameless files in $TMPDIR. */
QdFileWorkspace qd_disk_workspace(size_t max_memory);

/* Shows progress as in "reading a.mtx, 42%". Calling it often is cheap. */
void qd_show_share(const char *verb, const char *name, uint64_t done, uint64_t total);

#endif
