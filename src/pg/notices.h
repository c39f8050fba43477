/* A build's notices, as the client gets them. */
#ifndef QD_PG_NOTICES_H
#define QD_PG_NOTICES_H

#include "pg/call.h"

#include "core/base/notice.h"

/* Sends each with its place and hint, unless this statement has said the like of this source. */
void qd_send_notices(const QdSource *source, const QdNotices *notices);

#endif
