#include "executor/runtime/lease.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

/* This bounds the delay of a cancel. The server writes only some of the beats. */
#define BEAT_SECONDS 0.1
#define RECONNECT_SECONDS 0.5

static pthread_t thread;
static QdDatabase database;
static double beat_interval;
static _Atomic double progress;

/* The lock guards the rest of these, which both threads use. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static QdLease current;
static PGcancel *job_cancel;
static bool held;
static bool ending;

/* Connects if need be, but not at every beat. Tells whether there is a connection. */
static bool
ensure_connection(void)
{
	static double next_try;

	if (PQstatus(database.conn) == CONNECTION_OK)
		return true;
	if (qd_now() < next_try)
		return false;
	next_try = qd_now() + RECONNECT_SECONDS;
	if (qd_connect(&database))
		return true;
	if (PQstatus(database.conn) == CONNECTION_OK)
		qd_disconnect(&database);
	return false;
}

/* Renews the lease. Returns false only if the server refuses, and not while it is away. */
static bool
renew(const QdLease *lease)
{
	char fraction[32];

	if (!ensure_connection())
		return true;
	snprintf(fraction, sizeof(fraction), "%.4f", progress);

	PGresult *result = qd_try_query(&database, "SELECT qdet.renew_lease($1, $2, $3)",
									QD_PARAMETERS(lease->job_id, lease->token, fraction));

	return !result || *PQgetvalue(result, 0, 0) == 't';
}

/* Returns the job to the queue, without counting the attempt as lost. */
static void
hand_back(const QdLease *lease)
{
	/* The first try may only find out that an idle connection has died. */
	for (int i = 0; i < 2; i++)
		if (ensure_connection() && qd_try_query(&database, "SELECT qdet.release_job($1, $2)",
												QD_PARAMETERS(lease->job_id, lease->token)))
			return;
}

/* Sleeps until a lease is held, and copies it. Returns false when the thread is to end. */
static bool
await_lease(QdLease *lease)
{
	pthread_mutex_lock(&lock);
	while (!held && !ending)
		pthread_cond_wait(&changed, &lock);
	*lease = current;

	bool goes_on = !ending;

	pthread_mutex_unlock(&lock);
	return goes_on;
}

/* Whether the main thread is still at this attempt. The caller has the lock. */
static bool
is_held(const QdLease *lease)
{
	return held && strcmp(current.token, lease->token) == 0;
}

/* The same, for a caller without the lock. */
static bool
is_still_running(const QdLease *lease)
{
	pthread_mutex_lock(&lock);

	bool running = is_held(lease);

	pthread_mutex_unlock(&lock);
	return running;
}

/* Makes the main thread give up this attempt, unless it has gone on to another. */
static void
stop_attempt(const QdLease *lease)
{
	pthread_mutex_lock(&lock);
	if (is_held(lease))
	{
		char error[256];

		qd_request_stop(true);

		/* The main thread may be waiting for the server, where it cannot look for the request. */
		if (job_cancel)
			PQcancel(job_cancel, error, sizeof(error));
		held = false;
	}
	pthread_mutex_unlock(&lock);
}

/* The heartbeat thread. */
static void *
heartbeat_loop(void *unused)
{
	QdLease lease;

	while (await_lease(&lease))
	{
		/* Most jobs are over before the first beat. */
		qd_pause(beat_interval, -1);
		if (!is_still_running(&lease))
			continue;
		if (qd_terminating())
		{
			hand_back(&lease);
			stop_attempt(&lease);
		}
		else if (!renew(&lease))
			stop_attempt(&lease);
	}
	qd_disconnect(&database);
	return unused;
}

void
qd_start_heartbeat(const char *conninfo, double lease_seconds)
{
	database = (QdDatabase){.conninfo = conninfo};
	beat_interval = fmin(BEAT_SECONDS, lease_seconds / 8);

	int error = pthread_create(&thread, NULL, heartbeat_loop, NULL);

	if (error != 0)
	{
		qd_log("cannot start a thread: %s", strerror(error));
		exit(EXIT_FAILURE);
	}
}

void
qd_end_heartbeat(void)
{
	pthread_mutex_lock(&lock);
	ending = true;
	pthread_cond_signal(&changed);
	pthread_mutex_unlock(&lock);
	pthread_join(thread, NULL);
}

void
qd_set_job_connection(PGconn *connection)
{
	pthread_mutex_lock(&lock);
	PQfreeCancel(job_cancel);
	job_cancel = PQgetCancel(connection);
	pthread_mutex_unlock(&lock);
}

void
qd_hold_lease(const QdLease *lease)
{
	pthread_mutex_lock(&lock);
	current = *lease;
	held = true;
	progress = 0;
	pthread_cond_signal(&changed);
	pthread_mutex_unlock(&lock);
}

void
qd_drop_lease(void)
{
	pthread_mutex_lock(&lock);
	held = false;
	qd_request_stop(false);
	pthread_mutex_unlock(&lock);
}

void
qd_report_progress(double fraction)
{
	progress = fmax(0, fmin(fraction, 1));
}
