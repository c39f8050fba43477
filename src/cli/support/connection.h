/* A connection to a database that has the extension. The server's errors become the command's. */
#ifndef QD_CONNECTION_H
#define QD_CONNECTION_H

#include <libpq-fe.h>

#include "core/base/buffer.h"

#define QD_MAX_STATEMENT_VALUES 4

typedef struct QdStatement
{
	const char *sql;
	int count;
	const char *values[QD_MAX_STATEMENT_VALUES]; /* of $1, $2 and so on; NULL for a null */
	int binary_lengths[QD_MAX_STATEMENT_VALUES]; /* 0 for a value that is text */
} QdStatement;

/* The connection string may be NULL. libpq's variables give what it leaves out. */
PGconn *qd_open_connection(const char *conninfo);
void qd_close_connection(PGconn *connection);

/* Runs the statement, and returns the number of rows that it changed. Ctrl-C cancels it. */
long qd_execute(PGconn *connection, QdStatement statement);

/* Runs a query in the same way, and gives each row to "take" as it comes, in binary. */
void qd_for_each_row(PGconn *connection, QdStatement statement,
					 void (*take)(const PGresult *row, void *context), void *context);

/* The steps of a COPY FROM STDIN. The server's errors show only at its end. */
void qd_start_copy(PGconn *connection, const char *sql);
void qd_send_copy(PGconn *connection, const char *bytes, size_t length);
void qd_finish_copy(PGconn *connection);

#endif
