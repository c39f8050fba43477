/*
 * The ranks that work on one job, and how they fail together.
 *
 * An error on one rank must not leave the others waiting for its message, so work goes in
 * supersteps, and ranks communicate only straight after the barrier that ends one:
 *
 *     ... compute and allocate, which may raise an error on any rank ...
 *     qd_superstep(team);
 *     ... communicate, with nothing that can raise one ...
 *
 * The barrier is also a vote, an MPI_MIN in which a sound rank puts in twice the team's size and a
 * failed one its own number. A rank that raises an error jumps to qd_protected_team_call and votes
 * from there. Say that rank 1 of three runs out of memory:
 *
 *     rank 0                 rank 1                     rank 2
 *     computes               qd_fail                    computes
 *     qd_superstep votes 6   its handler votes 1        qd_superstep votes 6
 *     receives the error     broadcasts the error       receives the error
 *     raises it              returns false              raises it
 *     returns false                                     returns false
 *
 * No rank has started to communicate, and the master has the message for the job's row. One last
 * vote after the work catches an error that follows the last superstep. Votes match by their order
 * alone, so all ranks must call qd_superstep equally often.
 *
 * The others may be minutes from their next superstep. So a failed worker also sends the master an
 * alarm, the master tells the rest to stop, and each goes to the vote from its next qd_poll.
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

/*
 * Ends a superstep: waits for all ranks, and raises the error or the cancel of any on every one.
 * Unlike MPI's barrier, it sleeps when the wait is long.
 */
void qd_superstep(const QdTeam *team);

/* MPI_Bcast for any size. Like the next two, it raises no error. */
void qd_broadcast(const QdTeam *team, int root, void *bytes, size_t size);

/* MPI_Send for any size. Of no bytes it sends nothing. */
void qd_send(const QdTeam *team, int to, const void *bytes, size_t size);

/* Receives a qd_send of the same size. */
void qd_receive(const QdTeam *team, int from, void *bytes, size_t size);

/*
 * Returns the master's bytes on every rank, in new memory on the workers, and sets their size
 * there. It holds its own supersteps.
 */
void *qd_replicate(const QdTeam *team, void *bytes, size_t *size);

/* MPI_Allreduce in place, for any count. It starts with a superstep of its own. */
void qd_allreduce(const QdTeam *team, double *values, size_t count, MPI_Op operation);

/*
 * Where a part starts, when "count" items are cut into nearly equal parts: for 10 items in 3 parts,
 * at 0, 4 and 7. With part equal to parts, it gives the count.
 */
static inline size_t
qd_part_start(size_t count, int part, int parts)
{
	return count / parts * part + QD_MIN((size_t) part, count % parts);
}

/* Every rank below "ranks" calls this, and no other. It also sets OpenMP's count of threads. */
QdTeam qd_create_team(int ranks, int threads);

/* Frees the communicator and unbinds the threads. The counts stay readable. */
void qd_free_team(QdTeam *team);

/* qd_protected_call on all the team's ranks. All get the failure of the lowest that failed. */
bool qd_protected_team_call(const QdTeam *team, void (*work)(void *), void *context,
							QdCaughtError *failure);

#endif
