/* Rank 0's life: claiming jobs, leading them, and keeping in touch with the server. */
#ifndef QD_MASTER_H
#define QD_MASTER_H

#include "executor/options.h"

/* Returns the exit status. */
int qd_work_queue(const QdOptions *options, int ranks);

#endif
