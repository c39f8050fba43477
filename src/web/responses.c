#include "web/responses.h"

#include <stdio.h>
#include <stdlib.h>

#include "web/page/client.h"

#define NOTHING_ELSE                                                                               \
	"default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

static const char *page;
static const char *cookie_name;

void
qd_start_responses(int port)
{
	page = qd_client_page();

	/* A browser shares cookies among the ports of a host. */
	cookie_name = qd_format("qdet_session_%d", port);
}

const char *
qd_cookie_of(struct MHD_Connection *connection)
{
	return MHD_lookup_connection_value(connection, MHD_COOKIE_KIND, cookie_name);
}

static void add_header(struct MHD_Response *response, const char *name, const char *format, ...)
	QD_PRINTF(3, 4);

static void
add_header(struct MHD_Response *response, const char *name, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	char *value = qd_format_list(format, arguments);
	va_end(arguments);

	MHD_add_response_header(response, name, value);
	free(value);
}

/* Takes over the body. */
static struct MHD_Response *
new_response(QdBuffer body, const char *type)
{
	struct MHD_Response *response =
		MHD_create_response_from_buffer(body.count, body.items, MHD_RESPMEM_MUST_FREE);

	if (!response)
		qd_fail(QD_LIMIT_EXCEEDED, .message = "out of memory");
	add_header(response, "Content-Type", "%s; charset=utf-8", type);
	add_header(response, "X-Content-Type-Options", "nosniff");
	add_header(response, "Cache-Control", "no-store");
	add_header(response, "Referrer-Policy", "same-origin");
	add_header(response, "Cross-Origin-Resource-Policy", "same-origin");
	return response;
}

static enum MHD_Result
send_response(struct MHD_Connection *connection, unsigned status, struct MHD_Response *response)
{
	enum MHD_Result result = MHD_queue_response(connection, status, response);

	MHD_destroy_response(response);
	return result;
}

/* The page with the nonce on its scripts and style sheets. The policy lets no others run. */
static QdBuffer
page_with(const QdSecret *nonce)
{
	QdBuffer marked = {0};
	const char *rest = page;

	for (;;)
	{
		const char *script = strstr(rest, "<script");
		const char *style = strstr(rest, "<style");
		bool is_script = script && (!style || script < style);

		if (!script && !style)
			break;

		const char *attributes = is_script ? script + strlen("<script") : style + strlen("<style");
		const char *end = strstr(attributes, is_script ? "</script" : "</style");

		qd_append_bytes(&marked, rest, (size_t) (attributes - rest));
		qd_append_format(&marked, " nonce=\"%s\"", nonce->text);
		qd_append_bytes(&marked, attributes, (size_t) (end - attributes));
		rest = end;
	}
	qd_append(&marked, rest);
	return marked;
}

enum MHD_Result
qd_send_page(struct MHD_Connection *connection)
{
	QdSecret nonce = qd_random_secret();
	struct MHD_Response *response = new_response(page_with(&nonce), "text/html");

	add_header(
		response, "Content-Security-Policy",
		NOTHING_ELSE
		"; script-src 'nonce-%s'; style-src 'nonce-%s'; connect-src 'self'; img-src data: blob:",
		nonce.text, nonce.text);
	return send_response(connection, MHD_HTTP_OK, response);
}

/* This server speaks no TLS itself, but the browser's origin shows that a proxy does. */
static bool
came_securely(struct MHD_Connection *connection)
{
	const char *origin = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Origin");

	return origin && strncmp(origin, "https:", strlen("https:")) == 0;
}

enum MHD_Result
qd_send_reply(struct MHD_Connection *connection, QdReply *reply)
{
	struct MHD_Response *response = new_response(qd_finish_reply(reply), "application/json");
	unsigned status = reply->status;

	add_header(response, "Content-Security-Policy", NOTHING_ELSE);
	if (reply->sets_cookie)
		add_header(response, "Set-Cookie", "%s=%s; Path=/; HttpOnly; SameSite=Strict%s%s",
				   cookie_name, reply->cookie.text, came_securely(connection) ? "; Secure" : "",
				   *reply->cookie.text ? "" : "; Max-Age=0");
	if (reply->retry_after > 0)
		add_header(response, "Retry-After", "%d", reply->retry_after);
	*reply = (QdReply){0};
	return send_response(connection, status, response);
}
