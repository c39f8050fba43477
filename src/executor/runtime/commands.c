#include "executor/runtime/commands.h"

#include <math.h>
#include <mpi.h>
#include <omp.h>
#include <signal.h>
#include <time.h>

#include "executor/runtime/cache.h"

#define COMMAND_TAG 1
#define TERMINATION_TAG 2

#define SPIN_SECONDS 0.001
#define LONGEST_SLEEP_SECONDS 0.025
#define POLL_SECONDS 0.01

/*
 * MPI's own waits spin. Sleeping for a small part of the time already waited keeps the core idle
 * through a long wait, and makes no wait much longer.
 */
void
qd_back_off(double waiting_since)
{
	double waited = qd_now() - waiting_since;

	if (waited > SPIN_SECONDS)
		nanosleep(
			&(struct timespec){.tv_nsec = (long) (1e9 * fmin(waited / 32, LONGEST_SLEEP_SECONDS))},
			NULL);
}

/*
 * Receives a message if one has arrived. A probe may only move the message into MPI's queue and
 * report none, so it probes twice.
 */
static bool
try_receive(int from, int tag, void *bytes, int size)
{
	int found = 0;

	for (int i = 0; i < 2 && !found; i++)
		MPI_Iprobe(from, tag, MPI_COMM_WORLD, &found, MPI_STATUS_IGNORE);
	if (found)
		MPI_Recv(bytes, size, MPI_BYTE, from, tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
	return found;
}

void
qd_command_workers(const QdWorkerCommand *command)
{
	for (int rank = 1; rank < command->ranks; rank++)
		MPI_Send(command, sizeof(*command), MPI_BYTE, rank, COMMAND_TAG, MPI_COMM_WORLD);
}

void
qd_release_threads(void)
{
	omp_pause_resource_all(omp_pause_soft);
}

void
qd_forward_termination(void)
{
	static bool forwarded;

	if (qd_terminating() && !forwarded)
	{
		MPI_Send(NULL, 0, MPI_BYTE, QD_MASTER, TERMINATION_TAG, MPI_COMM_WORLD);
		forwarded = true;
	}
}

QdWorkerCommand
qd_await_command(void)
{
	double since = qd_now();
	bool has_threads = true;
	QdWorkerCommand command;

	/* A command to stop that comes now is for a job that has already ended. */
	while (!try_receive(QD_MASTER, COMMAND_TAG, &command, sizeof(command)) ||
		   command.action == QD_STOP_JOB)
	{
		qd_forward_termination();
		if (has_threads && qd_now() - since > QD_IDLE_SECONDS)
		{
			qd_release_threads();
			has_threads = false;
		}
		qd_expire_cache();
		qd_back_off(since);
	}
	return command;
}

/* Spaces out the probes, since qd_poll is called from inner loops. */
static bool
is_time_to_poll(void)
{
	static double polled_at;
	double now = qd_now();

	if (now - polled_at < POLL_SECONDS)
		return false;
	polled_at = now;
	return true;
}

void
qd_poll_workers(void)
{
	if (is_time_to_poll() && try_receive(MPI_ANY_SOURCE, TERMINATION_TAG, NULL, 0))
		raise(SIGTERM);
}

void
qd_poll_master(void)
{
	QdWorkerCommand command;

	/* While a job runs, no other command can come. */
	if (is_time_to_poll() && try_receive(QD_MASTER, COMMAND_TAG, &command, sizeof(command)))
		qd_request_stop(true);
}
