/*
 * An attempt has three phases, and an error in one skips the rest:
 *
 *     plan      the master alone reads the job, and decides how many ranks to wake
 *     run       each of those ranks runs the kind's function
 *     commit    the master stores the result and the state "done" in one transaction
 *
 * However it ends, each rank then frees all the job's memory at once, but for what it keeps.
 */
#include "executor/attempt.h"

#include <inttypes.h>

#include "executor/kinds.h"
#include "executor/runtime/resources.h"
#include "executor/runtime/result.h"

typedef struct Attempt
{
	QdJob *job;
	QdWorkerCommand command;
	const QdClaim *claim; /* on the master */
	char *args;           /* on the master: jobs.args as text */
} Attempt;

/* Parses jobs.args into the job's memory. */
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

/* Has the job's kind plan it, and makes the command for the workers. */
static void
plan(void *context)
{
	Attempt *attempt = context;
	QdJob *job = attempt->job;
	const QdClaim *claim = attempt->claim;
	int kind = qd_find_job_kind(claim->kind);

	attempt->args = qd_read_job(job);
	job->args = parse_args(attempt->args);

	int wanted = qd_job_kinds[kind].plan(job, claim->ranks);
	int ranks = QD_MAX(1, QD_MIN(wanted, claim->ranks));

	attempt->command = (QdWorkerCommand){.action = QD_RUN_JOB,
										 .kind = kind,
										 .ranks = ranks,
										 .threads = qd_threads_for(ranks, claim->threads)};
}

/* Gives the workers the job's arguments and its lease, and runs its kind's function. */
static void
run(void *context)
{
	Attempt *attempt = context;
	QdJob *job = attempt->job;
	size_t size = attempt->args ? strlen(attempt->args) + 1 : 0;
	const char *args = qd_replicate(&job->team, attempt->args, &size);

	qd_broadcast(&job->team, QD_MASTER, &job->lease, sizeof(job->lease));
	qd_broadcast(&job->team, QD_MASTER, &job->features, sizeof(job->features));
	if (!job->args)
		job->args = parse_args(args);
	qd_job_kinds[attempt->command.kind].run(job);
}

/* The run phase, which all the team's ranks enter and leave together. */
static bool
run_in_team(Attempt *attempt, QdCaughtError *failure)
{
	QdJob *job = attempt->job;

	job->team = qd_create_team(attempt->command.ranks, attempt->command.threads);

	bool succeeded = qd_protected_team_call(&job->team, run, attempt, failure);

	qd_dismiss_movers();
	qd_free_team(&job->team);
	return succeeded;
}

/* A number as a query's parameter, where 0 stands for "not known". */
static const char *
null_if_zero(uint64_t number)
{
	return number ? qd_format("%" PRIu64, number) : NULL;
}

/* Marks the job done if the lease still holds, in the transaction of its result matrix if any. */
static void
commit(void *context)
{
	QdJob *job = context;

	qd_adopt_result(job);

	PGresult *result = qd_query(
		job->database, "SELECT qdet.finish_job($1, $2, $3, $4, $5, $6, $7, $8, $9)",
		QD_PARAMETERS(job->lease.job_id, job->lease.token,
					  job->result.count > 0 ? qd_string(&job->result) : NULL,
					  null_if_zero(job->draft.id), null_if_zero(job->team.ranks),
					  null_if_zero(job->team.threads), qd_format_number(job->compute_seconds),
					  null_if_zero(job->levels), null_if_zero(job->operations)));

	if (*PQgetvalue(result, 0, 0) != 't')
		qd_abort_job(QD_STOPPED, qd_stop_reason());
	if (job->draft.id)
		qd_query(job->database, "COMMIT", QD_NO_PARAMETERS);
}

bool
qd_run_job_as_master(QdJob *job, const QdClaim *claim, QdCaughtError *failure)
{
	Attempt attempt = {.job = job, .claim = claim};

	job->lease = claim->lease;
	qd_set_memory_limit(qd_memory_for(1));
	if (qd_protected_call(plan, &attempt, failure))
	{
		if (attempt.command.ranks > 1)
			qd_set_memory_limit(qd_memory_for(attempt.command.ranks));
		qd_command_workers(&attempt.command);
		if (run_in_team(&attempt, failure))
			qd_protected_call(commit, job, failure);
	}
	qd_free_job_memory();
	return failure->outcome == QD_SUCCEEDED;
}

void
qd_run_job_as_worker(const QdWorkerCommand *command)
{
	QdJob job = {0};
	QdCaughtError failure;

	qd_set_memory_limit(qd_memory_for(command->ranks));
	run_in_team(&(Attempt){.job = &job, .command = *command}, &failure);
	qd_free_job_memory();
}
