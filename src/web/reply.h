/*
 * The answer to a call of the API, which is one of
 *
 *     {"result": ..., "notices": [{"message": ..., "detail": ..., "hint": ...}]}
 *     {"error": {"sqlstate": ..., "message": ..., "detail": ..., "hint": ...}, "notices": [...]}
 */
#ifndef QD_WEB_REPLY_H
#define QD_WEB_REPLY_H

#include <libpq-fe.h>

#include "web/system.h"

/* Starts out zeroed. */
typedef struct QdReply
{
	unsigned status; /* of HTTP; 0 until it has a result or an error */
	QdBuffer body;
	QdBuffer notices;
	size_t notice_count;

	bool sets_cookie;
	QdSecret cookie; /* empty to take it away */
	int retry_after; /* in seconds, or 0 */
} QdReply;

/* Each of these replaces what the others gave. */
void qd_reply_with_result(QdReply *reply, const char *json);
void qd_reply_with_error(QdReply *reply, unsigned status, const char *message, const char *hint);
void qd_reply_with_database_error(QdReply *reply, unsigned status, const PGresult *error);

/* A notice receiver for libpq, whose context is a reply. */
void qd_add_notice_to_reply(void *context, const PGresult *notice);

/* The whole text, which the caller frees. Only the status and the headers' fields are left. */
QdBuffer qd_finish_reply(QdReply *reply);

#endif
