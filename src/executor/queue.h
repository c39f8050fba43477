/* The queue's client, on the master: it claims jobs, runs them and reports their failures. */
#ifndef QD_QUEUE_H
#define QD_QUEUE_H

#include "executor/options.h"

/* Runs jobs until a signal, or with --once until the queue is empty. Returns the exit status. */
int qd_serve_queue(const QdExecutorOptions *options, int ranks);

#endif
