#include "trace/runtime/ending.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "trace/dependences/hooks.h"
#include "trace/runtime/counting.h"
#include "trace/runtime/entries.h"
#include "trace/runtime/pages.h"
#include "trace/runtime/shadow.h"
#include "trace/runtime/writer.h"

#define STACK_GROWTH 4
#define SIGNAL_STACK_BYTES ((size_t) 1 << 18)

/* Those that a thread brings on itself come first. */
static const int fatal_signals[] = {SIGSEGV, SIGBUS,  SIGFPE,  SIGILL, SIGABRT, SIGTRAP,
									SIGPIPE, SIGINT,  SIGTERM, SIGHUP, SIGQUIT, SIGALRM,
									SIGXCPU, SIGXFSZ, SIGUSR1, SIGUSR2};
#define OWN_SIGNAL_COUNT 7

static pid_t process;
static pthread_t traced_thread;
static atomic_bool traced_thread_has_left; /* by pthread_exit, while others go on */
static bool main_has_ended;
static volatile sig_atomic_t holds_signals;
static volatile sig_atomic_t deferred_signal;

/* Writes the trace, unless that is under way, or this is a child of vfork in its parent's memory.
 */
static void
write_once(QdTraceEnding ending, int signal_number)
{
	static atomic_flag is_writing = ATOMIC_FLAG_INIT;
	sigset_t all;
	sigset_t before;

	if (!qd_tracing.is_on || getpid() != process)
		return;
	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, &before);
	if (!atomic_flag_test_and_set(&is_writing))
	{
		qd_write_trace(ending, signal_number);
		atomic_flag_clear(&is_writing);
	}
	pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static bool
is_own_signal(int number)
{
	for (int i = 0; i < OWN_SIGNAL_COUNT; i++)
		if (fatal_signals[i] == number)
			return true;
	return false;
}

/* Writes the trace, and then lets the signal do what it would have done. */
static void
end_by_signal(int number)
{
	if (!is_own_signal(number) && !traced_thread_has_left &&
		!pthread_equal(pthread_self(), traced_thread))
		pthread_kill(traced_thread, number);
	else if (!is_own_signal(number) && holds_signals)
		deferred_signal = number;
	else
	{
		write_once(QD_ENDED_BY_SIGNAL, number);
		(void) signal(number, SIG_DFL);
		(void) raise(number);
	}
}

void
qd_hold_signals(void)
{
	holds_signals = true;
}

void
qd_release_signals(void)
{
	holds_signals = false;

	int number = deferred_signal;

	deferred_signal = 0;
	if (number != 0)
		end_by_signal(number);
}

static void
note_leaving(void *has_left)
{
	*(atomic_bool *) has_left = true;
}

/* A signal that was passed on to a thread that has left would be lost. */
static void
watch_traced_thread(void)
{
	pthread_key_t key;

	if (pthread_key_create(&key, note_leaving) == 0)
		pthread_setspecific(key, (void *) &traced_thread_has_left);
}

/* Leaves alone the signals that are ignored. The stack of its own is for an overflow. */
static void
catch_fatal_signals(void)
{
	stack_t stack = {.ss_sp = qd_reserve_pages(SIGNAL_STACK_BYTES), .ss_size = SIGNAL_STACK_BYTES};
	struct sigaction action = {.sa_handler = end_by_signal, .sa_flags = SA_ONSTACK | SA_RESTART};

	sigaltstack(&stack, NULL);
	sigfillset(&action.sa_mask);
	for (size_t i = 0; i < QD_LENGTH(fatal_signals); i++)
	{
		struct sigaction before;

		if (sigaction(fatal_signals[i], NULL, &before) == 0 && before.sa_handler == SIG_DFL)
			sigaction(fatal_signals[i], &action, NULL);
	}
}

/* A traced body's frame is larger than the native one, and may stand on top of that. */
static void
enlarge_stack(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur < RLIM_INFINITY / STACK_GROWTH)
	{
		limit.rlim_cur = QD_MIN(STACK_GROWTH * limit.rlim_cur, limit.rlim_max);
		setrlimit(RLIMIT_STACK, &limit);
	}
}

static void
continue_in_child(void)
{
	process = getpid();
	traced_thread = pthread_self();
	qd_start_child_trace();
}

__attribute__((constructor)) static void
start_tracing(void)
{
	const char *folder = getenv(QD_TRACE_FOLDER_VARIABLE);
	const char *region = getenv(QD_TRACE_REGION_VARIABLE);
	int saved_errno = errno;

	if (!folder)
		return;
	process = getpid();
	traced_thread = pthread_self();
	qd_start_counting();
	qd_start_trace_file(folder);
	if (qd_map_shadow())
	{
		qd_tracing = (QdTracing){.is_on = true,
								 .follows_loops = getenv(QD_TRACE_LOOPS_VARIABLE) != NULL,
								 .region = region && *region ? qd_permanent_copy(region) : NULL};
		if (qd_tracing.follows_loops)
			qd_start_loops();
		qd_trace_this_thread();
		enlarge_stack();
		watch_traced_thread();
		catch_fatal_signals();
		pthread_atfork(NULL, NULL, continue_in_child);
	}
	else
		qd_write_failure("there is no room for the shadow, which reserves 32 TB of address space; "
						 "\"ulimit -v\" must be unlimited, and vm.overcommit_memory 0 or 1");
	errno = saved_errno;
}

/* The program and its libraries depend on this one, so their destructors have run. */
__attribute__((destructor)) static void
end_by_exit(void)
{
	write_once(main_has_ended ? QD_ENDED_NORMALLY : QD_ENDED_BY_EXIT, 0);
}

void
qd_foresee_ending(QdTraceEnding ending)
{
	int saved_errno = errno;

	if (ending == QD_ENDED_NORMALLY)
		main_has_ended = true;
	else
		write_once(ending, 0);
	errno = saved_errno;
}
