/*
 * The HTTP server, with a thread for each client. There are two addresses, and no files:
 *
 *     GET /             the page
 *     POST /api/NAME    a call, with JSON both ways
 *
 * A call goes from http.c, which checks where it comes from and reads its body, to api.c, which
 * knows who has logged in. That opens a link to the database as the visitors' role or the user's
 * own (link.c), and runs one of the statements of requests.sql (transaction.c). So it is PostgreSQL
 * that decides what anyone may do, and that does all the work on what they send.
 */
#ifndef QD_WEB_HTTP_H
#define QD_WEB_HTTP_H

#include "web/options.h"

/* Serves on this listening socket from other threads, for as long as the program runs. */
void qd_start_http(const QdServeOptions *options, int listener);

#endif
