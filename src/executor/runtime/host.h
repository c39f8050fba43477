/* The executor as the core's host: how work is stopped, and what it may allocate. */
#ifndef QD_EXECUTOR_HOST_H
#define QD_EXECUTOR_HOST_H

#include "core/base/buffer.h"

typedef enum QdOutcome
{
	QD_SUCCEEDED,
	QD_FAILED,  /* the job is at fault, and would fail again */
	QD_STOPPED, /* it was cancelled or taken over, or the executor is leaving */
	QD_LOST     /* the connection or the server failed, so another attempt may succeed */
} QdOutcome;

/* Has no pointers, since it outlives the job's memory and travels between ranks. */
typedef struct QdFailure
{
	QdOutcome outcome;
	char message[2048];
} QdFailure;

/* Runs the work, and returns false with the cause if that raised an error. */
bool qd_protected_call(void (*work)(void *), void *context, QdFailure *failure);

/* Ends the innermost attempt. Only the main thread may, and not inside a parallel region. */
_Noreturn void qd_throw(const QdFailure *failure);
_Noreturn void qd_abort_job(QdOutcome outcome, const char *message);

/* From any thread: makes qd_poll end the attempt at hand, until the request is withdrawn. */
void qd_request_stop(bool requested);
bool qd_stop_requested(void);
const char *qd_stop_reason(void);

/* Has qd_poll call this first, to look for such a request. */
void qd_set_poll_hook(void (*listen)(void));

/* After SIGTERM or SIGINT, qd_terminating is true and qd_pause no longer waits. */
void qd_catch_signals(void);
bool qd_terminating(void);

/* Sets the most that the job may hold, and frees all that it holds. */
void qd_set_memory_limit(size_t limit);
void qd_free_job_memory(void);

/* Fails unless this much more can be allocated, so that work too big is refused at its start. */
void qd_require_memory(double bytes);

/* Seconds on a clock that never goes back. */
double qd_now(void);

/* Waits for that long, or until the descriptor (-1 for none) is readable, or for a signal. */
void qd_pause(double seconds, int descriptor);

void qd_log(const char *format, ...) QD_PRINTF(1, 2);

#endif
