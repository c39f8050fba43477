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

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static QdLease current;
static PGcancel *job_query;
static bool held;
static bool ending;

static bool
is_connected(void)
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

/* Whether the job may still be ours. While the server is away, it is taken to be. */
static bool
renew(const QdLease *lease)
{
	char fraction[32];

	if (!is_connected())
		return true;
	snprintf(fraction, sizeof(fraction), "%.4f", progress);

	PGresult *result = qd_try_query(&database, "SELECT qdet.renew_lease($1, $2, $3)",
									QD_PARAMETERS(lease->job, lease->token, fraction));

	return !result || *PQgetvalue(result, 0, 0) == 't';
}

static void
hand_back(const QdLease *lease)
{
	/* The first try may only find out that an idle connection has died. */
	for (int i = 0; i < 2; i++)
		if (is_connected() && qd_try_query(&database, "SELECT qdet.release_job($1, $2)",
										   QD_PARAMETERS(lease->job, lease->token)))
			return;
}

/* Sleeps until a job is held. Returns false at the end. */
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

/* Whether the main thread is still at this attempt; if so, it can be told to stop. */
static bool
is_current(const QdLease *lease, bool stop_it)
{
	pthread_mutex_lock(&lock);

	bool same = held && strcmp(current.token, lease->token) == 0;

	if (same && stop_it)
	{
		char error[256];

		/* The main thread may be waiting for the server, where it cannot look for the request. */
		qd_request_stop(true);
		if (job_query)
			PQcancel(job_query, error, sizeof(error));
		held = false;
	}
	pthread_mutex_unlock(&lock);
	return same;
}

static void *
beat(void *unused)
{
	QdLease lease;

	while (await_lease(&lease))
	{
		/* Most jobs are over before the first beat. */
		qd_pause(beat_interval, -1);
		if (!is_current(&lease, false))
			continue;
		if (qd_terminating())
		{
			hand_back(&lease);
			is_current(&lease, true);
		}
		else if (!renew(&lease))
			is_current(&lease, true);
	}
	qd_disconnect(&database);
	return unused;
}

void
qd_start_heartbeat(const char *conninfo, double lease_seconds)
{
	database = (QdDatabase){.conninfo = conninfo};
	beat_interval = fmin(BEAT_SECONDS, lease_seconds / 8);

	int error = pthread_create(&thread, NULL, beat, NULL);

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
qd_hold_lease(const QdLease *lease, PGconn *job_connection)
{
	pthread_mutex_lock(&lock);
	job_query = PQgetCancel(job_connection);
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
	PQfreeCancel(job_query);
	job_query = NULL;
	qd_request_stop(false);
	pthread_mutex_unlock(&lock);
}

void
qd_report_progress(double fraction)
{
	progress = fmax(0, fmin(fraction, 1));
}
