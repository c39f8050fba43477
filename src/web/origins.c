#include "web/origins.h"

#include <ctype.h>
#include <netdb.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#include "core/base/buffer.h"

#define HOST_CHARACTERS "abcdefghijklmnopqrstuvwxyz0123456789-_.:[]"
#define IPV4_IN_IPV6 "::ffff:"

/* The rest of the text, or NULL if it does not start so. */
static const char *
after(const char *start, const char *text)
{
	return strncmp(text, start, strlen(start)) == 0 ? text + strlen(start) : NULL;
}

static void
drop_ending(char *text, const char *ending)
{
	size_t length = strlen(text);

	if (length >= strlen(ending) && strcmp(text + length - strlen(ending), ending) == 0)
		text[length - strlen(ending)] = '\0';
}

const char *
qd_canonical_origin(const char *url)
{
	char *origin = qd_copy_string(url, strlen(url));

	for (char *at = origin; *at; at++)
		*at = (char) tolower((unsigned char) *at);

	const char *secure = after("https://", origin);
	const char *host = secure ? secure : after("http://", origin);

	drop_ending(origin, "/");
	drop_ending(origin, secure ? ":443" : ":80");
	if (host && *host && host[strspn(host, HOST_CHARACTERS)] == '\0')
		return origin;
	free(origin);
	return NULL;
}

/* The name in "name:80" or "[::1]:80". A tunnel may change the port, so that is not checked. */
static char *
name_in(const char *host)
{
	bool is_bracketed = *host == '[';
	size_t length = strcspn(host + is_bracketed, is_bracketed ? "]" : ":");

	return qd_copy_string(host + is_bracketed, length);
}

/* Whether the name is the address that the client connected to, in numbers. */
static bool
is_address_of(int socket, const char *name)
{
	struct sockaddr_storage address;
	socklen_t length = sizeof(address);
	char own[NI_MAXHOST];

	if (getsockname(socket, (struct sockaddr *) &address, &length) != 0 ||
		getnameinfo((struct sockaddr *) &address, length, own, sizeof(own), NULL, 0,
					NI_NUMERICHOST))
		return false;

	const char *mapped = after(IPV4_IN_IPV6, own);

	return strcasecmp(name, mapped ? mapped : own) == 0;
}

bool
qd_is_own_host(const QdServeOptions *options, const char *host, int socket)
{
	if (!host)
		return false;

	char machine[NI_MAXHOST] = "localhost";

	gethostname(machine, sizeof(machine) - 1);

	const char *const names[] = {"localhost", "127.0.0.1", "::1", options->address, machine};
	char *name = name_in(host);
	bool is_own = is_address_of(socket, name);

	for (size_t i = 0; i < QD_LENGTH(names); i++)
		is_own |= strcasecmp(name, names[i]) == 0;
	for (size_t i = 0; i < options->origins.count; i++)
	{
		char *named = name_in(strstr(options->origins.items[i], "//") + 2);

		is_own |= strcasecmp(name, named) == 0;
		free(named);
	}
	free(name);
	return is_own;
}

bool
qd_is_own_origin(const QdServeOptions *options, const char *origin, const char *host)
{
	const char *direct = after("http://", origin);

	for (size_t i = 0; i < options->origins.count; i++)
	{
		const char *secure = after("https://", options->origins.items[i]);

		if (strcmp(origin, options->origins.items[i]) == 0)
			return true;

		/* Anyone on the way can forge a plain page under the name of a secure one. */
		if (secure && direct && strcmp(secure, direct) == 0)
			direct = NULL;
	}
	return direct && strcasecmp(direct, host) == 0;
}
