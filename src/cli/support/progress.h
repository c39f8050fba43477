/* A line on the terminal that tells what long work is doing, and what happens at Ctrl-C. */
#ifndef QD_PROGRESS_H
#define QD_PROGRESS_H

#include "core/base/buffer.h"

/* From here on, qd_poll keeps the line fresh if standard error is a terminal. */
void qd_start_progress(void);

/* Names the work that begins now, as in "building solve". */
void qd_set_activity(const char *format, ...) QD_PRINTF(1, 2);

/* Takes the line away. Call it before writing anything else. */
void qd_clear_progress(void);

/* What a signal must do before it ends the command, or NULL. It runs in the signal's handler. */
void qd_on_interrupt(void (*last_act)(void));

#endif
