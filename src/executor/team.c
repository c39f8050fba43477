#include "executor/team.h"

#include <math.h>
#include <omp.h>
#include <signal.h>
#include <time.h>

#include "executor/binding.h"

/* MPI counts are ints. */
#define PIECE_SIZE ((size_t) 1 << 30)

/* Tags in MPI_COMM_WORLD. A team has a communicator of its own, so jobs may use any tag. */
#define ORDER_TAG 1
#define LEAVING_TAG 2
#define TEAM_TAG 3

#define SPIN_SECONDS 0.001
#define LONGEST_NAP 0.025
#define LISTENING_INTERVAL 0.01

/* About the attempt at hand. */
static bool failure_is_shared;
static bool workers_told_to_stop;

/*
 * MPI's own waits spin. Napping for a small part of the time already waited keeps a long wait
 * idle, and makes none much longer.
 */
static void
nap(double waiting_since)
{
	double waited = qd_now() - waiting_since;

	if (waited > SPIN_SECONDS)
		nanosleep(&(struct timespec){.tv_nsec = (long) (1e9 * fmin(waited / 32, LONGEST_NAP))},
				  NULL);
}

/* A probe that finds nothing only fetches what has arrived, so it takes two to be sure. */
static bool
take_message(int from, int tag, void *bytes, int size)
{
	int found = 0;

	for (int i = 0; i < 2 && !found; i++)
		MPI_Iprobe(from, tag, MPI_COMM_WORLD, &found, MPI_STATUS_IGNORE);
	if (found)
		MPI_Recv(bytes, size, MPI_BYTE, from, tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
	return found;
}

void
qd_give_order(const QdOrder *order)
{
	for (int rank = 1; rank < order->ranks; rank++)
		MPI_Send(order, sizeof(*order), MPI_BYTE, rank, ORDER_TAG, MPI_COMM_WORLD);
}

void
qd_dismiss_threads(void)
{
	omp_pause_resource_all(omp_pause_soft);
}

/* A signal to any one rank ends the whole executor, so a worker passes it on to the master. */
static void
pass_on_termination(void)
{
	static bool passed_on;

	if (qd_terminating() && !passed_on)
	{
		MPI_Send(NULL, 0, MPI_BYTE, QD_MASTER, LEAVING_TAG, MPI_COMM_WORLD);
		passed_on = true;
	}
}

QdOrder
qd_await_order(void)
{
	double since = qd_now();
	bool has_threads = true;
	QdOrder order;

	/* An order to stop that comes now is for a job that has ended anyway. */
	while (!take_message(QD_MASTER, ORDER_TAG, &order, sizeof(order)) || order.command == QD_STOP)
	{
		pass_on_termination();
		if (has_threads && qd_now() - since > QD_IDLE_SECONDS)
		{
			qd_dismiss_threads();
			has_threads = false;
		}
		nap(since);
	}
	return order;
}

static bool
is_time_to_listen(void)
{
	static double listened_at;
	double now = qd_now();

	if (now - listened_at < LISTENING_INTERVAL)
		return false;
	listened_at = now;
	return true;
}

void
qd_listen_to_workers(void)
{
	if (is_time_to_listen() && take_message(MPI_ANY_SOURCE, LEAVING_TAG, NULL, 0))
		raise(SIGTERM);
}

/* While a job runs, the only order that can come is to stop it. */
static void
listen_to_master(void)
{
	QdOrder order;

	if (is_time_to_listen() && take_message(QD_MASTER, ORDER_TAG, &order, sizeof(order)))
		qd_request_stop(true);
}

/* The first so many ranks. Only they take part in making it. */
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
qd_form_team(const QdOrder *order)
{
	QdTeam team = {communicator_of(order->ranks), .ranks = order->ranks, .threads = order->threads};

	MPI_Comm_rank(team.comm, &team.rank);
	omp_set_num_threads(team.threads);
	return team;
}

void
qd_disband_team(QdTeam *team)
{
	qd_unbind_threads();
	if (team->ranks > 1)
		MPI_Comm_free(&team->comm);
}

/*
 * The other ranks may be minutes from their next superstep, so a reason to stop goes ahead of it.
 */
static void
spread_news(const QdTeam *team, bool failed)
{
	if (team->rank != QD_MASTER)
	{
		pass_on_termination();
		return;
	}
	qd_listen_to_workers();
	if (!workers_told_to_stop && (failed || qd_stop_requested()))
	{
		qd_give_order(&(QdOrder){QD_STOP, .ranks = team->ranks});
		workers_told_to_stop = true;
	}
}

/* Replaces the failure with that of the lowest rank that has one. */
static void
agree(const QdTeam *team, QdFailure *failure)
{
	int own = failure->outcome != QD_SUCCEEDED ? team->rank : team->ranks;
	int lowest;
	int done = 0;
	double since = qd_now();
	MPI_Request request;

	MPI_Iallreduce(&own, &lowest, 1, MPI_INT, MPI_MIN, team->comm, &request);
	while (!done)
	{
		spread_news(team, own == team->rank);
		nap(since);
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
	QdFailure failure;

	qd_poll();
	if (team->ranks == 1)
		return;
	failure.outcome = QD_SUCCEEDED;
	agree(team, &failure);
	if (failure_is_shared)
		qd_throw(&failure);
}

bool
qd_attempt_together(const QdTeam *team, void (*work)(void *), void *context, QdFailure *failure)
{
	failure_is_shared = workers_told_to_stop = false;
	if (team->rank != QD_MASTER)
		qd_request_stop(false);
	qd_on_poll(team->rank == QD_MASTER ? qd_listen_to_workers : listen_to_master);
	qd_attempt(work, context, failure);
	qd_on_poll(NULL);
	if (team->ranks > 1 && !failure_is_shared)
		agree(team, failure);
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
qd_share(const QdTeam *team, void *bytes, size_t *size)
{
	qd_superstep(team);
	qd_broadcast(team, QD_MASTER, size, sizeof(*size));
	if (team->rank != QD_MASTER)
		bytes = qd_alloc(*size, 1);
	qd_superstep(team);
	qd_broadcast(team, QD_MASTER, bytes, *size);
	return bytes;
}
