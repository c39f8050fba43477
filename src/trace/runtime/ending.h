/* Starts the trace as the program is loaded, and has it written however the program ends. */
#ifndef QD_TRACE_ENDING_H
#define QD_TRACE_ENDING_H

#include "core/trace/layout.h"

/* Instrumented code calls this before the main program ends, and before _exit and exec. */
void qd_foresee_ending(QdTraceEnding ending);

/* Around a change that a signal handler must not see half done. They do not nest. */
void qd_hold_signals(void);
void qd_release_signals(void);

#endif
