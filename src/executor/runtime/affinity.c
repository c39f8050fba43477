/*
 * A thread that has slept through a transfer is often woken on the core of the thread that wakes
 * it, and the two then take turns for longer than a round of a batch lasts. Binding prevents that.
 */
#include "executor/runtime/affinity.h"

#include <omp.h>
#include <sched.h>

static cpu_set_t own_cores;
static int bound_threads;

/* The core that is so many of this rank's cores on from the given one, going round. */
static int
core_after(int core, int steps)
{
	while (steps > 0 || !CPU_ISSET(core, &own_cores))
	{
		steps -= CPU_ISSET(core, &own_cores) != 0;
		core = (core + 1) % CPU_SETSIZE;
	}
	return core;
}

void
qd_bind_threads(int threads)
{
	/* The main thread stays where it is, which keeps those of several executors apart. */
	int first = sched_getcpu();

	if (threads < 2 || first < 0 || first >= CPU_SETSIZE ||
		omp_get_proc_bind() != omp_proc_bind_false ||
		sched_getaffinity(0, sizeof(own_cores), &own_cores) != 0 ||
		CPU_COUNT(&own_cores) != threads)
		return;
	bound_threads = threads;

#pragma omp parallel num_threads(threads)
	{
		cpu_set_t one;

		CPU_ZERO(&one);
		CPU_SET(core_after(first, omp_get_thread_num()), &one);
		sched_setaffinity(0, sizeof(one), &one);
	}
}

void
qd_unbind_thread(pthread_t thread)
{
	if (bound_threads > 0)
		pthread_setaffinity_np(thread, sizeof(own_cores), &own_cores);
}

void
qd_unbind_threads(void)
{
	if (bound_threads == 0)
		return;

#pragma omp parallel num_threads(bound_threads)
	sched_setaffinity(0, sizeof(own_cores), &own_cores);
	bound_threads = 0;
}
