/* POST /api/NAME: logging in and out, and the statements of requests.sql. */
#ifndef QD_WEB_API_H
#define QD_WEB_API_H

#include "web/reply.h"

typedef struct QdApiCall
{
	const char *name;
	const char *token;   /* from the cookie, or NULL */
	const char *address; /* the client's, in numbers */
	int client;          /* its socket */
} QdApiCall;

/* The most bytes that its body may have; or else 0, with the refusal in the reply. */
size_t qd_admit_call(const QdApiCall *call, QdReply *reply);

/* The call has been admitted. */
void qd_answer_call(const QdApiCall *call, const char *body, QdReply *reply);

#endif
