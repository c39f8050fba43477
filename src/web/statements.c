#include "web/statements.h"

#include "core/report/page.h"

/* Goes on with a name, and "read" or "write". The statement reaches to the next such line. */
#define HEADING "\n-- request "

QD_EMBED(qd_requests_sql, "web/requests.sql");

static QD_VECTOR(QdNamedStatement) statements;

void
qd_load_statements(void)
{
	for (const char *at = strstr(qd_format("\n%s", qd_requests_sql), HEADING), *next; at; at = next)
	{
		const char *name = at + strlen(HEADING);
		const char *access = name + strcspn(name, " \n");
		const char *sql = access + strcspn(access, "\n");

		next = strstr(sql, HEADING);
		qd_push(&statements,
				(QdNamedStatement){
					.name = qd_copy_string(name, (size_t) (access - name)),
					.sql = qd_copy_string(sql, next ? (size_t) (next - sql) : strlen(sql)),
					.writes = strncmp(access, " write\n", strlen(" write\n")) == 0});
	}
}

const QdNamedStatement *
qd_find_statement(const char *name)
{
	for (size_t i = 0; i < statements.count; i++)
		if (strcmp(statements.items[i].name, name) == 0)
			return &statements.items[i];
	return NULL;
}
