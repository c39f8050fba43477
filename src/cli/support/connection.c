#include "cli/support/connection.h"

#include <poll.h>
#include <stdlib.h>

#include "cli/support/messages.h"
#include "cli/support/progress.h"

#define EXTENSION_HINT "Run CREATE EXTENSION qdet in the database, or name another with -d."

/* What to do about the errors that the server has no hint for. */
static const struct
{
	const char *sqlstate;
	const char *hint;
} hints[] = {
	{.sqlstate = "3F000", .hint = EXTENSION_HINT}, /* no such schema */
	{.sqlstate = "42P01", .hint = EXTENSION_HINT}, /* no such table */
	{.sqlstate = "42501", .hint = "A superuser gives the right with qdet.grant_editor(role)."},
	{.sqlstate = "23514", .hint = "If the extension is an older one, ALTER EXTENSION qdet UPDATE."},
};

static PGcancel *cancel_key;

/* Without this, the server would go on with the statement after the command has gone. */
static void
cancel_statement(void)
{
	char complaint[256];

	PQcancel(cancel_key, complaint, sizeof(complaint));
}

static void
relay_notice(void *context, const PGresult *notice)
{
	(void) context;
	qd_remark("%s", PQresultErrorField(notice, PG_DIAG_MESSAGE_PRIMARY));
}

static _Noreturn void
fail_connection(const PGconn *connection, const char *message, const char *hint)
{
	qd_fail(QD_BAD_ARGUMENT, .message = message, .detail = PQerrorMessage(connection),
			.hint = hint);
}

PGconn *
qd_open_connection(const char *conninfo)
{
	const char *const keywords[] = {"fallback_application_name", "dbname", "client_encoding", NULL};
	const char *const values[] = {"qdet", conninfo, "UTF8", NULL};
	PGconn *connection = PQconnectdbParams(keywords, values, true);

	if (PQstatus(connection) != CONNECTION_OK)
		fail_connection(connection, "cannot connect to the database",
						"Name it with -d, or with PGHOST, PGDATABASE and libpq's other variables.");
	PQsetNoticeReceiver(connection, relay_notice, NULL);
	cancel_key = PQgetCancel(connection);
	qd_on_interrupt(cancel_statement);
	return connection;
}

void
qd_close_connection(PGconn *connection)
{
	qd_on_interrupt(NULL);
	PQfreeCancel(cancel_key);
	PQfinish(connection);
}

/* Raises the error that ended a statement. */
static _Noreturn void
fail_statement(const PGconn *connection, const PGresult *result)
{
	const char *sqlstate = PQresultErrorField(result, PG_DIAG_SQLSTATE);
	const char *hint = PQresultErrorField(result, PG_DIAG_MESSAGE_HINT);

	if (!sqlstate)
		fail_connection(connection, "the connection to the database is lost", NULL);
	for (size_t i = 0; !hint && i < QD_LENGTH(hints); i++)
		if (strcmp(sqlstate, hints[i].sqlstate) == 0)
			hint = hints[i].hint;
	qd_fail(QD_BAD_ARGUMENT,
			.message = qd_format("the server says: %s",
								 PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY)),
			.hint = hint);
}

/* Waits outside libpq, where the timer's signal can wake us to show progress. */
static PGresult *
await_result(PGconn *connection)
{
	struct pollfd socket = {.fd = PQsocket(connection), .events = POLLIN};

	/* Rows that have arrived are taken first, or the whole result would pile up in libpq. */
	while (PQisBusy(connection) && PQconsumeInput(connection) && PQisBusy(connection))
	{
		poll(&socket, 1, -1);
		qd_poll();
	}
	return PQgetResult(connection);
}

/* Sends a statement, and asks for its rows in binary. */
static void
send_statement(PGconn *connection, QdStatement statement)
{
	int is_binary[QD_MAX_STATEMENT_VALUES] = {0};

	for (int i = 0; i < statement.count; i++)
		is_binary[i] = statement.binary_lengths[i] > 0;
	if (!PQsendQueryParams(connection, statement.sql, statement.count, NULL, statement.values,
						   statement.binary_lengths, is_binary, 1))
		fail_statement(connection, NULL);
}

/* Takes a statement's results to their end, and returns its count of rows. */
static long
take_results(PGconn *connection, void (*take)(const PGresult *row, void *context), void *context)
{
	long rows = 0;

	for (PGresult *result; (result = await_result(connection)); PQclear(result))
	{
		if (PQresultStatus(result) == PGRES_FATAL_ERROR)
			fail_statement(connection, result);
		if (take && PQresultStatus(result) == PGRES_SINGLE_TUPLE)
			take(result, context);
		rows = strtol(PQcmdTuples(result), NULL, 10);
	}
	return rows;
}

long
qd_execute(PGconn *connection, QdStatement statement)
{
	send_statement(connection, statement);
	return take_results(connection, NULL, NULL);
}

void
qd_for_each_row(PGconn *connection, QdStatement statement,
				void (*take)(const PGresult *row, void *context), void *context)
{
	send_statement(connection, statement);
	PQsetSingleRowMode(connection);
	take_results(connection, take, context);
}

void
qd_start_copy(PGconn *connection, const char *sql)
{
	PGresult *result = PQexec(connection, sql);

	if (PQresultStatus(result) != PGRES_COPY_IN)
		fail_statement(connection, result);
	PQclear(result);
}

void
qd_send_copy(PGconn *connection, const char *bytes, size_t length)
{
	if (PQputCopyData(connection, bytes, (int) length) != 1)
		fail_statement(connection, NULL);
}

void
qd_finish_copy(PGconn *connection)
{
	if (PQputCopyEnd(connection, NULL) != 1)
		fail_statement(connection, NULL);
	take_results(connection, NULL, NULL);
}
