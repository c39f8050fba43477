#include "web/link.h"

#include <errno.h>
#include <poll.h>
#include <semaphore.h>
#include <time.h>

#include "core/base/unicode.h"

/* Beyond a statement's limit: for connecting, and for the database to report that limit itself. */
#define GRACE_SECONDS 10

static const QdServeOptions *settings;
static const char *database; /* as the first connection found it */
static sem_t turns;

/* Waits for the database's socket. False, with the reason as the link's state, if that is in vain.
 */
static bool
await(QdLink *link, short events)
{
	struct pollfd sockets[] = {{.fd = PQsocket(link->connection), .events = events},
							   {.fd = link->client, .events = POLLRDHUP}};
	double seconds = link->deadline - qd_steady_time();

	if (seconds <= 0 || poll(sockets, QD_LENGTH(sockets), (int) (1000 * seconds)) == 0)
		link->state = QD_LINK_AWAY;
	else if (sockets[1].revents)
		link->state = QD_LINK_ABANDONED;
	return link->state == QD_LINK_OPEN;
}

/* libpq gives the SQLSTATE of a failed connection only within the text. */
static bool
was_refused(const PGconn *connection)
{
	const char *message = PQerrorMessage(connection);

	return strstr(message, " 28000: ") || strstr(message, " 28P01: ") ||
		   strstr(message, " 42501: ");
}

/* Of two settings the later wins, and the first "dbname" stands for all that its string sets. */
static PGconn *
start_connecting(const QdLogin *login)
{
	const char *const pairs[][2] = {
		{"fallback_application_name", "qdet serve"},
		{"tcp_user_timeout", "10000"},
		{"dbname", settings->conninfo ? settings->conninfo : database},
		{"dbname", database}, /* which would otherwise default to the user's name */
		{"client_encoding", "UTF8"},
		{"user", login ? login->user : NULL},
		{"password", login ? login->password : NULL},
	};
	const char *keywords[QD_LENGTH(pairs) + 1] = {0};
	const char *values[QD_LENGTH(pairs) + 1] = {0};

	for (size_t i = 0; i < QD_LENGTH(pairs); i++)
	{
		keywords[i] = pairs[i][0];
		values[i] = pairs[i][1];
	}
	return PQconnectStartParams(keywords, values, settings->conninfo != NULL);
}

static void
connect_link(QdLink *link, const QdLogin *login)
{
	PostgresPollingStatusType status = PGRES_POLLING_WRITING;

	link->deadline = qd_steady_time() + GRACE_SECONDS;
	link->connection = start_connecting(login);
	if (!link->connection)
		qd_fail(QD_LIMIT_EXCEEDED, .message = "out of memory");
	PQsetErrorVerbosity(link->connection, database ? PQERRORS_VERBOSE : PQERRORS_DEFAULT);
	while (status != PGRES_POLLING_OK && PQstatus(link->connection) != CONNECTION_BAD &&
		   await(link, status == PGRES_POLLING_READING ? POLLIN : POLLOUT))
		status = PQconnectPoll(link->connection);

	if (PQstatus(link->connection) == CONNECTION_BAD)
		link->state = was_refused(link->connection) ? QD_LINK_REFUSED : QD_LINK_AWAY;
	else if (link->state == QD_LINK_OPEN && login && !PQconnectionUsedPassword(link->connection))
		link->state = QD_LINK_NO_PASSWORD;
	PQsetnonblocking(link->connection, true);
	link->deadline = qd_steady_time() + settings->time_limit + GRACE_SECONDS;
}

/* Those that wait get their turns in order. */
static bool
take_turn(void)
{
	struct timespec limit;

	clock_gettime(CLOCK_REALTIME, &limit);
	limit.tv_sec += settings->time_limit + GRACE_SECONDS;
	while (sem_timedwait(&turns, &limit) != 0)
		if (errno != EINTR)
			return false;
	return true;
}

QdLink
qd_open_link(const QdLogin *login, int client)
{
	QdLink link = {.state = QD_LINK_BUSY, .client = client};

	if (take_turn())
	{
		link.state = QD_LINK_OPEN;
		connect_link(&link, login);
	}
	return link;
}

QdLink
qd_start_links(const QdServeOptions *options)
{
	settings = options;
	sem_init(&turns, false, (unsigned) options->connections);

	QdLink link = qd_open_link(NULL, -1);

	if (link.state != QD_LINK_OPEN)
		qd_fail(QD_BAD_ARGUMENT, .message = "cannot connect to the database",
				.detail = qd_printable(PQerrorMessage(link.connection)),
				.hint = "Name it with -d, or with PGHOST, PGDATABASE and libpq's other variables.");
	database = qd_format("%s", PQdb(link.connection));
	return link;
}

/* Sends what is queued, and reads until a result is whole. False if the link is no longer open. */
static bool
await_result(QdLink *link)
{
	for (int unsent; link->state == QD_LINK_OPEN;)
	{
		if ((unsent = PQflush(link->connection)) < 0 || !PQconsumeInput(link->connection))
			link->state = QD_LINK_AWAY;
		else if (!PQisBusy(link->connection))
			return true;
		else
			await(link, unsent ? POLLIN | POLLOUT : POLLIN);
	}
	return false;
}

PGresult *
qd_ask(QdLink *link, const char *sql, const char *json)
{
	static const Oid jsonb = 3802;
	PGresult *result = NULL;

	/* The type is given, since a statement need not mention its parameter. */
	if (link->state == QD_LINK_OPEN &&
		!PQsendQueryParams(link->connection, sql, json ? 1 : 0, &jsonb, &json, NULL, NULL, 0))
		link->state = QD_LINK_AWAY;
	while (await_result(link))
	{
		PGresult *next = PQgetResult(link->connection);

		if (!next)
			return result;
		PQclear(result);
		result = next;
	}
	PQclear(result);
	return NULL;
}

void
qd_close_link(QdLink *link)
{
	if (link->state == QD_LINK_BUSY)
		return;
	if (link->state == QD_LINK_ABANDONED && PQtransactionStatus(link->connection) == PQTRANS_ACTIVE)
	{
		PGcancel *key = PQgetCancel(link->connection);
		char complaint[256];

		PQcancel(key, complaint, sizeof(complaint));
		PQfreeCancel(key);
	}
	PQfinish(link->connection);
	sem_post(&turns);
}
