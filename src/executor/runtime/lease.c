#include "executor/runtime/lease.h"

#include <fcntl.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "executor/runtime/movers.h"

/* This bounds the delay of a cancel. The server writes only some of the beats. */
#define BEAT_SECONDS 0.1
#define RECONNECT_SECONDS 0.5

static pthread_t thread;
static double lease_length;
static _Atomic double progress;

/* The thread holds this lock for a beat. The main thread takes it to connect between jobs. */
static pthread_mutex_t connection_lock = PTHREAD_MUTEX_INITIALIZER;
static QdDatabase database;

/* This lock guards the rest of these, which both threads use. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static QdLease current;
static PGcancel *job_cancel;
static int job_socket = -1; /* a duplicate, since libpq may close its own at any time */
static bool held;
static bool ending;
static QdCaughtError loss; /* QD_LOST if the thread has given the attempt up, with the cause */

/* A run of beats that have not renewed the lease. */
typedef struct Outage
{
	bool is_logged;
	double refused_since; /* by a server that is up; 0 if it is away */
	double next_try;
} Outage;

/* Closes what reaches the job's connection. The caller has the lock. */
static void
forget_job_connection(void)
{
	PQfreeCancel(job_cancel);
	job_cancel = NULL;
	if (job_socket >= 0)
		close(job_socket);
	job_socket = -1;
}

/* Wakes the main thread from any wait for the server, by making it lose its connections. */
static void
break_job_connection(void)
{
	pthread_mutex_lock(&lock);
	if (job_socket >= 0)
		shutdown(job_socket, SHUT_RDWR);
	forget_job_connection();
	pthread_mutex_unlock(&lock);
	qd_cut_off_movers();
}

/* Runs a query, on a new connection if need be. Returns NULL if it fails. */
static PGresult *
ask_server(const char *query, QdQueryParameters parameters)
{
	if (PQstatus(database.conn) != CONNECTION_OK && !qd_connect(&database))
		return NULL;

	PGresult *result = qd_try_brief_query(&database, query, parameters);

	/* The job's connection goes the same way, and has no deadline of its own. */
	if (database.fell_silent)
		break_job_connection();
	return result;
}

