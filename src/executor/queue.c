#include "executor/queue.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "executor/attempt.h"
#include "executor/runtime/cache.h"
#include "executor/runtime/resources.h"
#include "executor/runtime/result.h"

/* Nothing announces a lapsed lease, and a connection pooler may drop notifications. */
#define POLL_SECONDS 1.0
#define ONCE_POLL_SECONDS 0.05

#define FIRST_RETRY_SECONDS 0.05
#define LAST_RETRY_SECONDS 2.0
#define FIRST_CONNECTION_TRIES 6

typedef struct Master
{
	const QdExecutorOptions *options;
	int ranks;
	char name[320];          /* host:pid, for jobs.executor */
	char lease_interval[32]; /* as SQL text */
	QdDatabase database;
	char empty_since[64]; /* the server's time when --once found nothing to claim */
	char heartbeat_error[512];
	char last_warning[1024];
	unsigned short seed[3];
	double next_tidying; /* the time */
} Master;

/* Whether any rank has had a signal to end. */
static bool
is_terminating(void)
{
	qd_poll_workers();
	return qd_terminating();
}

/* Why the last query, or the last try to connect, failed. */
static const char *
last_error(const Master *master)
{
	return master->database.conn ? qd_last_error(&master->database) : master->heartbeat_error;
}

/* Logs a warning, unless it is the last one again and no job has run since. */
static void
warn_once(Master *master, const char *subject, const char *cause)
{
	char warning[sizeof(master->last_warning)];

	snprintf(warning, sizeof(warning), "%s: %s", subject, cause);
	if (strcmp(warning, master->last_warning) != 0)
		qd_log("warning: %s", warning);
	memcpy(master->last_warning, warning, sizeof(warning));
}

/* Whether the connection is up, as far as libpq knows. */
static bool
is_connected(const Master *master)
{
	return PQstatus(master->database.conn) == CONNECTION_OK;
}

/* A PQnoticeReceiver. claim_job() says at each poll why it holds jobs back. */
static void
log_notice(void *master, const PGresult *notice)
{
	warn_once(master, "the server says", PQresultErrorField(notice, PG_DIAG_MESSAGE_PRIMARY));
}

/*
 * Makes both connections anew, or keeps neither: under a limit of two, two executors that held one
 * each would wait for each other for ever.
 */
static bool
connect_both(Master *master)
{
	qd_disconnect_heartbeat();
	if (!qd_connect(&master->database))
		return false;
	PQsetNoticeReceiver(master->database.conn, log_notice, master);
	if (qd_connect_heartbeat(master->heartbeat_error, sizeof(master->heartbeat_error)))
		return true;
	qd_disconnect(&master->database);
	return false;
}

/* Whether the last connect_both() failed only at its second connection. */
static bool
lacks_only_heartbeat(const Master *master)
{
	return !master->database.conn;
}

/* Pauses for about so long: executors that have collided must not come back in step. */
static void
pause_roughly(Master *master, double seconds)
{
	qd_pause(seconds * (0.5 + erand48(master->seed)), -1);
}

/* Waits for the server, at growing intervals. Returns false if it gave up. */
static bool
reconnect(Master *master)
{
	double since = qd_now();
	double delay = FIRST_RETRY_SECONDS;

	while (!connect_both(master))
	{
		warn_once(master,
				  lacks_only_heartbeat(master) ? "waiting for a second connection, for heartbeats"
											   : "waiting for the server",
				  last_error(master));
		if (is_terminating() ||
			(master->options->once && qd_now() - since > QD_SERVER_WAIT_SECONDS))
			return false;
		pause_roughly(master, delay);
		delay = fmin(2 * delay, LAST_RETRY_SECONDS);
	}
	if (!master->options->quiet)
		qd_log("connected again");
	master->last_warning[0] = '\0';
	return true;
}

/*
 * Connects, and checks the extension and the role. A wrong name or password is told at once, and
 * not waited out.
 */
static bool
connect_first(Master *master)
{
	for (int tries = 1; !connect_both(master); tries++)
	{
		if (!lacks_only_heartbeat(master))
		{
			qd_log("%s", last_error(master));
			return false;
		}
		if (tries == FIRST_CONNECTION_TRIES)
		{
			qd_log("an executor needs a second connection, for heartbeats: %s", last_error(master));
			return false;
		}
		pause_roughly(master, tries * FIRST_RETRY_SECONDS);
	}

	PGconn *conn = master->database.conn;
	PGresult *result =
		qd_try_brief_query(&master->database, "SELECT qdet.is_executor()", QD_NO_PARAMETERS);

	if (!result)
		qd_log("database \"%s\" lacks the extension (%s); run CREATE EXTENSION qdet there, or "
			   "name another with -d",
			   PQdb(conn), last_error(master));
	else if (*PQgetvalue(result, 0, 0) != 't')
		qd_log("role \"%s\" may not work the queue; have the administrator run "
			   "SELECT qdet.grant_executor('%s')",
			   PQuser(conn), PQuser(conn));
	else
		return true;
	return false;
}

