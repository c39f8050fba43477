/* Runs a named statement in a transaction of its own, within the limits, and words the outcome. */
#ifndef QD_WEB_TRANSACTION_H
#define QD_WEB_TRANSACTION_H

#include "web/link.h"
#include "web/reply.h"
#include "web/statements.h"

/* Fails unless the database has the extension, and the visitors' role can change nothing. */
void qd_start_transactions(const QdServeOptions *options);

/* The reply says what became of it, also if the link is not open or fails on the way. */
void qd_run_statement(QdLink *link, const QdNamedStatement *statement, const char *body,
					  bool is_visitor, QdReply *reply);

/* For a link that is not open. */
void qd_reply_with_link_state(const QdLink *link, QdReply *reply);

#endif