/* Returns the job to the queue, without counting the attempt as lost. */
static void
hand_back(const QdLease *lease)
{
	/* The first try may only find out that an idle connection has died. */
	for (int i = 0; i < 2; i++)
		if (ask_server("SELECT qdet.release_job($1, $2)",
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

/*
 * Makes the main thread give up this attempt, unless it has gone on to another. With a cause, the
 * attempt counts as lost.
 */
static void
stop_attempt(const QdLease *lease, const char *cause)
{
	pthread_mutex_lock(&lock);
	if (is_held(lease))
	{
		char error[256];

		if (cause)
		{
			loss.outcome = QD_LOST;
			snprintf(loss.message, sizeof(loss.message), "its lease could not be renewed: %s",
					 cause);
		}
		qd_request_stop(true);

		/* The main thread may be waiting for the server, where it cannot look for the request. */
		if (job_cancel)
			PQcancel(job_cancel, error, sizeof(error));
		held = false;
	}
	pthread_mutex_unlock(&lock);
}

/*
 * Deals with a beat that failed. While the server is away or the queue is locked, nobody can take
 * the job, so it goes on. If only this executor is refused, it must stop before the lease lapses.
 */
static void
note_failed_beat(const QdLease *lease, Outage *outage)
{
	bool is_refused = PQstatus(database.conn) == CONNECTION_OK
						  ? !qd_failure_is_transient(&database)
						  : !database.fell_silent && qd_server_is_up(&database);

	if (!outage->is_logged)
		qd_log("warning: cannot renew the lease of job %s: %s", lease->job_id,
			   qd_last_error(&database));
	else
		outage->next_try = qd_now() + fmin(RECONNECT_SECONDS, lease_length / 8);
	outage->is_logged = true;

	if (!is_refused)
		outage->refused_since = 0;
	else if (outage->refused_since == 0)
		outage->refused_since = qd_now();
	else if (qd_now() - outage->refused_since > lease_length / 2)
		stop_attempt(lease, qd_last_error(&database));
}

/* Renews the lease, and stops the attempt if the job is no longer this executor's. */
static void
renew(const QdLease *lease, Outage *outage)
{
	char fraction[32];

	snprintf(fraction, sizeof(fraction), "%.4f", progress);

	PGresult *result = ask_server("SELECT qdet.renew_lease($1, $2, $3)",
								  QD_PARAMETERS(lease->job_id, lease->token, fraction));

	if (!result)
		note_failed_beat(lease, outage);
	else if (*PQgetvalue(result, 0, 0) != 't')
		stop_attempt(lease, NULL);
	else if (outage->is_logged)
	{
		qd_log("the lease of job %s is renewed again", lease->job_id);
		*outage = (Outage){0};
	}
}

/* Beats for as long as the main thread is at this attempt. Most end before the first beat. */
static void
keep_lease(const QdLease *lease)
{
	Outage outage = {0};

	for (;;)
	{
		qd_pause(fmin(BEAT_SECONDS, lease_length / 8), -1);
		if (!is_still_running(lease))
			return;
		pthread_mutex_lock(&connection_lock);
		if (qd_terminating())
		{
			hand_back(lease);
			stop_attempt(lease, NULL);
		}
		else if (qd_now() >= outage.next_try)
			renew(lease, &outage);
		pthread_mutex_unlock(&connection_lock);
	}
}

/* The heartbeat thread. */
static void *
heartbeat_loop(void *unused)
{
	QdLease lease;

	while (await_lease(&lease))
		keep_lease(&lease);
	return unused;
}

bool
qd_heartbeat_is_connected(void)
{
	pthread_mutex_lock(&connection_lock);

	/* A server that ends a session sends its reason first, so the end takes two reads. */
	for (int i = 0; i < 2 && PQstatus(database.conn) == CONNECTION_OK; i++)
		PQconsumeInput(database.conn);

	bool connected = PQstatus(database.conn) == CONNECTION_OK;

	pthread_mutex_unlock(&connection_lock);
	return connected;
}

bool
qd_connect_heartbeat(char *error, size_t size)
{
	pthread_mutex_lock(&connection_lock);

	bool connected = qd_connect(&database);

	if (!connected)
	{
		snprintf(error, size, "%s", qd_last_error(&database));
		qd_disconnect(&database);
	}
	pthread_mutex_unlock(&connection_lock);
	return connected;
}

void
qd_disconnect_heartbeat(void)
{
	pthread_mutex_lock(&connection_lock);
	qd_disconnect(&database);
	pthread_mutex_unlock(&connection_lock);
}

void
qd_start_heartbeat(const char *conninfo, double lease_seconds)
{
	database = (QdDatabase){.conninfo = conninfo};
	lease_length = lease_seconds;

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
	qd_disconnect(&database);
	forget_job_connection();
}

void
qd_set_job_connection(PGconn *connection)
{
	pthread_mutex_lock(&lock);
	forget_job_connection();
	job_cancel = PQgetCancel(connection);
	job_socket = fcntl(PQsocket(connection), F_DUPFD_CLOEXEC, 0);
	pthread_mutex_unlock(&lock);
}

void
qd_hold_lease(const QdLease *lease)
{
	pthread_mutex_lock(&lock);
	current = *lease;
	held = true;
	loss.outcome = QD_SUCCEEDED;
	progress = 0;
	pthread_cond_signal(&changed);
	pthread_mutex_unlock(&lock);
}

void
qd_explain_stop(QdCaughtError *failure)
{
	pthread_mutex_lock(&lock);
	if (loss.outcome == QD_LOST)
		*failure = loss;
	else
	{
		failure->outcome = QD_STOPPED;
		snprintf(failure->message, sizeof(failure->message), "%s", qd_stop_reason());
	}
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
