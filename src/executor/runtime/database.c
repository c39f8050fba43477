/*
 * A server can vanish without closing anything, as in a failover, and TCP alone would take a
 * quarter of an hour to give up on it. Three limits, all of the same "patience", bound the wait:
 *
 *     keepalives          while a connection is idle, or waits for a long query
 *     tcp_user_timeout    while sent data is unacknowledged, when keepalives do not fire
 *     a deadline          on queries that are always brief, since a proxy may acknowledge packets
 *                         that no server gets
 */
#include "executor/runtime/database.h"

#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>

#define TEXT_FORMAT 0
#define BINARY_FORMAT 1

#define RETRY_SECONDS 0.25

/* The least is above the lock_timeout of claim_job() and renew_lease(). */
#define LEAST_PATIENCE_SECONDS 5
#define MOST_PATIENCE_SECONDS 30

static int patience = MOST_PATIENCE_SECONDS;

/*
 * Nothing that is set for the role or the database may redirect a query or cut a job short. The
 * server frees the slot and the locks of a vanished executor within a minute.
 */
static const char settings[] =
	"SET search_path = pg_catalog, pg_temp; SET row_security = on; SET jit = off;"
	"SET default_transaction_isolation = 'read committed'; SET statement_timeout = 0;"
	"SET lock_timeout = 0; SET idle_session_timeout = 0;"
	"SET idle_in_transaction_session_timeout = 0; SET tcp_user_timeout = '60s';"
	"SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3";

void
qd_set_patience(double seconds)
{
	patience = (int) fmax(LEAST_PATIENCE_SECONDS, fmin(seconds, MOST_PATIENCE_SECONDS));
}

void
qd_clear_result(QdDatabase *database)
{
	PQclear(database->result);
	database->result = NULL;
}

void
qd_disconnect(QdDatabase *database)
{
	qd_clear_result(database);
	PQfinish(database->conn);
	database->conn = NULL;
	database->fell_silent = false;
}

/* The last result, or NULL if it is an error. */
static PGresult *
result_if_sound(const QdDatabase *database)
{
	ExecStatusType status = PQresultStatus(database->result);

	return status == PGRES_TUPLES_OK || status == PGRES_COMMAND_OK ? database->result : NULL;
}

/* Reads until libpq has a result. At the deadline it breaks the connection, which gives one too. */
static void
await_answer(QdDatabase *database, double deadline)
{
	struct pollfd socket = {.fd = PQsocket(database->conn), .events = POLLIN};

	while (PQisBusy(database->conn))
	{
		if (poll(&socket, 1, (int) ceil(1000 * fmax(0, deadline - qd_now()))) == 0)
		{
			database->fell_silent = true;
			shutdown(socket.fd, SHUT_RDWR);
		}
		if (!PQconsumeInput(database->conn))
			return;
	}
}

/* Takes the results of what has been sent, and keeps the first error or else the last. */
static PGresult *
receive_briefly(QdDatabase *database)
{
	double deadline = qd_now() + patience;

	qd_clear_result(database);
	for (;;)
	{
		await_answer(database, deadline);

		PGresult *next = PQgetResult(database->conn);

		if (!next)
			return result_if_sound(database);
		if (database->result && !result_if_sound(database))
			PQclear(next);
		else
		{
			qd_clear_result(database);
			database->result = next;
		}
	}
}

/* Runs brief statements, of which there may be several. Tells whether all succeeded. */
static bool
run_briefly(QdDatabase *database, const char *statements)
{
	PQsendQuery(database->conn, statements);
	return receive_briefly(database) != NULL;
}

PGresult *
qd_try_brief_query(QdDatabase *database, const char *query, QdQueryParameters parameters)
{
	PQsendQueryParams(database->conn, query, parameters.count, NULL, parameters.values, NULL, NULL,
					  TEXT_FORMAT);
	return receive_briefly(database);
}

