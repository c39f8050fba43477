/*
 * OpenMP's routines for a program of one thread, whose directives the compiler has ignored. They
 * are a library of their own, which only a program that asks for OpenMP links.
 */
#include <time.h>

/* Fortran's omp_lib binds most of them to C's names; programs that declare their own add a "_". */
#define ROUTINE(Type, name, body)                                                                  \
	Type name(void)                                                                                \
	{                                                                                              \
		body;                                                                                      \
	}                                                                                              \
	extern Type name##_(void) __attribute__((alias(#name)));

/* Arguments are ignored, so none is declared. */
#define GIVES(name, value) ROUTINE(int, name, return (value))
#define DOES_NOTHING(name) ROUTINE(void, name, )

static double
seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double) now.tv_sec + 1e-9 * (double) now.tv_nsec;
}

ROUTINE(double, omp_get_wtime, return seconds())
ROUTINE(double, omp_get_wtick, return 1e-9)

GIVES(omp_get_num_threads, 1)
GIVES(omp_get_max_threads, 1)
GIVES(omp_get_thread_limit, 1)
GIVES(omp_get_num_procs, 1)
GIVES(omp_get_team_size, 1)
GIVES(omp_get_num_teams, 1)
GIVES(omp_get_max_teams, 1)
GIVES(omp_is_initial_device, 1)
GIVES(omp_in_final, 1)
GIVES(omp_test_lock, 1)
GIVES(omp_test_nest_lock, 1)
GIVES(omp_get_place_num, -1)
GIVES(omp_get_thread_num, 0)
GIVES(omp_get_ancestor_thread_num, 0)
GIVES(omp_get_team_num, 0)
GIVES(omp_in_parallel, 0)
GIVES(omp_get_dynamic, 0)
GIVES(omp_get_nested, 0)
GIVES(omp_get_level, 0)
GIVES(omp_get_active_level, 0)
GIVES(omp_get_max_active_levels, 0)
GIVES(omp_get_supported_active_levels, 0)
GIVES(omp_get_max_task_priority, 0)
GIVES(omp_get_cancellation, 0)
GIVES(omp_get_proc_bind, 0)
GIVES(omp_get_num_places, 0)
GIVES(omp_get_num_devices, 0)
GIVES(omp_get_default_device, 0)
GIVES(omp_get_initial_device, 0)
GIVES(omp_get_device_num, 0)

DOES_NOTHING(omp_set_num_threads)
DOES_NOTHING(omp_set_num_teams)
DOES_NOTHING(omp_set_dynamic)
DOES_NOTHING(omp_set_nested)
DOES_NOTHING(omp_set_schedule)
DOES_NOTHING(omp_set_max_active_levels)
DOES_NOTHING(omp_set_default_device)
DOES_NOTHING(omp_init_lock)
DOES_NOTHING(omp_init_lock_with_hint)
DOES_NOTHING(omp_destroy_lock)
DOES_NOTHING(omp_set_lock)
DOES_NOTHING(omp_unset_lock)
DOES_NOTHING(omp_init_nest_lock)
DOES_NOTHING(omp_init_nest_lock_with_hint)
DOES_NOTHING(omp_destroy_nest_lock)
DOES_NOTHING(omp_set_nest_lock)
DOES_NOTHING(omp_unset_nest_lock)

/* Static, with the default chunk. */
void
omp_get_schedule(int *kind, int *chunk)
{
	*kind = 1;
	*chunk = 0;
}

extern __typeof__(omp_get_schedule) omp_get_schedule_ __attribute__((alias("omp_get_schedule")));
