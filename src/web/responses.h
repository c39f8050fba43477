/* What the server sends: the page and the API's replies, with the headers that protect them. */
#ifndef QD_WEB_RESPONSES_H
#define QD_WEB_RESPONSES_H

#include <microhttpd.h>

#include "web/reply.h"

/* Makes the page, once. */
void qd_start_responses(int port);

/* The session's token, or NULL. */
const char *qd_cookie_of(struct MHD_Connection *connection);

enum MHD_Result qd_send_page(struct MHD_Connection *connection);

/* Uses up the reply. */
enum MHD_Result qd_send_reply(struct MHD_Connection *connection, QdReply *reply);

#endif
