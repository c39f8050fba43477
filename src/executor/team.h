/*
 * The ranks that work on one job. Rank 0 is the master, which alone talks to the database.
 *
 * An error on one rank must not leave the others waiting for it, so work goes in supersteps:
 *
 *     ... compute and allocate, which may raise an error on any rank ...
 *     qd_superstep(team);
 *     ... communicate, with nothing that can raise one ...
 *
 * A rank that has failed turns up at the others' next qd_superstep, which then raises its error.
 */
#ifndef QD_TEAM_H
#define QD_TEAM_H

#include <mpi.h>

#include "executor/host.h"

#define QD_MASTER 0

typedef struct QdTeam
{
	MPI_Comm comm;
	int rank;
	int ranks;
	int threads; /* on each rank; also OpenMP's default while the job runs */
} QdTeam;

/* A barrier that sleeps when the wait is long, and at which errors and cancels reach all ranks. */
void qd_superstep(const QdTeam *team);

/* These take any size, unlike MPI's own, and raise no error. */
void qd_broadcast(const QdTeam *team, int root, void *bytes, size_t size);
void qd_send(const QdTeam *team, int to, const void *bytes, size_t size);
void qd_receive(const QdTeam *team, int from, void *bytes, size_t size);

/* Gives every rank the master's bytes and their size, in supersteps of its own. */
void *qd_share(const QdTeam *team, void *bytes, size_t *size);

/* Where this part starts, when so many items are shared out evenly. The last ends at "parts". */
static inline size_t
qd_share_start(size_t count, int part, int parts)
{
	return count / parts * part + QD_MIN((size_t) part, count % parts);
}

/* The rest is for the executor's main loops. */

typedef enum QdCommand
{
	QD_RUN,
	QD_STOP,
	QD_EXIT
} QdCommand;

typedef struct QdOrder
{
	QdCommand command;
	int kind;
	int ranks;
	int threads;
} QdOrder;

/* Sends the order to ranks 1 to order->ranks - 1. The others sleep on. */
void qd_give_order(const QdOrder *order);

/* On a worker: sleeps until it is to run a job or to exit. */
QdOrder qd_await_order(void);

/* OpenMP's threads may be set to spin between jobs, so a rank idle for this long ends them. */
#define QD_IDLE_SECONDS 0.5

void qd_dismiss_threads(void);

/* On the master: takes a SIGTERM to any worker as its own. */
void qd_listen_to_workers(void);

QdTeam qd_form_team(const QdOrder *order);
void qd_disband_team(QdTeam *team);

/* Every rank of the team runs the work, and all learn the failure of the lowest that failed. */
bool qd_attempt_together(const QdTeam *team, void (*work)(void *), void *context,
						 QdFailure *failure);

#endif
