/*
 * Messages between the master, which is rank 0 and alone talks to the database, and the other
 * ranks, the workers. They travel in MPI_COMM_WORLD, so they never mix with a job's own.
 */
#ifndef QD_COMMANDS_H
#define QD_COMMANDS_H

#include "executor/runtime/host.h"

#define QD_MASTER 0

/* OpenMP's threads may be set to spin between jobs, so a rank idle for this long ends them. */
#define QD_IDLE_SECONDS 0.5

typedef enum QdWorkerAction
{
	QD_RUN_JOB,
	QD_STOP_JOB,
	QD_EXIT_WORKER
} QdWorkerAction;

typedef struct QdWorkerCommand
{
	QdWorkerAction action;
	int ranks;   /* it is for the workers below this rank */
	int kind;    /* for QD_RUN_JOB: a position in qd_job_kinds */
	int threads; /* for QD_RUN_JOB: on each rank */
} QdWorkerCommand;

/* On the master: sends the command to ranks 1 to command->ranks - 1. The others sleep on. */
void qd_command_workers(const QdWorkerCommand *command);

/* On a worker: sleeps until it is to run a job or to exit. */
QdWorkerCommand qd_await_command(void);

/* On a worker, during a job: turns a QD_STOP_JOB that has arrived into qd_request_stop. */
void qd_poll_master(void);

/* On a worker: tells the master, once, of a SIGTERM. A signal to any rank ends the executor. */
void qd_forward_termination(void);

/* On the master: takes a SIGTERM that a worker has forwarded as its own. */
void qd_poll_workers(void);

/* Sleeps between two tests for a message, for longer the longer the wait has been. */
void qd_back_off(double waiting_since);

/* Ends OpenMP's threads. The next parallel region starts them again. */
void qd_release_threads(void);

#endif
