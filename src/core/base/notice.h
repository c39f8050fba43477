/* What the user should know about an answer: what it left out, assumed or did not check. */
#ifndef QD_NOTICE_H
#define QD_NOTICE_H

#include "core/base/source.h"

/* In PostgreSQL's message style. The message does not repeat the place. */
typedef struct QdNotice
{
	const char *message;
	const char *hint; /* what would change it, or NULL */
	QdPlace place;    /* its source is NULL if the notice is about the whole program */
} QdNotice;

typedef QD_VECTOR(QdNotice) QdNotices;

#endif
