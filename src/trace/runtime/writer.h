/* Writes the trace's file, as core/trace/layout.h defines it, in a way that a signal handler may.
 */
#ifndef QD_TRACE_WRITER_H
#define QD_TRACE_WRITER_H

#include "core/trace/layout.h"

/* Writes the file that says that this process has begun. */
void qd_start_trace_file(const char *folder);

/* In the child of a fork, which has a file only once it has computed something. */
void qd_start_child_trace(void);

/* Says why nothing can be measured. */
void qd_write_failure(const char *reason);

/* All that was measured so far. The program may go on, as after an exec that fails. */
void qd_write_trace(QdTraceEnding ending, int signal_number);

#endif