/* Connects, with the executor's defaults for what the connection string leaves out. */
static PGconn *
open_connection(const char *conninfo)
{
	char milliseconds[16];
	char probe_seconds[16];

	snprintf(milliseconds, sizeof(milliseconds), "%d", 1000 * patience);
	snprintf(probe_seconds, sizeof(probe_seconds), "%d", patience / 4);

	/* The connection string overrides what stands before it. */
	const char *const parameters[][2] = {
		{"fallback_application_name", "qdet-executor"},
		{"target_session_attrs", "primary"},
		{"connect_timeout", "10"},
		{"tcp_user_timeout", milliseconds},
		{"keepalives_idle", probe_seconds},
		{"keepalives_interval", probe_seconds},
		{"keepalives_count", "3"},
		{"dbname", conninfo},
		{"client_encoding", "UTF8"},
	};
	const char *keywords[QD_LENGTH(parameters) + 1] = {0};
	const char *values[QD_LENGTH(parameters) + 1] = {0};

	for (size_t i = 0; i < QD_LENGTH(parameters); i++)
	{
		keywords[i] = parameters[i][0];
		values[i] = parameters[i][1];
	}
	return PQconnectdbParams(keywords, values, true);
}

bool
qd_connect(QdDatabase *database)
{
	qd_disconnect(database);
	database->conn = open_connection(database->conninfo);
	if (database->on_connect)
		database->on_connect(database->conn);
	if (PQstatus(database->conn) != CONNECTION_OK)
		return false;

	bool has_transaction_timeout = PQserverVersion(database->conn) >= 170000;

	return (!has_transaction_timeout || run_briefly(database, "SET transaction_timeout = 0")) &&
		   run_briefly(database, settings) &&
		   (!database->listens || run_briefly(database, "LISTEN qdet_jobs"));
}

bool
qd_server_is_up(const QdDatabase *database)
{
	const char *const keywords[] = {"connect_timeout", "dbname", NULL};
	const char *const values[] = {"2", database->conninfo, NULL};

	return PQpingParams(keywords, values, true) == PQPING_OK;
}

const char *
qd_last_error(const QdDatabase *database)
{
	const char *primary = PQresultErrorField(database->result, PG_DIAG_MESSAGE_PRIMARY);

	if (database->fell_silent)
		return "the server does not answer";
	return primary ? primary : PQerrorMessage(database->conn);
}

/* qd_try_query, for a result in either format. */
static PGresult *
try_query(QdDatabase *database, const char *query, QdQueryParameters parameters, int format)
{
	qd_clear_result(database);
	database->result = PQexecParams(database->conn, query, parameters.count, NULL,
									parameters.values, NULL, NULL, format);
	return result_if_sound(database);
}

PGresult *
qd_try_query(QdDatabase *database, const char *query, QdQueryParameters parameters)
{
	return try_query(database, query, parameters, TEXT_FORMAT);
}

bool
qd_failure_is_transient(const QdDatabase *database)
{
	return qd_error_is_transient(database->conn, database->result);
}

/* Raises the last query's error: as QD_LOST if it is transient, and else as the job's own. */
static _Noreturn void
fail_query(const QdDatabase *database)
{
	if (qd_failure_is_transient(database))
		qd_abort_job(QD_LOST, qd_last_error(database));
	qd_fail(QD_BAD_ARGUMENT, PQresultErrorField(database->result, PG_DIAG_MESSAGE_PRIMARY),
			PQresultErrorField(database->result, PG_DIAG_MESSAGE_DETAIL),
			PQresultErrorField(database->result, PG_DIAG_MESSAGE_HINT));
}

/* qd_query, for either format. A restart of the server must not cost a long job its result. */
static PGresult *
query_for_job(QdDatabase *database, const char *query, QdQueryParameters parameters, int format)
{
	bool repeatable = PQtransactionStatus(database->conn) == PQTRANS_IDLE;

	if (try_query(database, query, parameters, format))
		return database->result;
	if (!repeatable || PQstatus(database->conn) == CONNECTION_OK)
		fail_query(database);

	double deadline = qd_now() + QD_SERVER_WAIT_SECONDS;

	qd_log("warning: a job waits for the server: %s", qd_last_error(database));
	while (!qd_connect(database))
	{
		qd_poll();
		if (qd_now() > deadline)
			fail_query(database);
		qd_pause(RETRY_SECONDS, -1);
	}

	/* A cancel that came while there was no connection had no query to interrupt. */
	qd_poll();
	if (!try_query(database, query, parameters, format))
		fail_query(database);
	return database->result;
}

PGresult *
qd_query(QdDatabase *database, const char *query, QdQueryParameters parameters)
{
	return query_for_job(database, query, parameters, TEXT_FORMAT);
}

PGresult *
qd_query_binary(QdDatabase *database, const char *query, QdQueryParameters parameters)
{
	return query_for_job(database, query, parameters, BINARY_FORMAT);
}
