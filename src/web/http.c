#include "web/http.h"

#include <math.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "core/base/unicode.h"
#include "web/allowance.h"
#include "web/api.h"
#include "web/deadlines.h"
#include "web/origins.h"
#include "web/responses.h"

#define API_PATH "/api/"
#define JSON_TYPE "application/json"
#define STATUS_TOO_LARGE 413

/* What a client may take for a request's headers, for its body, and for the answer. */
#define HEADER_SECONDS 15
#define TRANSFER_SECONDS 60

/* A call whose body is on its way. */
typedef struct Exchange
{
	QdBuffer body;
	size_t most_bytes;
	size_t share;  /* of the allowance: for the body, and then for the answer */
	QdReply reply; /* once this has a status, the rest of the body is thrown away */
} Exchange;

static const QdServeOptions *settings;

static const char *
header(struct MHD_Connection *connection, const char *name)
{
	return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

static int
socket_of(struct MHD_Connection *connection)
{
	return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
}

static void
empty(QdBuffer *buffer)
{
	free(buffer->items);
	*buffer = (QdBuffer){0};
}

/* From now, before the client is cut off. */
static void
allow_seconds(struct MHD_Connection *connection, double seconds)
{
	qd_set_deadline(
		MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context,
		seconds);
}

/* The address must have room for NI_MAXHOST bytes. */
static QdApiCall
call_of(struct MHD_Connection *connection, const char *path, char *address)
{
	const struct sockaddr *peer =
		MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
	socklen_t length =
		peer->sa_family == AF_INET ? sizeof(struct sockaddr_in) : sizeof(struct sockaddr_in6);

	if (getnameinfo(peer, length, address, NI_MAXHOST, NULL, 0, NI_NUMERICHOST) != 0)
		*address = '\0';
	return (QdApiCall){.name = path + strlen(API_PATH),
					   .token = qd_cookie_of(connection),
					   .address = address,
					   .client = socket_of(connection)};
}

static bool
wants_page(const char *method, const char *path)
{
	return strcmp(path, "/") == 0 && (strcmp(method, "GET") == 0 || strcmp(method, "HEAD") == 0);
}

/* No form can send this type, and no other site's script without our leave. */
static bool
is_json(const char *type)
{
	return type && strncasecmp(type, JSON_TYPE, strlen(JSON_TYPE)) == 0 &&
		   strchr("; ", type[strlen(JSON_TYPE)]);
}

/* Decides from the headers alone. A refusal is left in the reply. */
static void
admit(struct MHD_Connection *connection, const char *method, const char *path, Exchange *exchange)
{
	static const char name_it[] = "If it is the server's own, give it to qdet serve with --origin.";
	const char *host = header(connection, "Host");
	const char *origin = header(connection, "Origin");
	QdReply *reply = &exchange->reply;
	char address[NI_MAXHOST];

	if (!qd_is_own_host(settings, host, socket_of(connection)))
		qd_reply_with_error(reply, MHD_HTTP_FORBIDDEN, "the request is for an unknown address",
							name_it);
	else if (wants_page(method, path))
		return;
	else if (strncmp(path, API_PATH, strlen(API_PATH)) != 0)
		qd_reply_with_error(reply, MHD_HTTP_NOT_FOUND, "there is no such page",
							"The only one is at /.");
	else if (strcmp(method, "POST") != 0)
		qd_reply_with_error(reply, MHD_HTTP_METHOD_NOT_ALLOWED, "a call must be a POST", NULL);
	else if (origin && !qd_is_own_origin(settings, origin, host))
		qd_reply_with_error(reply, MHD_HTTP_FORBIDDEN,
							"the request comes from a page at an unknown address", name_it);
	else if (!is_json(header(connection, "Content-Type")))
		qd_reply_with_error(reply, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE,
							"a call's body must be " JSON_TYPE, NULL);
	else
	{
		QdApiCall call = call_of(connection, path, address);

		exchange->most_bytes = qd_admit_call(&call, reply);
	}
}

/* Refuses the request if its body is to have more bytes than it may. */
static void
check_length(Exchange *exchange, size_t length)
{
	char message[80];

	if (exchange->reply.status || length <= exchange->most_bytes)
		return;
	snprintf(message, sizeof(message), "the request is larger than %zu kB",
			 exchange->most_bytes >> 10);
	qd_reply_with_error(&exchange->reply, STATUS_TOO_LARGE, message,
						"The command qdet and psql take larger files.");
}

/* The body or the answer has come to this length. If there is no room for it, both are dropped. */
static bool
make_room(Exchange *exchange, size_t length)
{
	if (qd_resize_share(&exchange->share, length))
		return true;
	empty(&exchange->body);
	empty(&exchange->reply.body);
	qd_resize_share(&exchange->share, 0);
	qd_reply_with_error(&exchange->reply, MHD_HTTP_SERVICE_UNAVAILABLE,
						"the server is busy with other large transfers", "Try again in a moment.");
	return false;
}

/* A browser reads no answer until it has sent all. Only a client that asks is refused at once. */
static enum MHD_Result
begin_exchange(struct MHD_Connection *connection, const char *method, const char *path,
			   Exchange *exchange)
{
	const char *length = header(connection, "Content-Length");

	allow_seconds(connection, TRANSFER_SECONDS);
	admit(connection, method, path, exchange);
	check_length(exchange, length ? strtoull(length, NULL, 10) : 0);
	if (exchange->reply.status && header(connection, "Expect"))
		return qd_send_reply(connection, &exchange->reply);
	return MHD_YES;
}

/* The body is whole, and nothing has been refused. */
static enum MHD_Result
answer(struct MHD_Connection *connection, const char *path, Exchange *exchange)
{
	const char *body = qd_string(&exchange->body);
	char address[NI_MAXHOST];
	QdApiCall call = call_of(connection, path, address);

	allow_seconds(connection, INFINITY);
	if (qd_is_utf8(body, exchange->body.count))
		qd_answer_call(&call, *body ? body : "{}", &exchange->reply);
	else
		qd_reply_with_error(&exchange->reply, MHD_HTTP_BAD_REQUEST,
							"the request is not text in UTF-8", NULL);
	empty(&exchange->body);
	make_room(exchange, exchange->reply.body.count);
	allow_seconds(connection, TRANSFER_SECONDS);
	return qd_send_reply(connection, &exchange->reply);
}

/* Called once with the headers, once with each piece of the body, and once more at its end. */
static enum MHD_Result
handle_request(void *context, struct MHD_Connection *connection, const char *path,
			   const char *method, const char *version, const char *piece, size_t *piece_length,
			   void **state)
{
	Exchange *exchange = *state;

	(void) context;
	(void) version;
	if (!exchange)
	{
		*state = QD_ZEROED(Exchange, 1);
		return begin_exchange(connection, method, path, *state);
	}
	if (*piece_length > 0)
	{
		size_t length = exchange->body.count + *piece_length;

		check_length(exchange, length);
		if (!exchange->reply.status && make_room(exchange, length))
			qd_append_bytes(&exchange->body, piece, *piece_length);
		*piece_length = 0;
		return MHD_YES;
	}
	if (exchange->reply.status)
		return qd_send_reply(connection, &exchange->reply);
	return wants_page(method, path) ? qd_send_page(connection) : answer(connection, path, exchange);
}

static void
end_request(void *context, struct MHD_Connection *connection, void **state,
			enum MHD_RequestTerminationCode why)
{
	Exchange *exchange = *state;

	(void) context;
	(void) why;
	allow_seconds(connection, HEADER_SECONDS);
	if (exchange)
	{
		qd_resize_share(&exchange->share, 0);
		empty(&exchange->body);
		empty(&exchange->reply.body);
		empty(&exchange->reply.notices);
		free(exchange);
	}
	*state = NULL;
}

static void
note_connection(void *context, struct MHD_Connection *connection, void **deadline,
				enum MHD_ConnectionNotificationCode event)
{
	(void) context;
	if (event == MHD_CONNECTION_NOTIFY_STARTED)
	{
		*deadline = qd_watch_client(socket_of(connection));
		qd_set_deadline(*deadline, HEADER_SECONDS);
	}
	else
		qd_forget_client(*deadline);
}

void
qd_start_http(const QdServeOptions *options, int listener)
{
	const unsigned mode =
		MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC;

	settings = options;
	qd_start_allowance((size_t) options->memory_limit << 20);
	/* clang-format off */
	if (!MHD_start_daemon(mode, 0, NULL, NULL, handle_request, NULL,
						  MHD_OPTION_LISTEN_SOCKET, listener,
						  MHD_OPTION_CONNECTION_LIMIT, (unsigned) QD_MAX_CLIENTS,
						  MHD_OPTION_NOTIFY_COMPLETED, end_request, NULL,
						  MHD_OPTION_NOTIFY_CONNECTION, note_connection, NULL,
						  MHD_OPTION_END))
		qd_fail(QD_UNSUPPORTED, .message = "libmicrohttpd does not start");
	/* clang-format on */
}