/* Leaves the failed attempt's transaction, and decides whose fault the failure is. */
static void
judge_failure(Master *master, QdCaughtError *failure)
{
	qd_abort_copy(master->database.conn);
	if (PQtransactionStatus(master->database.conn) != PQTRANS_IDLE)
		qd_try_brief_query(&master->database, "ROLLBACK", QD_NO_PARAMETERS);

	/* An error that follows a request to stop, or a lost connection, is not the job's fault. */
	if (qd_stop_requested())
		qd_explain_stop(failure);
	else if (failure->outcome == QD_FAILED && !is_connected(master))
		failure->outcome = QD_LOST;
}

/* Has the server fail the job, or queue it again. If it cannot be told, the lease will lapse. */
static void
report_failure(Master *master, const QdLease *lease, const QdCaughtError *failure)
{
	const char *query = failure->outcome == QD_FAILED ? "SELECT qdet.fail_job($1, $2, $3)"
													  : "SELECT qdet.release_job($1, $2, $3)";
	QdQueryParameters parameters = QD_PARAMETERS(
		lease->job_id, lease->token, failure->outcome == QD_STOPPED ? NULL : failure->message);

	if (qd_try_brief_query(&master->database, query, parameters))
		return;
	if (is_connected(master) || !reconnect(master) ||
		!qd_try_brief_query(&master->database, query, parameters))
		qd_log("warning: job %s is left for its lease to lapse: %s", lease->job_id,
			   last_error(master));
}

/*
 * Asks the server why the attempt's token is void. It may be that the job is done: if the
 * connection drops just after the commit, the second try at that is refused.
 */
static void
learn_cause_of_stop(Master *master, const QdLease *lease, QdCaughtError *failure)
{
	PGresult *row = qd_try_brief_query(
		&master->database,
		"SELECT state = 'done' AND executor = $2, CASE WHEN id IS NULL THEN 'it was deleted'"
		" WHEN state = 'cancelled' THEN 'it was cancelled' WHEN executor <> $2"
		" THEN 'executor ' || executor || ' has taken it over' ELSE 'it is now ' || state END"
		" FROM (SELECT) AS one LEFT JOIN qdet.jobs ON id = $1",
		QD_PARAMETERS(lease->job_id, master->name));

	if (!row)
		return;
	if (*PQgetvalue(row, 0, 0) == 't')
		failure->outcome = QD_SUCCEEDED;
	snprintf(failure->message, sizeof(failure->message), "%s", PQgetvalue(row, 0, 1));
}

/* Makes one attempt at a job under its lease, and logs how it ended. */
static void
run_job(Master *master, const QdClaim *claim)
{
	static const char *const verdicts[] = {
		[QD_FAILED] = "failed", [QD_STOPPED] = "was stopped", [QD_LOST] = "was interrupted"};
	QdJob job = {.database = &master->database};
	QdCaughtError failure;

	qd_hold_lease(&claim->lease);
	if (!qd_run_job_as_master(&job, claim, &failure))
	{
		judge_failure(master, &failure);
		if (failure.outcome == QD_STOPPED && !qd_terminating())
			learn_cause_of_stop(master, &claim->lease, &failure);
	}
	if (failure.outcome != QD_SUCCEEDED)
	{
		if (!master->options->quiet || failure.outcome == QD_LOST)
			qd_log("job %s %s: %s", claim->lease.job_id, verdicts[failure.outcome],
				   failure.message);
		report_failure(master, &claim->lease, &failure);
	}
	else if (!master->options->quiet)
		qd_log("job %s is done: kind %s, ranks %d, threads %d, compute time %.6f s",
			   claim->lease.job_id, claim->kind, job.team.ranks, job.team.threads,
			   job.compute_seconds);
	qd_drop_lease();
	if (job.is_in_parts)
		master->next_tidying = 0;
}

/* Reads the row that qdet.claim_job() has returned. */
static QdClaim
read_claim(const Master *master, const PGresult *row)
{
	QdClaim claim = {.ranks = (int) strtol(PQgetvalue(row, 0, 3), NULL, 10),
					 .threads = (int) strtol(PQgetvalue(row, 0, 4), NULL, 10)};

	snprintf(claim.lease.job_id, sizeof(claim.lease.job_id), "%s", PQgetvalue(row, 0, 0));
	snprintf(claim.lease.token, sizeof(claim.lease.token), "%s", PQgetvalue(row, 0, 1));
	snprintf(claim.kind, sizeof(claim.kind), "%s", PQgetvalue(row, 0, 2));
	claim.ranks = claim.ranks > 0 ? QD_MIN(claim.ranks, master->ranks) : master->ranks;
	return claim;
}

