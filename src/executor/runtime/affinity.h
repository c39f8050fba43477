/* Gives each thread a core for the length of a job, unless the user has bound them already. */
#ifndef QD_AFFINITY_H
#define QD_AFFINITY_H

/* Only where the threads are as many as this rank's cores, so that no choice of cores is wrong. */
void qd_bind_threads(int threads);

/* Does nothing unless they are bound. */
void qd_unbind_threads(void);

#endif
