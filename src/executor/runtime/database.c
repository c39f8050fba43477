#include "executor/runtime/database.h"

#define TEXT_FORMAT 0
#define BINARY_FORMAT 1

#define RETRY_SECONDS 0.25

/* Nothing that is set for the role or the database may redirect a query or cut a job short. */
static const char settings[] =
	"SET search_path = pg_catalog, pg_temp; SET row_security = on; SET jit = off;"
	"SET default_transaction_isolation = 'read committed'; SET statement_timeout = 0;"
	"SET lock_timeout = 0; SET idle_session_timeout = 0;"
	"SET idle_in_transaction_session_timeout = 0;"
	"SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3";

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
}

bool
qd_connect(QdDatabase *database)
{
	/* The connection string overrides what stands before it. A dead peer shows in a minute. */
	const char *const parameters[][2] = {
		{"fallback_application_name", "qdet-executor"},
		{"connect_timeout", "10"},
		{"keepalives_idle", "30"},
		{"keepalives_interval", "10"},
		{"keepalives_count", "3"},
		{"dbname", database->conninfo},
		{"client_encoding", "UTF8"},
	};
	const char *keywords[QD_LENGTH(parameters) + 1] = {0};
	const char *values[QD_LENGTH(parameters) + 1] = {0};

	for (size_t i = 0; i < QD_LENGTH(parameters); i++)
	{
		keywords[i] = parameters[i][0];
		values[i] = parameters[i][1];
	}
	qd_disconnect(database);
	database->conn = PQconnectdbParams(keywords, values, true);
	if (PQstatus(database->conn) != CONNECTION_OK)
		return false;
	if (database->on_connect)
		database->on_connect(database->conn);
	database->result = PQexec(database->conn, settings);
	return PQresultStatus(database->result) == PGRES_COMMAND_OK &&
		   (!database->listens || qd_try_query(database, "LISTEN qdet_jobs", QD_NO_PARAMETERS));
}

/* qd_try_query, for a result in either format. */
static PGresult *
try_query(QdDatabase *database, const char *query, QdQueryParameters parameters, int format)
{
	qd_clear_result(database);
	database->result = PQexecParams(database->conn, query, parameters.count, NULL,
									parameters.values, NULL, NULL, format);

	ExecStatusType status = PQresultStatus(database->result);

	return status == PGRES_TUPLES_OK || status == PGRES_COMMAND_OK ? database->result : NULL;
}

PGresult *
qd_try_query(QdDatabase *database, const char *query, QdQueryParameters parameters)
{
	return try_query(database, query, parameters, TEXT_FORMAT);
}

bool
qd_failure_is_transient(const QdDatabase *database)
{
	const char *sqlstate = PQresultErrorField(database->result, PG_DIAG_SQLSTATE);

	/* Class 40 is a deadlock or its like, 57 an operator's intervention, 55P03 a lock timeout. */
	return PQstatus(database->conn) != CONNECTION_OK || !sqlstate ||
		   strncmp(sqlstate, "40", 2) == 0 || strncmp(sqlstate, "57", 2) == 0 ||
		   strcmp(sqlstate, "55P03") == 0;
}

/* Raises the last query's error: as QD_LOST if it is transient, and else as the job's own. */
static _Noreturn void
fail_query(const QdDatabase *database)
{
	if (qd_failure_is_transient(database))
		qd_abort_job(QD_LOST, PQerrorMessage(database->conn));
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
