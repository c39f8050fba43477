#include "executor/runtime/team.h"

#include <omp.h>

#include "executor/runtime/affinity.h"

/* MPI counts are ints. */
#define PIECE_SIZE ((size_t) 1 << 30)

/* For making a team out of MPI_COMM_WORLD, where commands.c uses the tags below it. */
#define TEAM_TAG 3

/* The state of the qd_protected_team_call in progress. */
static bool failure_is_shared; /* a vote has told every rank of a failure */
static bool workers_told_to_stop;

/* A communicator of the first so many ranks. Only they take part in making it. */
static MPI_Comm
communicator_of(int ranks)
{
	MPI_Group everyone;
	MPI_Group members;
	MPI_Comm comm;

	if (ranks == 1)
		return MPI_COMM_SELF;
	MPI_Comm_group(MPI_COMM_WORLD, &everyone);
	MPI_Group_range_incl(everyone, 1, (int[][3]){{0, ranks - 1, 1}}, &members);
	MPI_Comm_create_group(MPI_COMM_WORLD, members, TEAM_TAG, &comm);
	MPI_Group_free(&members);
	MPI_Group_free(&everyone);
	return comm;
}

QdTeam
qd_create_team(int ranks, int threads)
{
	QdTeam team = {.comm = communicator_of(ranks), .ranks = ranks, .threads = threads};

	MPI_Comm_rank(team.comm, &team.rank);
	omp_set_num_threads(team.threads);
	return team;
}

void
qd_free_team(QdTeam *team)
{
	qd_unbind_threads();
	if (team->ranks > 1)
		MPI_Comm_free(&team->comm);
}

/*
 * Passes on a reason to stop, while waiting for a vote: the other ranks may be minutes from their
 * next superstep, but they look for the master's command at each qd_poll.
 */
static void
forward_stop_requests(const QdTeam *team, bool failed)
{
	if (team->rank != QD_MASTER)
	{
		qd_forward_termination();
		return;
	}
	qd_poll_workers();
	if (!workers_told_to_stop && (failed || qd_stop_requested()))
	{
		qd_command_workers(&(QdWorkerCommand){.action = QD_STOP_JOB, .ranks = team->ranks});
		workers_told_to_stop = true;
	}
}

/* Waits for every rank's vote, and replaces the failure with that of the lowest that has one. */
static void
vote(const QdTeam *team, QdCaughtError *failure)
{
	int own = failure->outcome != QD_SUCCEEDED ? team->rank : team->ranks;
	int lowest;
	int done = 0;
	double since = qd_now();
	MPI_Request request;

	MPI_Iallreduce(&own, &lowest, 1, MPI_INT, MPI_MIN, team->comm, &request);
	while (!done)
	{
		forward_stop_requests(team, own == team->rank);
		qd_back_off(since);
		MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE);
	}
	MPI_Wait(&request, MPI_STATUS_IGNORE);

	failure_is_shared = lowest < team->ranks;
	if (failure_is_shared)
		qd_broadcast(team, lowest, failure, sizeof(*failure));
}

void
qd_superstep(const QdTeam *team)
{
	QdCaughtError failure;

	qd_poll();
	if (team->ranks == 1)
		return;
	failure.outcome = QD_SUCCEEDED;
	vote(team, &failure);
	if (failure_is_shared)
		qd_throw(&failure);
}

bool
qd_protected_team_call(const QdTeam *team, void (*work)(void *), void *context,
					   QdCaughtError *failure)
{
	failure_is_shared = workers_told_to_stop = false;
	if (team->rank != QD_MASTER)
		qd_request_stop(false);
	qd_set_poll_hook(team->rank == QD_MASTER ? qd_poll_workers : qd_poll_master);
	qd_protected_call(work, context, failure);
	qd_set_poll_hook(NULL);
	if (team->ranks > 1 && !failure_is_shared)
		vote(team, failure);
	return failure->outcome == QD_SUCCEEDED;
}

void
qd_broadcast(const QdTeam *team, int root, void *bytes, size_t size)
{
	for (size_t done = 0; done < size; done += PIECE_SIZE)
		MPI_Bcast((char *) bytes + done, (int) QD_MIN(PIECE_SIZE, size - done), MPI_BYTE, root,
				  team->comm);
}

void
qd_send(const QdTeam *team, int to, const void *bytes, size_t size)
{
	for (size_t done = 0; done < size; done += PIECE_SIZE)
		MPI_Send((const char *) bytes + done, (int) QD_MIN(PIECE_SIZE, size - done), MPI_BYTE, to,
				 0, team->comm);
}

void
qd_receive(const QdTeam *team, int from, void *bytes, size_t size)
{
	for (size_t done = 0; done < size; done += PIECE_SIZE)
		MPI_Recv((char *) bytes + done, (int) QD_MIN(PIECE_SIZE, size - done), MPI_BYTE, from, 0,
				 team->comm, MPI_STATUS_IGNORE);
}

void *
qd_replicate(const QdTeam *team, void *bytes, size_t *size)
{
	qd_superstep(team);
	qd_broadcast(team, QD_MASTER, size, sizeof(*size));
	if (team->rank != QD_MASTER)
		bytes = qd_alloc(*size, 1);
	qd_superstep(team);
	qd_broadcast(team, QD_MASTER, bytes, *size);
	return bytes;
}

void
qd_allreduce(const QdTeam *team, double *values, size_t count, MPI_Op operation)
{
	const size_t piece = (size_t) 1 << 24;

	qd_superstep(team);
	for (size_t done = 0; done < count; done += piece)
		MPI_Allreduce(MPI_IN_PLACE, values + done, (int) QD_MIN(piece, count - done), MPI_DOUBLE,
					  operation, team->comm);
}
