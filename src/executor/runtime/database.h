/* A connection to the server, which one thread uses. */
#ifndef QD_DATABASE_H
#define QD_DATABASE_H

#include <libpq-fe.h>

#include "executor/runtime/host.h"

/* How long a job, or a run with --once, waits for a server that has gone. */
#define QD_SERVER_WAIT_SECONDS 60

typedef struct QdDatabase
{
	const char *conninfo;
	bool listens;                     /* to the notifications of new jobs */
	void (*on_connect)(PGconn *conn); /* if set, is told of each try to connect */
	PGconn *conn;
	PGresult *result; /* of the last query: kept here, so that an error cannot leak it */
	bool fell_silent; /* a brief query got no answer, and the connection was broken for that */
} QdDatabase;

/* The text parameters of a query, of which any may be NULL. */
typedef struct QdQueryParameters
{
	int count;
	const char *const *values;
} QdQueryParameters;

#define QD_PARAMETERS(...)                                                                         \
	((QdQueryParameters){.count = QD_LENGTH(((const char *[]){__VA_ARGS__})),                      \
						 .values = (const char *[]){__VA_ARGS__}})
#define QD_NO_PARAMETERS ((QdQueryParameters){0})

/* Sets for how long the server may be silent, on all later connections. It is held to 5 to 30 s. */
void qd_set_patience(double seconds);

/* Connects anew, and sets the session up. */
bool qd_connect(QdDatabase *database);

/* Whether the server takes connections at all, though it may refuse this one. */
bool qd_server_is_up(const QdDatabase *database);

/* Why the last query, or the last try to connect, failed. */
const char *qd_last_error(const QdDatabase *database);

/* Closes the connection, if there is one. */
void qd_disconnect(QdDatabase *database);

/* Runs a query, and returns NULL if it fails. The result lasts until the next query. */
PGresult *qd_try_query(QdDatabase *database, const char *query, QdQueryParameters parameters);

/* The same for one that never takes long. If no answer comes, it breaks the connection. */
PGresult *qd_try_brief_query(QdDatabase *database, const char *query, QdQueryParameters parameters);

/*
 * qd_try_query for a job, where a failure raises an error. Outside a transaction it first waits for
 * a lost server and tries again.
 */
PGresult *qd_query(QdDatabase *database, const char *query, QdQueryParameters parameters);

/* qd_query, with the result's values in binary. */
PGresult *qd_query_binary(QdDatabase *database, const char *query, QdQueryParameters parameters);

/* Frees the last result, where that is too large to keep until the next query. */
void qd_clear_result(QdDatabase *database);

/* Whether an error is a lost connection, a deadlock, a lock or an operator's cancel. */
static inline bool
qd_error_is_transient(const PGconn *conn, const PGresult *result)
{
	static const char *const prefixes[] = {
		"08",    /* the connection failed, as a pooler may say */
		"25006", /* the server has become read-only */
		"40",    /* a deadlock, or its like */
		"53300", /* too many connections */
		"55P03", /* a lock timeout */
		"57",    /* an operator's cancel or shutdown */
	};
	const char *sqlstate = PQresultErrorField(result, PG_DIAG_SQLSTATE);

	if (PQstatus(conn) != CONNECTION_OK || !sqlstate)
		return true;
	for (size_t i = 0; i < QD_LENGTH(prefixes); i++)
		if (strncmp(sqlstate, prefixes[i], strlen(prefixes[i])) == 0)
			return true;
	return false;
}

/* The same, for the last query's. */
bool qd_failure_is_transient(const QdDatabase *database);

#endif
