/* Usage: endings HOW. Makes a chain of 1,000 operations, and then ends in that way. */
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "elsewhere.h"

static volatile double value = 1;

static void *
chain(void *unused)
{
	for (int i = 0; i < 1000; i++)
		value = value + 1;
	return unused;
}

static void *
call_library(void *number)
{
	value = fetch(number);
	return NULL;
}

/* Ends the program once the main thread has left. */
static void *
outlive(void *main_thread)
{
	pthread_join((pthread_t) main_thread, NULL);
	(void) raise(SIGTERM);
	return NULL;
}

static void
leave(void)
{
	exit(3);
}

static void
jump_back(jmp_buf place)
{
	chain(NULL);
	longjmp(place, 1);
}

static void
jump_and_go_on(void)
{
	jmp_buf place;

	if (!setjmp(place))
		jump_back(place);
	chain(NULL);
}

static int
overflow(const volatile int *caller)
{
	volatile int here = *caller;

	return here < 0 ? 0 : overflow(&here) + here;
}

/* Interrupts itself in the middle of its work. */
static void
spin(void)
{
	timer_t timer;

	timer_create(CLOCK_PROCESS_CPUTIME_ID, &(struct sigevent){.sigev_signo = SIGINT}, &timer);
	timer_settime(timer, 0, &(struct itimerspec){.it_value.tv_nsec = 20000000}, NULL);
	for (;;)
	{
		value = value / 3;
		value = value + 1;
	}
}

/* A function that takes its labels' addresses cannot be copied. */
static double
jump(double x)
{
	static void *const labels[] = {&&twice, &&once};

	goto *labels[0];
twice:
	x *= 2;
once:
	return x + 1;
}

static double
add_ones(double sum, long count)
{
	while (count-- > 0)
		sum += 1;
	return sum;
}

/* Takes most of the usual stack, and is called through its native body. */
static void
use_large_frame(void)
{
	volatile char large[6000000];

	large[0] = large[sizeof(large) - 1] = 0;
}

/* The longer chain is the first or the last, and feeds the end. */
static void
two_chains(int first, int last)
{
	double a = value;
	double b = value;

	for (int i = 0; i < first; i++)
	{
		a = a / 3; /* first */
		a = a + 1;
	}
	for (int i = 0; i < 2 * last; i++)
		b = b / 3; /* last */
	value = a + b;
}

int
main(int argc, char **argv)
{
	const char *how = argc > 1 ? argv[1] : "";
	pthread_t thread;

	chain(NULL);
	if (strcmp(how, "exit") == 0)
		leave();
	if (strcmp(how, "_exit") == 0)
		_exit(4);
	if (strcmp(how, "longjmp") == 0)
		jump_and_go_on();
	if (strcmp(how, "abort") == 0)
		abort();
	if (strcmp(how, "overflow") == 0)
		return overflow(&argc);
	if (strcmp(how, "interrupt") == 0)
		spin();
	if (strcmp(how, "exec") == 0)
		execlp("true", "true", NULL);
	if (strcmp(how, "thread") == 0 && pthread_create(&thread, NULL, chain, NULL) == 0)
		pthread_join(thread, NULL);
	if (strcmp(how, "helper") == 0 &&
		pthread_create(&thread, NULL, call_library, &(double){1}) == 0)
		pthread_join(thread, NULL);
	if (strcmp(how, "orphan") == 0 &&
		pthread_create(&thread, NULL, outlive, (void *) pthread_self()) == 0)
		pthread_exit(NULL);
	if (strcmp(how, "user") == 0)
		(void) raise(SIGUSR1);
	if (strcmp(how, "fork") == 0 && fork() == 0)
		chain(NULL);
	if (strcmp(how, "library") == 0)
		value = fetch(&(double){1}) + fetch(&(double){2});
	if (strcmp(how, "goto") == 0)
		value = jump(value);
	if (strcmp(how, "tall") == 0)
		value = add_ones(value, 5000000000);
	if (strcmp(how, "frame") == 0)
		(*(void (*volatile[])(void)){use_large_frame})();
	if (strcmp(how, "first") == 0)
		two_chains(50000, 40000);
	if (strcmp(how, "last") == 0)
		two_chains(40000, 50000);
	wait(NULL);
	return 0;
}
