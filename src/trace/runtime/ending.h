/* Starts the trace as the program is loaded, and has it written however the program ends. */
#ifndef QD_TRACE_ENDING_H
#define QD_TRACE_ENDING_H

#include "core/trace/layout.h"

/* Instrumented code calls this before the main program ends, and before _exit and exec. */
void qd_foresee_ending(QdTraceEnding ending);

/* Ends the program if a signal came while the trace could not be written. */
void qd_take_deferred_signal(void);

#endif
