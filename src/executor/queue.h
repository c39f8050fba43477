/* Rank 0's life: claiming jobs, leading them, and keeping in touch with the server. */
#ifndef QD_QUEUE_H
#define QD_QUEUE_H

#include "executor/options.h"

/* Returns the exit status. */
int qd_serve_queue(const QdExecutorOptions *options, int ranks);

#endif
