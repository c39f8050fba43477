#include "web/link.h"

#include <errno.h>
#include <poll.h>
#include <semaphore.h>
#include <time.h>

#include "core/base/unicode.h"

/* Beyond a statement's limit: for connecting, and for the database to report that limit itself. */
#define GRACE_SECONDS 10

/* Between tries to connect to a database that is full. */
#define LONGEST_PAUSE_MS 500

static const QdServeOptions *settings;
static const char *database; /* as the first connection found it */
static sem_t turns;

/* Waits for the database's socket. False if that is in vain, and the link's state says why. */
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
static QdLinkState
state_of_failure(const PGconn *connection)
{
	const char *message = PQerrorMessage(connection);

	if (strstr(message, " 28000: ") || strstr(message, " 28P01: ") || strstr(message, " 42501: "))
		return QD_LINK_REFUSED;
	return strstr(message, " 53300: ") ? QD_LINK_FULL : QD_LINK_AWAY;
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

/* One try, whose outcome is the link's state. */
static void
connect_link(QdLink *link, const QdLogin *login)
{
	PostgresPollingStatusType status = PGRES_POLLING_WRITING;

	link->state = QD_LINK_OPEN;
	link->deadline = qd_steady_time() + GRACE_SECONDS;
	link->connection = start_connecting(login);
	if (!link->connection)
		qd_fail(QD_LIMIT_EXCEEDED, .message = "out of memory");
	PQsetErrorVerbosity(link->connection, database ? PQERRORS_VERBOSE : PQERRORS_DEFAULT);
	while (status != PGRES_POLLING_OK && PQstatus(link->connection) != CONNECTION_BAD &&
		   await(link, status == PGRES_POLLING_READING ? POLLIN : POLLOUT))
		status = PQconnectPoll(link->connection);

	if (PQstatus(link->connection) == CONNECTION_BAD)
		link->state = state_of_failure(link->connection);
	else if (link->state == QD_LINK_OPEN && login && !PQconnectionUsedPassword(link->connection))
		link->state = QD_LINK_NO_PASSWORD;
	PQsetnonblocking(link->connection, true);
	link->deadline = qd_steady_time() + settings->time_limit + GRACE_SECONDS;
}

/*
 * The database may have room for fewer than we have turns, as under a role's CONNECTION LIMIT. It
 * also counts a connection for a moment after we have closed it. It has no queue, so we try again.
 */
static void
connect_when_there_is_room(QdLink *link, const QdLogin *login)
{
	double end = qd_steady_time() + settings->time_limit;
	struct pollfd browser = {.fd = link->client, .events = POLLRDHUP};

	connect_link(link, login);
	for (int pause = 20; link->state == QD_LINK_FULL && qd_steady_time() < end;
		 pause = QD_MIN(2 * pause, LONGEST_PAUSE_MS))
		if (poll(&browser, 1, pause) > 0)
			link->state = QD_LINK_ABANDONED;
		else
		{
			PQfinish(link->connection);
			connect_link(link, login);
		}
}

/* False if none comes in the time that another's request may take. */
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
		connect_when_there_is_room(&link, login);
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
