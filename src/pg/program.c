/* The type qdet.program, whose value is the source as text, and building from it. */
#include "pg/determinant.h"

#include "libpq/pqformat.h"
#include "utils/builtins.h"

#include "pg/params.h"
#include "pg/settings.h"

static Datum
checked_program(const char *string, size_t length)
{
	MemoryContext caller = qd_enter();

	qd_compile(qd_source_of(string, length));
	return qd_leave_with_bytes(caller, string, length);
}

QD_FUNCTION(qdet_program_in)
{
	return checked_program(PG_GETARG_CSTRING(0), strlen(PG_GETARG_CSTRING(0)));
}

QD_FUNCTION(qdet_program_from_text)
{
	const text *source = PG_GETARG_TEXT_PP(0);

	return checked_program(VARDATA_ANY(source), VARSIZE_ANY_EXHDR(source));
}

QD_FUNCTION(qdet_program_recv)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	int length;
	const char *source = pq_getmsgtext(message, message->len - message->cursor, &length);

	return checked_program(source, length);
}

static QdBranching
read_branching(const text *name)
{
	const char *branches = qd_source_of_text(name)->text;

	if (pg_strcasecmp(branches, "split") == 0)
		return QD_SPLIT;
	if (pg_strcasecmp(branches, "merge") == 0)
		return QD_MERGE;
	qd_fail(QD_BAD_ARGUMENT,
			qd_format("invalid value for branches: \"%s\"", qd_excerpt(branches, strlen(branches))),
			.hint = "Use 'split' or 'merge'.");
}

QD_FUNCTION(qdet_build)
{
	if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
		PG_RETURN_NULL();

	MemoryContext caller = qd_enter();
	QdBuildOptions options = {.limits = qd_limits};

	qd_limit_memory();
	qd_read_params(PG_GETARG_JSONB_P(1), &options);
	if (!PG_ARGISNULL(2))
		options.branching = read_branching(PG_GETARG_TEXT_PP(2));
	if (!PG_ARGISNULL(3))
		qd_fail(QD_BAD_ARGUMENT, "a flowchart has no entry to name", .hint = "Leave entry out.");

	QdGraph graph = qd_build(qd_compile(qd_source_of_text(PG_GETARG_TEXT_PP(0))), &options);

	return qd_leave_with_graph(caller, &graph);
}
