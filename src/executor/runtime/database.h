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
	bool listens; /* for new jobs */
	PGconn *conn;
	PGresult *result; /* of the last query: kept here, so that an error cannot leak it */
} QdDatabase;

/* The text parameters of a query, of which any may be NULL. */
typedef struct QdQueryParameters
{
	int count;
	const char *const *values;
} QdQueryParameters;

#define QD_PARAMETERS(...)                                                                         \
	((QdQueryParameters){QD_LENGTH(((const char *[]){__VA_ARGS__})), (const char *[]){__VA_ARGS__}})
#define QD_NO_PARAMETERS ((QdQueryParameters){0})

/* Drops the connection that there was. After a failure, PQerrorMessage has the reason. */
bool qd_connect(QdDatabase *database);
void qd_disconnect(QdDatabase *database);

/*
 * The result lasts until the next query. The first returns NULL on failure. The others are for
 * jobs, and raise an error; but outside a transaction they first wait for a lost server and try
 * again.
 */
PGresult *qd_try_query(QdDatabase *database, const char *query, QdQueryParameters parameters);
PGresult *qd_query(QdDatabase *database, const char *query, QdQueryParameters parameters);
PGresult *qd_query_binary(QdDatabase *database, const char *query, QdQueryParameters parameters);

/* Frees a large result early. */
void qd_clear_result(QdDatabase *database);

/* Whether the last query met a lost connection, a deadlock, a lock or an operator's cancel. */
bool qd_failure_is_transient(const QdDatabase *database);

#endif
