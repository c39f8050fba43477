/* qdet-serve, which "qdet serve" runs. http.h tells how it works. */
#include <errno.h>
#include <netdb.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "web/deadlines.h"
#include "web/http.h"
#include "web/responses.h"
#include "web/throttle.h"
#include "web/transaction.h"

typedef struct Listener
{
	int socket;
	char address[NI_MAXHOST]; /* in numbers */
	int port;
} Listener;

static _Noreturn void
fail_to_listen(const QdServeOptions *options, const char *reason)
{
	qd_fail(QD_BAD_ARGUMENT,
			.message = qd_format("cannot listen on port %d of %s: %s", options->port,
								 options->address, reason),
			.hint = "Name another with --port or --listen.");
}

static Listener
open_listener(const QdServeOptions *options)
{
	const struct addrinfo wanted = {.ai_socktype = SOCK_STREAM};
	struct addrinfo *found;
	char port[NI_MAXSERV];

	snprintf(port, sizeof(port), "%d", options->port);

	int failure = getaddrinfo(options->address, port, &wanted, &found);

	if (failure)
		fail_to_listen(options, gai_strerror(failure));

	Listener listener = {.socket = socket(found->ai_family, SOCK_STREAM, 0)};

	if (listener.socket < 0 ||
		setsockopt(listener.socket, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) ||
		bind(listener.socket, found->ai_addr, found->ai_addrlen) ||
		listen(listener.socket, SOMAXCONN) ||
		getsockname(listener.socket, found->ai_addr, &found->ai_addrlen) ||
		getnameinfo(found->ai_addr, found->ai_addrlen, listener.address, sizeof(listener.address),
					port, sizeof(port), NI_NUMERICHOST | NI_NUMERICSERV))
		fail_to_listen(options, strerror(errno));
	listener.port = (int) strtol(port, NULL, 10);
	freeaddrinfo(found);
	return listener;
}

static void
announce(const Listener *listener)
{
	const char *address = listener->address;

	if (strncmp(address, "127.", strlen("127.")) != 0 && strcmp(address, "::1") != 0)
		qd_log_event("other machines can connect, and their passwords travel in the clear unless a "
					 "proxy adds TLS");
	if (strchr(address, ':'))
		printf("Serving on http://[%s]:%d/\n", address, listener->port);
	else
		printf("Serving on http://%s:%d/\n", address, listener->port);
	fflush(stdout);
}

int
main(int argc, char **argv)
{
	static QdServeOptions options;

	options = qd_read_serve_options(argc, argv);
	signal(SIGPIPE, SIG_IGN);
	qd_load_statements();
	qd_start_throttle();
	qd_start_transactions(&options);

	Listener listener = open_listener(&options);
	sigset_t endings;

	/* The threads inherit this mask, so that only this one takes the signals. */
	sigemptyset(&endings);
	sigaddset(&endings, SIGINT);
	sigaddset(&endings, SIGTERM);
	sigprocmask(SIG_BLOCK, &endings, NULL);

	qd_start_responses(listener.port);
	qd_start_http(&options, listener.socket);
	announce(&listener);
	while (sigtimedwait(&endings, NULL, &(struct timespec){.tv_sec = 1}) < 0)
		qd_cut_off_late_clients();

	/* Without the libraries' clean-up, since threads may be in them. The database rolls back. */
	_exit(EXIT_SUCCESS);
}
