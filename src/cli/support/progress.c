/*
 * Work leaves nothing behind that needs undoing, so Ctrl-C ends the command at once, and by the
 * signal itself: a shell's loop then stops too. A timer asks for the line, and qd_poll draws it.
 */
#include "cli/support/progress.h"

#include <signal.h>
#include <stdio.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "cli/support/host.h"
#include "cli/support/terminal.h"

#define REFRESH_MICROSECONDS 500000

/* The line is drawn with wrapping off, so that it is one line on a terminal of any width. */
#define ERASE_LINE "\r\033[K"
#define WRAP_OFF "\033[?7l"
#define WRAP_ON "\033[?7h"

static volatile sig_atomic_t is_due;
static volatile sig_atomic_t is_shown;
static void (*volatile interrupt_act)(void);
static char activity[128];
static time_t start_time;

void
qd_clear_progress(void)
{
	if (is_shown && write(STDERR_FILENO, ERASE_LINE, sizeof(ERASE_LINE) - 1) > 0)
		is_shown = false;
}

static void
handle_timer(int signal_number)
{
	(void) signal_number;
	is_due = true;
}

/* The signal has its usual action again by now, and is delivered when this returns. */
static void
handle_interrupt(int signal_number)
{
	qd_clear_progress();
	if (interrupt_act)
		interrupt_act();
	raise(signal_number);
}

/* A signal that the caller ignores, as a shell does for a job in the background, stays ignored. */
static void
catch_interrupt(int signal_number)
{
	struct sigaction action = {.sa_handler = handle_interrupt, .sa_flags = SA_RESETHAND};
	struct sigaction before;

	if (sigaction(signal_number, NULL, &before) == 0 && before.sa_handler != SIG_IGN)
		sigaction(signal_number, &action, NULL);
}

void
qd_start_progress(void)
{
	const struct timeval period = {.tv_usec = REFRESH_MICROSECONDS};

	catch_interrupt(SIGINT);
	catch_interrupt(SIGTERM);
	if (!qd_is_terminal(STDERR_FILENO))
		return;
	start_time = time(NULL);
	sigaction(SIGALRM, &(struct sigaction){.sa_handler = handle_timer, .sa_flags = SA_RESTART},
			  NULL);
	setitimer(ITIMER_REAL, &(struct itimerval){.it_interval = period, .it_value = period}, NULL);
}

void
qd_on_interrupt(void (*last_act)(void))
{
	interrupt_act = last_act;
}

void
qd_set_activity(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	snprintf(activity, sizeof(activity), "%s", qd_printable(qd_format_list(format, arguments)));
	va_end(arguments);
}

void
qd_poll(void)
{
	if (!is_due)
		return;
	is_due = false;
	is_shown = true;
	fprintf(stderr, ERASE_LINE WRAP_OFF "qdet: %.0f s, %zu MB: %s" WRAP_ON,
			difftime(time(NULL), start_time), qd_memory_in_use() >> 20, activity);
}
