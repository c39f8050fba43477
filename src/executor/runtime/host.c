/* The core's hooks for errors and interrupts, and the signals that lead to those. */
#include "executor/runtime/host.h"

#include <errno.h>
#include <omp.h>
#include <poll.h>
#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* How long a signalled executor may take to leave, as when the server does not answer. */
#define GRACE_SECONDS 10

/* Where an error jumps to, and where its cause goes. */
typedef struct Handler
{
	jmp_buf place;
	QdCaughtError *failure;
} Handler;

static _Thread_local Handler *handler;
static _Thread_local void (*poll_hook)(void);
static atomic_bool stop_requested;
static atomic_bool terminating;

/* The signal handler closes its writing end, which wakes every qd_pause from then on. */
static int termination_pipe[2] = {-1, -1};

bool
qd_protected_call(void (*work)(void *), void *context, QdCaughtError *failure)
{
	Handler *outer = handler;
	Handler own = {.failure = failure};

	failure->outcome = QD_SUCCEEDED;
	failure->message[0] = '\0';
	handler = &own;
	if (setjmp(own.place) == 0)
		work(context);
	handler = outer;
	return failure->outcome == QD_SUCCEEDED;
}

void
qd_throw(const QdCaughtError *failure)
{
	if (!handler || omp_in_parallel())
	{
		qd_log("%s", failure->message);
		abort();
	}
	*handler->failure = *failure;
	longjmp(handler->place, 1);
}

/* Drops the last character of a full buffer: it may be cut in two, and the server refuses that. */
static void
drop_cut_character(char *message, size_t capacity)
{
	size_t end = strlen(message);

	if (end < capacity - 1)
		return;
	while (end > 0 && (message[end - 1] & 0xC0) == 0x80)
		end--;
	message[end > 0 ? end - 1 : 0] = '\0';
}

void
qd_abort_job(QdOutcome outcome, const char *message)
{
	QdCaughtError failure = {.outcome = outcome};

	snprintf(failure.message, sizeof(failure.message), "%s", message);
	drop_cut_character(failure.message, sizeof(failure.message));
	qd_throw(&failure);
}

/* The core's hook. A job's error is one text, laid out as psql would show it. */
void
qd_raise(const QdError *error)
{
	char text[2 * sizeof(QdCaughtError)];

	snprintf(text, sizeof(text), "%s%s%s%s%s", error->message, error->detail ? "\nDETAIL: " : "",
			 error->detail ? error->detail : "", error->hint ? "\nHINT: " : "",
			 error->hint ? error->hint : "");
	qd_abort_job(QD_FAILED, text);
}

void
qd_request_stop(bool requested)
{
	stop_requested = requested;
}

bool
qd_stop_requested(void)
{
	return stop_requested || terminating;
}

const char *
qd_stop_reason(void)
{
	return terminating ? "the executor is leaving" : "it was cancelled, or another executor has it";
}

void
qd_set_poll_hook(void (*hook)(void))
{
	poll_hook = hook;
}

/* The core's hook. It does nothing in a parallel region, which a longjmp must not leave. */
void
qd_poll(void)
{
	if (omp_get_level() > 0)
		return;
	if (poll_hook)
		poll_hook();
	if (qd_stop_requested())
		qd_abort_job(QD_STOPPED, qd_stop_reason());
}

/* The handler of SIGTERM and SIGINT. */
static void
handle_termination(int signal_number)
{
	int saved_errno = errno;

	(void) signal_number;
	if (!atomic_exchange(&terminating, true))
	{
		close(termination_pipe[1]);
		alarm(GRACE_SECONDS);
	}
	errno = saved_errno;
}

void
qd_catch_signals(void)
{
	struct sigaction action = {.sa_handler = handle_termination, .sa_flags = SA_RESTART};

	if (pipe(termination_pipe) != 0)
	{
		qd_log("cannot make a pipe: %s", strerror(errno));
		exit(EXIT_FAILURE);
	}
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGINT, &action, NULL);
	signal(SIGPIPE, SIG_IGN);
}

bool
qd_terminating(void)
{
	return terminating;
}

double
qd_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double) now.tv_sec + 1e-9 * (double) now.tv_nsec;
}

void
qd_pause(double seconds, int descriptor)
{
	struct pollfd watched[] = {{.fd = descriptor, .events = POLLIN},
							   {.fd = termination_pipe[0], .events = POLLIN}};

	poll(watched, QD_LENGTH(watched), (int) (1000 * seconds));
}

void
qd_log(const char *format, ...)
{
	char line[2 * sizeof(QdCaughtError)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);

	/* libpq's messages bring their own newline. */
	size_t length = strlen(line);

	fprintf(stderr, "qdet-executor: %s%s", line,
			length > 0 && line[length - 1] == '\n' ? "" : "\n");
}
