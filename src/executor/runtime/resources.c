#include "executor/runtime/resources.h"

#include <math.h>
#include <mpi.h>
#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "executor/runtime/cache.h"
#include "executor/runtime/host.h"

/* The rest of the memory is for libpq, MPI and the stacks, which allocate on their own. */
#define USABLE_SHARE 0.9

static size_t fixed_memory; /* from --memory, or 0 */
static size_t cache_size;
static int ranks_on_host;

/* The threads that were given, or else the fewest cores that any rank may run on. */
static int thread_ceiling;

/* The most ranks that run on the same cores, and so divide that ceiling; 1 if threads are given. */
static int ranks_per_binding;

/* Counts the cores that this rank may run on, and those that all the ranks of its host may. */
static void
count_cores(MPI_Comm host, int *own_cores, int *host_cores)
{
	cpu_set_t mask;

	CPU_ZERO(&mask);
	sched_getaffinity(0, sizeof(mask), &mask);
	MPI_Allreduce(MPI_IN_PLACE, &mask, sizeof(mask), MPI_BYTE, MPI_BOR, host);

	/* OpenMP knows the process's cores even after it has bound this thread to one of them. */
	*own_cores = omp_get_num_procs();
	*host_cores = QD_MAX(CPU_COUNT(&mask), *own_cores);
}

/* Has the lowest rank that is bound to fewer cores than it wants threads say so. */
static void
warn_of_binding(int own_cores, int given_threads)
{
	int online = (int) sysconf(_SC_NPROCESSORS_ONLN);
	int wanted = given_threads ? given_threads : online / ranks_on_host;
	bool bound_by_mpirun =
		getenv("OMPI_MCA_orte_bound_at_launch") || getenv("PRTE_BOUND_AT_LAUNCH");
	bool starved = own_cores < QD_MIN(wanted, online) && (given_threads || bound_by_mpirun);
	int rank;
	int first_starved;

	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
	first_starved = starved ? rank : INT32_MAX;
	MPI_Allreduce(MPI_IN_PLACE, &first_starved, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
	if (rank == first_starved)
		qd_log("warning: rank %d is bound to %d of this host's %d cores, too few for %d threads; "
			   "give mpirun \"--bind-to none\" or \"--map-by slot:PE=%d\"",
			   rank, own_cores, online, wanted, wanted);
}

void
qd_detect_resources(int given_threads, size_t given_memory, size_t given_cache)
{
	MPI_Comm host;
	int cores;
	int host_cores;

	if (!given_threads && getenv("OMP_NUM_THREADS"))
		given_threads = omp_get_max_threads();
	fixed_memory = given_memory;

	MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
	MPI_Comm_size(host, &ranks_on_host);
	count_cores(host, &cores, &host_cores);
	MPI_Comm_free(&host);
	warn_of_binding(cores, given_threads);

	ranks_per_binding = given_threads ? 1 : (ranks_on_host * cores + host_cores - 1) / host_cores;
	thread_ceiling = given_threads ? given_threads : cores;
	MPI_Allreduce(MPI_IN_PLACE, &ranks_per_binding, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
	MPI_Allreduce(MPI_IN_PLACE, &thread_ceiling, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);

	size_t share = qd_memory_for(ranks_on_host);

	cache_size = given_cache == SIZE_MAX ? share / 4 : QD_MIN(given_cache, share);
	qd_set_cache_size(cache_size);
}

int
qd_threads_for(int ranks, int requested)
{
	if (requested > 0)
		return QD_MIN(requested, thread_ceiling);
	return QD_MAX(1, thread_ceiling / QD_MIN(ranks, ranks_per_binding));
}

/* The number after the prefix, on the first line that has both; or infinity. */
static double
number_in_file(const char *path, const char *prefix)
{
	FILE *file = fopen(path, "r");
	double number = INFINITY;
	char line[256];

	while (file && isinf(number) && fgets(line, sizeof(line), file))
	{
		char *start = line + strlen(prefix);
		char *end;

		if (strncmp(line, prefix, strlen(prefix)) != 0)
			continue;
		number = strtod(start, &end);
		if (end == start)
			number = INFINITY;
	}
	if (file)
		fclose(file);
	return number;
}

/* The least limit of a control group and of those above it. It destroys the group's path. */
static double
group_limit(const char *mount, char *group, const char *setting)
{
	double limit = INFINITY;

	for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/'))
	{
		char path[1024];

		*end = '\0';
		snprintf(path, sizeof(path), "%s%s/%s", mount, group, setting);
		limit = fmin(limit, number_in_file(path, ""));
	}
	return limit;
}

/*
 * This process's memory limit, in control groups of version 1 or 2, or infinity. Containers,
 * systemd and Slurm all set their limits there.
 */
static double
control_group_limit(void)
{
	FILE *file = fopen("/proc/self/cgroup", "r");
	double limit = INFINITY;
	char line[512];

	while (file && fgets(line, sizeof(line), file))
	{
		char *memory = strstr(line, ":memory:");

		if (strncmp(line, "0::", 3) == 0)
			limit = fmin(limit, group_limit("/sys/fs/cgroup", line + 3, "memory.max"));
		else if (memory)
			limit = fmin(limit, group_limit("/sys/fs/cgroup/memory", memory + strlen(":memory:"),
											"memory.limit_in_bytes"));
	}
	if (file)
		fclose(file);
	return limit;
}

size_t
qd_memory_for(int ranks)
{
	if (fixed_memory)
		return fixed_memory;

	double bytes = (double) sysconf(_SC_PHYS_PAGES) * (double) sysconf(_SC_PAGESIZE);

	/* This rank's cache gives way to the job. Those of the ranks that sleep through it do not. */
	double asleep = (double) cache_size * QD_MAX(ranks_on_host - ranks, 0);

	bytes = fmin(bytes, 1024 * number_in_file("/proc/meminfo", "MemAvailable:") +
							(double) qd_kept_bytes() * QD_MIN(ranks, ranks_on_host));
	bytes = fmin(bytes, control_group_limit() - asleep);
	return (size_t) (USABLE_SHARE * bytes / QD_MIN(ranks, ranks_on_host));
}
