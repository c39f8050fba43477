/* The cores and the memory that this rank may count on. */
#ifndef QD_RESOURCES_H
#define QD_RESOURCES_H

#include <stddef.h>

/* Every rank calls this once. It warns if core binding starves the threads. */
void qd_detect_resources(int given_threads, size_t given_memory);

/* On the master: the threads on each of so many ranks, for a job that asks for these (0: all). */
int qd_threads_for(int ranks, int requested);

/* What this rank may allocate for a job on so many ranks, as things stand now. */
size_t qd_memory_for(int ranks);

#endif
