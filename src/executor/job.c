#include "executor/job.h"

#include <inttypes.h>
#include <stdlib.h>

#include "executor/resources.h"

typedef struct Attempt
{
	QdJob *job;
	const QdClaim *claim; /* on the master */
	QdOrder order;
	char *args; /* as text */
} Attempt;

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

/* A copy of one value from the job's row, or NULL. */
static char *
read_from_row(QdJob *job, const char *expression, const char *parameter)
{
	PGresult *result = qd_query(
		job->database, qd_format("SELECT %s, $2::text FROM qdet.jobs WHERE id = $1", expression),
		QD_PARAMETERS(job->lease.job, parameter));

	if (PQntuples(result) == 0)
		qd_abandon(QD_STOPPED, "it was deleted");
	if (PQgetisnull(result, 0, 0))
		return NULL;
	return qd_copy_string(PQgetvalue(result, 0, 0), (size_t) PQgetlength(result, 0, 0));
}

QdStoredMatrix
qd_job_matrix(QdJob *job, const char *argument)
{
	const char *id = read_from_row(job, "matrices ->> $2::text", argument);

	if (!id)
		qd_fail(QD_BAD_ARGUMENT, .message = qd_format("job has no matrix for \"%s\"", argument));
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
	qd_send_rows(job->database->conn, &job->draft, rows);
}

static json_t *
parse_args(const char *text)
{
	json_error_t error;
	json_t *args;

	json_set_alloc_funcs(qd_try_alloc, qd_free);
	args = json_loads(text, JSON_DECODE_INT_AS_REAL, &error);
	if (!args)
		qd_fail(QD_BAD_ARGUMENT, "the job's arguments cannot be read", .detail = error.text);
	return args;
}

static int
find_kind(const char *name)
{
	for (int i = 0; i < qd_job_kind_count; i++)
		if (strcmp(qd_job_kinds[i].name, name) == 0)
			return i;
	qd_fail(QD_UNSUPPORTED, "this executor does not know the job's kind",
			.hint = "Use an executor of the same version as the extension.");
}

static void
plan(void *context)
{
	Attempt *attempt = context;
	QdJob *job = attempt->job;
	int kind = find_kind(attempt->claim->kind);

	attempt->args = read_from_row(job, "args", NULL);
	job->args = parse_args(attempt->args);

	int wanted = qd_job_kinds[kind].plan(job, attempt->claim->ranks);
	int ranks = QD_MAX(1, QD_MIN(wanted, attempt->claim->ranks));

	attempt->order = (QdOrder){QD_RUN, kind, ranks, qd_threads_for(ranks, attempt->claim->threads)};
}

static void
run(void *context)
{
	Attempt *attempt = context;
	QdJob *job = attempt->job;
	size_t size = attempt->args ? strlen(attempt->args) + 1 : 0;
	const char *args = qd_share(&job->team, attempt->args, &size);

	if (!job->args)
		job->args = parse_args(args);
	qd_job_kinds[attempt->order.kind].run(job);
}

static bool
run_in_team(Attempt *attempt, QdFailure *failure)
{
	QdJob *job = attempt->job;

	job->team = qd_form_team(&attempt->order);
	qd_attempt_together(&job->team, run, attempt, failure);
	qd_disband_team(&job->team);
	return failure->outcome == QD_SUCCEEDED;
}

static const char *
null_if_zero(uint64_t number)
{
	return number ? qd_format("%" PRIu64, number) : NULL;
}

static void
commit(void *context)
{
	QdJob *job = context;
	PGresult *result = qd_query(
		job->database, "SELECT qdet.finish_job($1, $2, $3, $4, $5, $6, $7, $8, $9)",
		QD_PARAMETERS(job->lease.job, job->lease.token,
					  job->result.count > 0 ? qd_string(&job->result) : NULL,
					  null_if_zero(job->draft.id), null_if_zero(job->team.ranks),
					  null_if_zero(job->team.threads), qd_format_number(job->compute_seconds),
					  null_if_zero(job->levels), null_if_zero(job->operations)));

	if (*PQgetvalue(result, 0, 0) != 't')
		qd_abandon(QD_STOPPED, qd_stop_reason());
	if (job->draft.id)
		qd_query(job->database, "COMMIT", QD_NO_PARAMETERS);
}

bool
qd_lead_job(QdJob *job, const QdClaim *claim, QdFailure *failure)
{
	Attempt attempt = {job, .claim = claim};

	job->lease = claim->lease;
	qd_allow_memory(qd_memory_for(1));
	if (qd_attempt(plan, &attempt, failure))
	{
		if (attempt.order.ranks > 1)
			qd_allow_memory(qd_memory_for(attempt.order.ranks));
		qd_give_order(&attempt.order);
		if (run_in_team(&attempt, failure))
			qd_attempt(commit, job, failure);
	}
	qd_release_memory();
	return failure->outcome == QD_SUCCEEDED;
}

void
qd_follow_job(const QdOrder *order)
{
	QdJob job = {0};
	QdFailure failure;

	qd_allow_memory(qd_memory_for(order->ranks));
	run_in_team(&(Attempt){&job, .order = *order}, &failure);
	qd_release_memory();
}
