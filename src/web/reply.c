#include "web/reply.h"

#include <microhttpd.h>
#include <stdlib.h>

#define MAX_NOTICES 200

/* The parts of the database's errors and notices that are passed on. */
static const struct
{
	const char *key;
	int code;
} fields[] = {
	{.key = "sqlstate", .code = PG_DIAG_SQLSTATE},
	{.key = "message", .code = PG_DIAG_MESSAGE_PRIMARY},
	{.key = "detail", .code = PG_DIAG_MESSAGE_DETAIL},
	{.key = "hint", .code = PG_DIAG_MESSAGE_HINT},
	{.key = "context", .code = PG_DIAG_CONTEXT},
};

/* An object with a string or null for each field. */
static void
append_message(QdBuffer *json, const char *const values[QD_LENGTH(fields)])
{
	for (size_t i = 0; i < QD_LENGTH(fields); i++)
	{
		qd_append_format(json, "%s\"%s\": ", i > 0 ? ", " : "{", fields[i].key);
		if (values[i])
			qd_append_json_string(json, values[i], strlen(values[i]));
		else
			qd_append(json, "null");
	}
	qd_append(json, "}");
}

static void
append_database_message(QdBuffer *json, const PGresult *message)
{
	const char *values[QD_LENGTH(fields)];

	for (size_t i = 0; i < QD_LENGTH(fields); i++)
		values[i] = PQresultErrorField(message, fields[i].code);
	append_message(json, values);
}

static void
begin_body(QdReply *reply, unsigned status)
{
	reply->status = status;
	reply->body.count = 0;
	qd_append(&reply->body, status == MHD_HTTP_OK ? "{\"result\": " : "{\"error\": ");
}

void
qd_reply_with_result(QdReply *reply, const char *json)
{
	begin_body(reply, MHD_HTTP_OK);
	qd_append(&reply->body, json);
}

void
qd_reply_with_error(QdReply *reply, unsigned status, const char *message, const char *hint)
{
	begin_body(reply, status);
	append_message(&reply->body, (const char * [QD_LENGTH(fields)]){NULL, message, NULL, hint});
}

void
qd_reply_with_database_error(QdReply *reply, unsigned status, const PGresult *error)
{
	begin_body(reply, status);
	append_database_message(&reply->body, error);
}

void
qd_add_notice_to_reply(void *context, const PGresult *notice)
{
	QdReply *reply = context;

	if (++reply->notice_count > MAX_NOTICES)
		return;
	qd_append(&reply->notices, reply->notice_count > 1 ? ", " : "");
	append_database_message(&reply->notices, notice);
}

QdBuffer
qd_finish_reply(QdReply *reply)
{
	if (reply->notice_count > MAX_NOTICES)
		qd_append_format(&reply->notices, ", {\"message\": \"%zu more notices are left out\"}",
						 reply->notice_count - MAX_NOTICES);
	qd_append_format(&reply->body, ", \"notices\": [%s]}\n", qd_string(&reply->notices));
	free(reply->notices.items);
	return reply->body;
}
