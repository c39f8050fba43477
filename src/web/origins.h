/*
 * Keeps other sites' pages from using this server through a visitor's browser. Such a page can send
 * a request here, but the browser then gives that site as the Origin. Or the site can point its own
 * name at this address, but then that name is the Host.
 */
#ifndef QD_WEB_ORIGINS_H
#define QD_WEB_ORIGINS_H

#include "web/options.h"

/* As a browser sends it: in lower case, with no usual port or last slash. NULL if malformed. */
const char *qd_canonical_origin(const char *url);

/* Whether the header, which may be NULL, names this server. The request came on this socket. */
bool qd_is_own_host(const QdServeOptions *options, const char *host, int socket);

/* Whether it is the origin of our page, under that host or behind a proxy that was named. */
bool qd_is_own_origin(const QdServeOptions *options, const char *origin, const char *host);

#endif
