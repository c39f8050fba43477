#include "web/api.h"

#include <jansson.h>
#include <microhttpd.h>
#include <stdlib.h>

#include "web/throttle.h"
#include "web/transaction.h"

#define MAX_LOGIN_BODY ((size_t) 8 << 10)
#define MAX_READING_BODY ((size_t) 2 << 20)
#define MAX_WRITING_BODY ((size_t) 16 << 20)

static void
reply_with_user(const char *user, QdReply *reply)
{
	json_t *result = json_pack("{ss?}", "user", user);
	char *json = json_dumps(result, 0);

	qd_reply_with_result(reply, json ? json : "null");
	free(json);
	json_decref(result);
}

static void
end_session(const QdApiCall *call, QdReply *reply)
{
	qd_close_session(call->token);
	reply->sets_cookie = true;
}

/* libpq would put the server's own user and password in place of empty ones. */
static bool
copy_credential(char *field, size_t size, const json_t *object, const char *key)
{
	const char *value = json_string_value(json_object_get(object, key));

	if (!value || !*value || strlen(value) >= size)
		return false;
	memcpy(field, value, strlen(value) + 1);
	return true;
}

static bool
read_login(const char *body, QdLogin *login)
{
	json_t *object = json_loads(body, 0, NULL);
	bool is_whole = copy_credential(login->user, sizeof(login->user), object, "user") &&
					copy_credential(login->password, sizeof(login->password), object, "password");

	json_decref(object);
	return is_whole;
}

/* Tries it on the database, and answers. */
static QdLoginOutcome
try_login(const QdApiCall *call, const QdLogin *login, QdReply *reply)
{
	/* It is not told of a hang-up, or that would be a way to guess without being counted. */
	QdLink link = qd_open_link(login, -1);
	QdLoginOutcome outcome = QD_LOGIN_REFUSED;

	if (link.state == QD_LINK_OPEN)
	{
		outcome = QD_LOGIN_ACCEPTED;
		end_session(call, reply);
		reply->cookie = qd_open_session(login);
		reply_with_user(login->user, reply);
	}
	else if (link.state == QD_LINK_REFUSED)
	{
		qd_log_event("login from %s failed: %s", call->address, PQerrorMessage(link.connection));
		qd_reply_with_error(reply, MHD_HTTP_UNAUTHORIZED, "the name or the password is wrong",
							NULL);
	}
	else if (link.state == QD_LINK_NO_PASSWORD)
	{
		qd_log_event("login from %s failed: no password is asked of \"%s\"", call->address,
					 login->user);
		qd_reply_with_error(
			reply, MHD_HTTP_FORBIDDEN,
			"the database asks this role for no password, so anyone could log in as it",
			"Its administrator can require scram-sha-256 for it in pg_hba.conf.");
	}
	else
	{
		/* A pooler may word a wrong password otherwise, and that guess must count too. */
		if (link.state != QD_LINK_AWAY || !PQconnectionUsedPassword(link.connection))
			outcome = QD_LOGIN_UNDECIDED;
		qd_reply_with_link_state(&link, reply);
	}
	qd_close_link(&link);
	return outcome;
}

static void
log_in(const QdApiCall *call, const char *body, QdReply *reply)
{
	QdLogin login = {0};
	char hint[64];

	if (!read_login(body, &login))
		qd_reply_with_error(reply, MHD_HTTP_UNAUTHORIZED,
							"give the name and the password of a database role", NULL);
	else if ((reply->retry_after = qd_begin_login(login.user, call->address)) == 0)
		qd_end_login(login.user, call->address, try_login(call, &login, reply));
	else
	{
		snprintf(hint, sizeof(hint), "Try again in %d s.", reply->retry_after);
		qd_reply_with_error(reply, MHD_HTTP_TOO_MANY_REQUESTS, "there are too many tries to log in",
							hint);
	}
}

static void
log_out(const QdApiCall *call, const char *body, QdReply *reply)
{
	(void) body;
	end_session(call, reply);
	reply_with_user(NULL, reply);
}

static void
tell_session(const QdApiCall *call, const char *body, QdReply *reply)
{
	QdLogin login;

	(void) body;
	reply_with_user(qd_resume_session(call->token, &login) ? login.user : NULL, reply);
}

static void
ask_for_login(QdReply *reply)
{
	qd_reply_with_error(reply, MHD_HTTP_UNAUTHORIZED, "log in to change the catalog", NULL);
}

/* As the session's role if there is one, and otherwise as a visitor. */
static void
run_named(const QdApiCall *call, const char *body, QdReply *reply)
{
	const QdNamedStatement *statement = qd_find_statement(call->name);
	QdLogin login;
	bool is_visitor = !qd_resume_session(call->token, &login);

	if (is_visitor && statement->writes)
	{
		ask_for_login(reply);
		return;
	}

	QdLink link = qd_open_link(is_visitor ? NULL : &login, call->client);

	if (!is_visitor && (link.state == QD_LINK_REFUSED || link.state == QD_LINK_NO_PASSWORD))
	{
		end_session(call, reply);
		qd_reply_with_error(reply, MHD_HTTP_UNAUTHORIZED,
							"the database no longer accepts your login", "Log in again.");
	}
	else
		qd_run_statement(&link, statement, body, is_visitor, reply);
	qd_close_link(&link);
}

typedef void Answerer(const QdApiCall *call, const char *body, QdReply *reply);

/* NULL if there is no such call. */
static Answerer *
answerer_of(const char *name)
{
	if (strcmp(name, "login") == 0)
		return log_in;
	if (strcmp(name, "logout") == 0)
		return log_out;
	if (strcmp(name, "session") == 0)
		return tell_session;
	return qd_find_statement(name) ? run_named : NULL;
}

size_t
qd_admit_call(const QdApiCall *call, QdReply *reply)
{
	const QdNamedStatement *statement = qd_find_statement(call->name);
	QdLogin login;

	if (!answerer_of(call->name))
		qd_reply_with_error(reply, MHD_HTTP_NOT_FOUND, "there is no such call", NULL);
	else if (!statement)
		return MAX_LOGIN_BODY;
	else if (!statement->writes)
		return MAX_READING_BODY;
	else if (qd_resume_session(call->token, &login))
		return MAX_WRITING_BODY;
	else
		ask_for_login(reply);
	return 0;
}

void
qd_answer_call(const QdApiCall *call, const char *body, QdReply *reply)
{
	answerer_of(call->name)(call, body, reply);
}
