/* Gives each thread a core for the length of a job, unless the user has bound them already. */
#ifndef QD_AFFINITY_H
#define QD_AFFINITY_H

#include <pthread.h>

/*
 * Binds the threads, but only if they are as many as this rank's cores, so that no choice is wrong.
 */
void qd_bind_threads(int threads);

/* Lets the threads run on all this rank's cores again, if qd_bind_threads bound them. */
void qd_unbind_threads(void);

/* Gives a new thread all the rank's cores, since it inherits the one core of its maker. */
void qd_unbind_thread(pthread_t thread);

#endif
