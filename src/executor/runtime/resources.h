/* The cores and the memory that this rank may count on. */
#ifndef QD_RESOURCES_H
#define QD_RESOURCES_H

#include <stddef.h>

/*
 * Every rank calls this once, with the options --threads and --memory, or 0 for one not given. It
 * warns if mpirun has bound a rank to too few cores.
 */
void qd_detect_resources(int given_threads, size_t given_memory, size_t given_cache);

/* The threads on each of so many ranks, for a job that asks for at most these (0: no limit). */
int qd_threads_for(int ranks, int requested);

/* What this rank may allocate for a job on so many ranks, as things stand now. */
size_t qd_memory_for(int ranks);

#endif
