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

#include "executor/runtime/commands.h"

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
void *qd_replicate(const QdTeam *team, void *bytes, size_t *size);

/* Where this part starts, when so many items are shared out evenly. The last ends at "parts". */
static inline size_t
qd_part_start(size_t count, int part, int parts)
{
	return count / parts * part + QD_MIN((size_t) part, count % parts);
}

/* Every rank below "ranks" calls this, and no other. It also sets OpenMP's count of threads. */
QdTeam qd_create_team(int ranks, int threads);

/* Frees the communicator and unbinds the threads. The counts stay readable. */
void qd_free_team(QdTeam *team);

/* Every rank of the team runs the work, and all learn the failure of the lowest that failed. */
bool qd_protected_team_call(const QdTeam *team, void (*work)(void *), void *context,
							QdFailure *failure);

#endif