/* Discards the notifications that have arrived, and tells whether there were any. */
static bool
consume_notifications(PGconn *conn)
{
	bool any = false;

	for (PGnotify *notification; (notification = PQnotifies(conn)); any = true)
		PQfreemem(notification);
	return any;
}

/*
 * Whether --once may exit. A running job may belong to a dead executor, so each must have shown a
 * heartbeat since this one found nothing to claim.
 */
static bool
queue_is_empty(Master *master)
{
	PGresult *result = qd_try_brief_query(
		&master->database,
		"SELECT since, NOT EXISTS (SELECT FROM qdet.jobs WHERE state = 'running'"
		" AND renewed_at <= to_timestamp(since)) FROM coalesce(nullif($1, '')::numeric,"
		" extract(epoch FROM clock_timestamp())) AS since",
		QD_PARAMETERS(master->empty_since));

	if (!result)
		return false;
	snprintf(master->empty_since, sizeof(master->empty_since), "%s", PQgetvalue(result, 0, 0));
	return *PQgetvalue(result, 0, 1) == 't' && !consume_notifications(master->database.conn);
}

/* Sleeps until a notification comes, or it is time to look at the queue anyway. */
static void
await_jobs(Master *master, double idle_since)
{
	PGconn *conn = master->database.conn;

	if (qd_now() - idle_since > QD_IDLE_SECONDS)
		qd_release_threads();
	if (consume_notifications(conn))
		return;
	qd_pause(master->options->once ? ONCE_POLL_SECONDS : POLL_SECONDS, PQsocket(conn));
	PQconsumeInput(conn);
}

/* Now and then, deletes some loose blocks and expires the cache. Tells whether more are left. */
static bool
tidy_up(Master *master)
{
	if (qd_now() < master->next_tidying && !master->options->once)
		return false;
	qd_expire_cache();
	if (qd_sweep_blocks(&master->database))
		return true;
	master->next_tidying = qd_now() + POLL_SECONDS / 2;
	return false;
}

/* The master's main loop. Returns false if an error ended it. */
static bool
serve(Master *master)
{
	double idle_since = qd_now();

	while (!is_terminating())
	{
		if (!(is_connected(master) && qd_heartbeat_is_connected()) && !reconnect(master))
			return is_terminating();
		consume_notifications(master->database.conn);

		bool is_untidy = tidy_up(master);
		PGresult *claimed =
			qd_try_brief_query(&master->database, "SELECT * FROM qdet.claim_job($1, $2)",
							   QD_PARAMETERS(master->name, master->lease_interval));

		if (claimed && PQntuples(claimed) > 0)
		{
			QdClaim claim = read_claim(master, claimed);

			run_job(master, &claim);
			idle_since = qd_now();
			master->empty_since[0] = master->last_warning[0] = '\0';
		}
		else if (!claimed && !qd_failure_is_transient(&master->database))
		{
			qd_log("cannot claim a job: %s", last_error(master));
			return false;
		}
		else if (claimed && is_untidy)
			continue;
		else if (claimed && master->options->once && queue_is_empty(master))
			break;
		else
		{
			if (!claimed)
				warn_once(master, "cannot claim a job", last_error(master));
			if (is_connected(master))
				await_jobs(master, idle_since);
		}
	}
	return true;
}

int
qd_serve_queue(const QdExecutorOptions *options, int ranks)
{
	Master master = {
		.options = options,
		.ranks = ranks,
		.seed = {0, (unsigned short) (long) (1e6 * qd_now()), (unsigned short) getpid()},
		.database = {
			.conninfo = options->conninfo, .listens = true, .on_connect = qd_set_job_connection}};
	char host[256] = "";
	bool succeeded = false;

	gethostname(host, sizeof(host) - 1);
	snprintf(master.name, sizeof(master.name), "%s:%d", host, (int) getpid());
	snprintf(master.lease_interval, sizeof(master.lease_interval), "%.3f seconds",
			 options->lease_seconds);

	qd_start_heartbeat(options->conninfo, options->lease_seconds);
	if (connect_first(&master))
	{
		if (!options->quiet)
			qd_log("ready: database \"%s\", ranks %d, threads %d", PQdb(master.database.conn),
				   ranks, qd_threads_for(ranks, 0));
		succeeded = serve(&master);
	}
	qd_end_heartbeat();
	qd_disconnect(&master.database);
	return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}
