#include "executor/runtime/job.h"

#include <stdlib.h>

void
qd_start_computing(QdJob *job)
{
	qd_superstep(&job->team);
	job->computing_since = qd_now();
}

void
qd_stop_computing(QdJob *job)
{
	qd_superstep(&job->team);
	job->compute_seconds += qd_now() - job->computing_since;
}

/* A copy of the value that a query selects from the job's row, or NULL if that is null. */
static char *
select_from_job(QdJob *job, const char *query, QdQueryParameters parameters)
{
	PGresult *result = qd_query(job->database, query, parameters);

	if (PQntuples(result) == 0)
		qd_abort_job(QD_STOPPED, "it was deleted");
	if (PQgetisnull(result, 0, 0))
		return NULL;
	return qd_copy_string(PQgetvalue(result, 0, 0), (size_t) PQgetlength(result, 0, 0));
}

char *
qd_job_args_text(QdJob *job)
{
	return select_from_job(job, "SELECT args FROM qdet.jobs WHERE id = $1",
						   QD_PARAMETERS(job->lease.job_id));
}

QdStoredMatrix
qd_job_matrix(QdJob *job, const char *key)
{
	const char *id =
		select_from_job(job, "SELECT matrices ->> $2::text FROM qdet.jobs WHERE id = $1",
						QD_PARAMETERS(job->lease.job_id, key));

	if (!id)
		qd_fail(QD_BAD_ARGUMENT, .message = qd_format("job has no matrix for \"%s\"", key));
	return qd_find_matrix(job->database->conn, strtoll(id, NULL, 10));
}

void
qd_begin_result(QdJob *job, size_t rows, size_t columns, bool sparse)
{
	qd_query(job->database, "BEGIN", QD_NO_PARAMETERS);
	job->draft = qd_draft_matrix(job->database->conn, rows, columns, sparse);
}

void
qd_add_result_rows(QdJob *job, const QdMatrix *rows)
{
	qd_append_to_draft(job->database->conn, &job->draft, rows);
}
