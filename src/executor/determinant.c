#include "executor/determinant.h"

#include <stdlib.h>

#include "core/graph/stored.h"

/* Returns the result of a query for the determinant, and fails if it is empty. */
static PGresult *
require_row(PGresult *result)
{
	if (PQntuples(result) == 0)
		qd_fail(QD_BAD_ARGUMENT, "job has no determinant",
				.hint = "Queue it with qdet.submit() or qdet.submit_batch().");
	return result;
}

QdJobGraph
qd_fetch_graph(QdJob *job)
{
	PGresult *result =
		require_row(qd_query(job->database,
							 "SELECT pg_column_size(determinant), qdet.work(determinant)"
							 " FROM qdet.job_determinants WHERE job_id = $1",
							 QD_PARAMETERS(job->lease.job_id)));
	double size = strtod(PQgetvalue(result, 0, 0), NULL);
	double work = strtod(PQgetvalue(result, 0, 1), NULL);
	QdJobGraph fetched;

	/* libpq holds the bytes twice while they arrive. */
	qd_require_memory(3 * size + work * sizeof(QdNode));
	result = require_row(qd_query_binary(
		job->database, "SELECT determinant FROM qdet.job_determinants WHERE job_id = $1",
		QD_PARAMETERS(job->lease.job_id)));
	fetched.stored_size = (size_t) PQgetlength(result, 0, 0);
	fetched.stored = qd_copy_string(PQgetvalue(result, 0, 0), fetched.stored_size);
	qd_clear_result(job->database);
	fetched.graph = qd_unpack(fetched.stored, fetched.stored_size);
	return fetched;
}

void
qd_replicate_graph(const QdTeam *team, QdJobGraph *shared)
{
	shared->stored = qd_replicate(team, shared->stored, &shared->stored_size);
	if (team->rank != QD_MASTER)
		shared->graph = qd_unpack(shared->stored, shared->stored_size);
	qd_free(shared->stored);
	shared->stored = NULL;
}

/* The engines' callback. A cancel leaves it as an error, so it never returns false. */
static bool
note_progress(double done, void *context)
{
	const QdProgressRange *range = context;

	qd_report_progress(range->start + done * range->length);
	qd_poll();
	return true;
}

QdEngineOptions
qd_engine_options(const QdJob *job, QdProgressRange *range)
{
	return (QdEngineOptions){
		.threads = job->team.threads, .progress = note_progress, .context = range};
}
