#include "web/transaction.h"

#include <microhttpd.h>

#define STATUS_UNPROCESSABLE 422

#define VISITOR_HINT                                                                               \
	"Make a role for them with CREATE ROLE visitor LOGIN, and start it with -d 'dbname=... "       \
	"user=visitor'."

static const char find_extension[] =
	"SELECT pg_catalog.to_regprocedure('qdet.may_add()') IS NOT NULL";

/* The last of these ends a statement whose server has gone. */
static const char set_limits[] =
	"SELECT pg_catalog.set_config('search_path', 'qdet, pg_temp', true), "
	"       pg_catalog.set_config('statement_timeout', $1->>'time', true), "
	"       pg_catalog.set_config('qdet.session_max_memory', $1->>'memory', true), "
	"       pg_catalog.set_config('client_connection_check_interval', '1s', true)";

/* A row if the role is more than a reader: its name, and what it is. */
static const char find_power[] =
	"SELECT rolname, power FROM pg_roles r, LATERAL (SELECT CASE "
	"    WHEN rolsuper THEN 'is a superuser' "
	"    WHEN EXISTS ("
	"        SELECT FROM pg_class c WHERE relnamespace = 'qdet'::regnamespace AND relkind = 'r' "
	"        AND (has_any_column_privilege(r.oid, c.oid, 'INSERT, UPDATE') "
	"             OR has_table_privilege(r.oid, c.oid, 'DELETE, TRUNCATE'))) "
	"        THEN 'may write to qdet' "
	"    WHEN rolbypassrls THEN 'sees the jobs of all roles' END) p (power) "
	"WHERE rolname IN (session_user, current_user) AND power IS NOT NULL";

static const char *limits; /* as set_limits takes them */

void
qd_reply_with_link_state(const QdLink *link, QdReply *reply)
{
	bool is_busy = link->state == QD_LINK_BUSY || link->state == QD_LINK_FULL;
	const char *message = is_busy ? "the server is busy" : "the database cannot be reached";
	const char *reason = PQerrorMessage(link->connection);

	qd_reply_with_error(reply, MHD_HTTP_SERVICE_UNAVAILABLE, message, "Try again in a moment.");
	if (link->state != QD_LINK_BUSY && link->state != QD_LINK_ABANDONED)
		qd_log_event("%s: %s", message, *reason ? reason : "it does not answer");
}

/* HTTP's status for an error of the database. */
static unsigned
status_of_error(const PGresult *error)
{
	const char *sqlstate = PQresultErrorField(error, PG_DIAG_SQLSTATE);

	/* The classes of a lost connection, and of a shutdown. */
	if (!sqlstate || strncmp(sqlstate, "08", 2) == 0 || strncmp(sqlstate, "57P", 3) == 0)
		return MHD_HTTP_SERVICE_UNAVAILABLE;
	return strcmp(sqlstate, "42501") == 0 ? MHD_HTTP_FORBIDDEN : STATUS_UNPROCESSABLE;
}

/* Returns the result, or else NULL with the error in the reply. */
static PGresult *
query(QdLink *link, const char *sql, const char *json, QdReply *reply)
{
	PGresult *result = qd_ask(link, sql, json);

	if (result && PQresultStatus(result) != PGRES_FATAL_ERROR)
		return result;
	if (result && PQresultErrorField(result, PG_DIAG_SQLSTATE))
		qd_reply_with_database_error(reply, status_of_error(result), result);
	else
		qd_reply_with_link_state(link, reply);
	PQclear(result);
	return NULL;
}

/* The same, where the result does not matter. */
static bool
perform(QdLink *link, const char *sql, const char *json, QdReply *reply)
{
	PGresult *result = query(link, sql, json, reply);
	bool succeeded = result != NULL;

	PQclear(result);
	return succeeded;
}

static bool
begin(QdLink *link, bool writes, QdReply *reply)
{
	return perform(link, writes ? "BEGIN" : "BEGIN READ ONLY", NULL, reply) &&
		   perform(link, set_limits, limits, reply);
}

/* Checked for each request, since a role can be given rights while the server runs. */
static bool
is_only_reader(QdLink *link, QdReply *reply)
{
	PGresult *power = query(link, find_power, NULL, reply);
	bool is_reader = power && PQntuples(power) == 0;

	if (power && !is_reader)
	{
		qd_log_event("visitors are not served as \"%s\", which %s", PQgetvalue(power, 0, 0),
					 PQgetvalue(power, 0, 1));
		qd_reply_with_error(reply, MHD_HTTP_SERVICE_UNAVAILABLE,
							"visitors are not served, since their role has too many rights",
							"Log in, or tell the administrator.");
	}
	PQclear(power);
	return is_reader;
}

/* A statement that finds nothing to tell of gives no row. */
static void
reply_with_rows(const PGresult *rows, QdReply *reply)
{
	bool has_value = PQntuples(rows) > 0 && !PQgetisnull(rows, 0, 0);

	qd_reply_with_result(reply, has_value ? PQgetvalue(rows, 0, 0) : "null");
}

void
qd_run_statement(QdLink *link, const QdNamedStatement *statement, const char *body, bool is_visitor,
				 QdReply *reply)
{
	if (!begin(link, statement->writes, reply) || (is_visitor && !is_only_reader(link, reply)))
		return;
	PQsetNoticeReceiver(link->connection, qd_add_notice_to_reply, reply);

	PGresult *rows = query(link, statement->sql, body, reply);

	if (rows && perform(link, "COMMIT", NULL, reply))
		reply_with_rows(rows, reply);
	else if (rows && statement->writes && reply->status == MHD_HTTP_SERVICE_UNAVAILABLE)
		qd_reply_with_error(reply, reply->status,
							"the database went away while the change was being saved",
							"Look whether it was saved before you repeat it.");
	PQclear(rows);
}

/* For the checks at the start, where any error is the end. */
static PGresult *
require(QdLink *link, const char *sql, const char *json)
{
	PGresult *result = qd_ask(link, sql, json);

	if (!result || PQresultStatus(result) == PGRES_FATAL_ERROR)
		qd_fail(QD_BAD_ARGUMENT, .message = "the database cannot be used",
				.detail = PQerrorMessage(link->connection));
	return result;
}

void
qd_start_transactions(const QdServeOptions *options)
{
	QdLink link = qd_start_links(options);
	PGresult *extension = require(&link, find_extension, NULL);

	if (*PQgetvalue(extension, 0, 0) != 't')
		qd_fail(QD_BAD_ARGUMENT,
				.message =
					qd_format("database \"%s\" lacks version " QD_VERSION " of the extension",
							  PQdb(link.connection)),
				.hint = "Run CREATE EXTENSION qdet or ALTER EXTENSION qdet UPDATE in it, or name "
						"another with -d.");
	limits = qd_format("{\"time\": \"%ds\", \"memory\": \"%dMB\"}", options->time_limit,
					   options->memory_limit);
	PQclear(require(&link, "BEGIN", NULL));
	PQclear(require(&link, set_limits, limits));

	PGresult *power = require(&link, find_power, NULL);

	if (PQntuples(power) > 0)
		qd_fail(QD_BAD_ARGUMENT,
				.message = qd_format("visitors are not served as \"%s\", which %s",
									 PQgetvalue(power, 0, 0), PQgetvalue(power, 0, 1)),
				.hint = VISITOR_HINT);
	PQclear(power);
	PQclear(extension);
	qd_close_link(&link);
}
