/*
 * The traces of all the processes that one command ran. "qdet trace --keep" writes them as one
 * file: a header with what only the command knew, and then each process's file as it was written.
 */
#ifndef QD_TRACED_RUN_H
#define QD_TRACED_RUN_H

#include "core/base/buffer.h"
#include "core/trace/trace.h"

#define QD_NO_EXIT_STATUS (-1)

typedef struct QdTracedRun
{
	const char *command; /* NULL if it is not known */
	const char *region;  /* NULL for the whole program */
	int exit_status;     /* as a shell gives it, so 128 and up for a signal */
	QD_VECTOR(QdTrace) traces;
} QdTracedRun;

/* The header for a run, whose traces take this many bytes. */
QdBuffer qd_run_header(const QdTracedRun *run, size_t trace_bytes);

/* Adds a kept file's traces to the run, or the one that a process wrote. */
void qd_read_run(QdTracedRun *run, const char *bytes, size_t length);

#endif
