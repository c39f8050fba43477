/* The statements of requests.sql. They are all the SQL that a browser can have run. */
#ifndef QD_WEB_STATEMENTS_H
#define QD_WEB_STATEMENTS_H

#include <stdbool.h>

typedef struct QdNamedStatement
{
	const char *name;
	const char *sql; /* takes the request's body as $1, and gives one JSON value */
	bool writes;
} QdNamedStatement;

void qd_load_statements(void);

/* NULL if none has the name. */
const QdNamedStatement *qd_find_statement(const char *name);

#endif
