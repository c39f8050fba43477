/*
 * The executor as the core's host: errors, requests to stop, signals, memory and the log.
 *
 * An error is a longjmp to the innermost qd_protected_call. A cancel or a SIGTERM only sets a flag,
 * which the next qd_poll turns into such an error.
 */
#ifndef QD_EXECUTOR_HOST_H
#define QD_EXECUTOR_HOST_H

#include "core/base/buffer.h"

/* How an attempt at a job ended, which decides what becomes of the job. */
typedef enum QdOutcome
{
	QD_SUCCEEDED,
	QD_FAILED,  /* the job is at fault, and would fail again */
	QD_STOPPED, /* it was cancelled or taken over, or the executor is leaving */
	QD_LOST     /* the connection or the server failed, so another attempt may succeed */
} QdOutcome;

/* Has no pointers, since it outlives the job's memory and travels between ranks. */
typedef struct QdCaughtError
{
	QdOutcome outcome;
	char message[2048];
} QdCaughtError;

/* Runs the work, and returns false with the cause if that raised an error. */
bool qd_protected_call(void (*work)(void *), void *context, QdCaughtError *failure);

/* Ends this thread's innermost protected call. It must be outside parallel regions. */
_Noreturn void qd_throw(const QdCaughtError *failure);

/* qd_throw for an outcome and its message. qd_fail is this with QD_FAILED. */
_Noreturn void qd_abort_job(QdOutcome outcome, const char *message);

/* From any thread: makes qd_poll raise QD_STOPPED, until the request is withdrawn with false. */
void qd_request_stop(bool requested);

/* Whether qd_poll would raise, for code that must first free what is not the job's memory. */
bool qd_stop_requested(void);

/* The message that goes with QD_STOPPED. */
const char *qd_stop_reason(void);

/* Has this thread's qd_poll first call the hook, which may request a stop. NULL removes it. */
void qd_set_poll_hook(void (*hook)(void));

/*
 * Handles SIGTERM and SIGINT. Ten seconds after either, the process is killed if it is still there.
 */
void qd_catch_signals(void);

/* Whether one of those signals has come. */
bool qd_terminating(void);

/* Sets the most bytes that the job may hold on this rank. */
void qd_set_memory_limit(size_t limit);

/* Frees everything that came from the core's allocator, but for what is kept (cache.h). */
void qd_free_job_memory(void);

/* Fails unless this much more can be allocated, so that work too big is refused at its start. */
void qd_require_memory(double bytes);

/* Seconds on a clock that never goes back. */
double qd_now(void);

/* Waits for that long, or until the descriptor (-1 for none) is readable, or qd_terminating. */
void qd_pause(double seconds, int descriptor);

/* Writes a line to standard error, after the program's name. */
void qd_log(const char *format, ...) QD_PRINTF(1, 2);

#endif
