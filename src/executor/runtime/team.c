#include "executor/runtime/team.h"

#include <omp.h>

#include "executor/runtime/affinity.h"

/* MPI counts are ints. */
#define PIECE_SIZE ((size_t) 1 << 30)

/* For making a team out of MPI_COMM_WORLD, where commands.c uses the tags below it. */
#define TEAM_TAG 3

/* Within a team: a worker's word to the master that it has failed. Jobs' messages have tag 0. */
#define ALARM_TAG 1
#define ALARM_POLL_SECONDS 0.01

/* The state of the qd_protected_team_call in progress. */
static bool failure_is_shared; /* a vote has told every rank of a failure */
static bool workers_told_to_stop;
static int alarms_heard;
static const QdTeam *current_team;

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

/* On the master: whether a worker has said that it has failed, and so waits at the vote. */
static bool
has_failed_worker(const QdTeam *team)
{
	int found = 0;

	if (alarms_heard == 0)
		MPI_Iprobe(MPI_ANY_SOURCE, ALARM_TAG, team->comm, &found, MPI_STATUS_IGNORE);
	if (found)
	{
		MPI_Recv(NULL, 0, MPI_BYTE, MPI_ANY_SOURCE, ALARM_TAG, team->comm, MPI_STATUS_IGNORE);
		alarms_heard++;
	}
	return alarms_heard > 0;
}

/* Receives the alarms that the vote has overtaken, so that none is left for a later team. */
static void
clear_alarms(const QdTeam *team, bool has_raised_one)
{
	int raised = has_raised_one;

	MPI_Allreduce(MPI_IN_PLACE, &raised, 1, MPI_INT, MPI_SUM, team->comm);
	for (; team->rank == QD_MASTER && alarms_heard < raised; alarms_heard++)
		MPI_Recv(NULL, 0, MPI_BYTE, MPI_ANY_SOURCE, ALARM_TAG, team->comm, MPI_STATUS_IGNORE);
}

/* The master's poll hook. It leaves the work for the vote, where it learns the worker's error. */
static void
poll_as_master(void)
{
	static double probed_at;
	double now = qd_now();

	qd_poll_workers();
	if (current_team->ranks == 1 || now - probed_at < ALARM_POLL_SECONDS)
		return;
	probed_at = now;
	if (has_failed_worker(current_team))
		qd_abort_job(QD_STOPPED, "another rank has failed");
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
	if (!workers_told_to_stop && (failed || qd_stop_requested() || has_failed_worker(team)))
	{
		qd_command_workers(&(QdWorkerCommand){.action = QD_STOP_JOB, .ranks = team->ranks});
		workers_told_to_stop = true;
	}
}

/*
 * Waits for every rank's vote, and replaces the failure with that of the lowest that has one. A
 * rank that was only stopped comes after all that have a cause of their own.
 */
static void
vote(const QdTeam *team, QdCaughtError *failure)
{
	bool failed = failure->outcome != QD_SUCCEEDED;
	bool has_cause = failed && failure->outcome != QD_STOPPED;
	bool raises_alarm = has_cause && team->rank != QD_MASTER;
	int sound = 2 * team->ranks;
	int own = has_cause ? team->rank : failed ? team->ranks + team->rank : sound;
	int lowest;
	int done = 0;
	double since = qd_now();
	MPI_Request request;

	if (raises_alarm)
		MPI_Send(NULL, 0, MPI_BYTE, QD_MASTER, ALARM_TAG, team->comm);
	MPI_Iallreduce(&own, &lowest, 1, MPI_INT, MPI_MIN, team->comm, &request);
	while (!done)
	{
		forward_stop_requests(team, failed);
		qd_back_off(since);
		MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE);
	}
	MPI_Wait(&request, MPI_STATUS_IGNORE);

	failure_is_shared = lowest < sound;
	if (failure_is_shared)
	{
		clear_alarms(team, raises_alarm);
		qd_broadcast(team, lowest % team->ranks, failure, sizeof(*failure));
	}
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
	alarms_heard = 0;
	current_team = team;
	if (team->rank != QD_MASTER)
		qd_request_stop(false);
	qd_set_poll_hook(team->rank == QD_MASTER ? poll_as_master : qd_poll_master);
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
