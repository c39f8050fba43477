/*
 * A connection to the database on behalf of one browser, for one request. Nothing outlasts the
 * request, so one visitor leaves nothing for the next, and a restart of the database needs no
 * repair.
 *
 * Every wait also watches the browser's socket and the clock. A browser cancels by hanging up.
 */
#ifndef QD_WEB_LINK_H
#define QD_WEB_LINK_H

#include <libpq-fe.h>

#include "web/options.h"
#include "web/sessions.h"

typedef enum QdLinkState
{
	QD_LINK_OPEN,
	QD_LINK_BUSY,        /* no turn came in time */
	QD_LINK_FULL,        /* the database had no connection to spare in time */
	QD_LINK_AWAY,        /* it does not answer */
	QD_LINK_REFUSED,     /* it does not let this role in */
	QD_LINK_NO_PASSWORD, /* it would let this login in, without asking for the password */
	QD_LINK_ABANDONED    /* the browser has hung up */
} QdLinkState;

typedef struct QdLink
{
	QdLinkState state;
	PGconn *connection;
	int client; /* the browser's socket, or -1 */
	double deadline;
} QdLink;

/* Returns the visitors' connection, for the checks at the start. It fails if there is none. */
QdLink qd_start_links(const QdServeOptions *options);

/* Waits for a turn, and connects. The login is NULL for a visitor. Close it whatever its state. */
QdLink qd_open_link(const QdLogin *login, int client);

/* Binds the JSON, if any, as $1. Returns the result or the error; NULL if the link has failed. */
PGresult *qd_ask(QdLink *link, const char *sql, const char *json);

/* What was not committed is rolled back. */
void qd_close_link(QdLink *link);

#endif
