#include "executor/runtime/result.h"

#include <inttypes.h>
#include <stdlib.h>

#include "executor/runtime/reading.h"

/* A move that adds rows to a result in parts. */
typedef struct Write
{
	int64_t id;
	size_t top;
	QdMatrix rows;
} Write;

/* Starts the job's transaction. From here on, a lost connection loses the attempt. */
static void
begin_transaction(QdJob *job)
{
	qd_query(job->database, "BEGIN", QD_NO_PARAMETERS);
	if (job->is_in_parts)
		qd_query(job->database, QD_BOUND_LOCK_WAITS, QD_PARAMETERS("true"));
	else if (job->features != QD_RELEASE_1_0)
		qd_query(job->database, "SELECT set_config('qdet.scratch', $1, true)",
				 QD_PARAMETERS(json_is_true(json_object_get(job->args, "scratch")) ? "on" : "off"));
}

/* Returns the id of a new result in parts. */
static int64_t
reserve(QdJob *job, QdShape shape)
{
	PGresult *result =
		qd_query(job->database, "SELECT qdet.reserve_result($1, $2, $3, $4, $5)",
				 QD_PARAMETERS(job->lease.job_id, job->lease.token, qd_format("%zu", shape.rows),
							   qd_format("%zu", shape.columns), shape.sparse ? "true" : "false"));

	if (PQgetisnull(result, 0, 0))
		qd_abort_job(QD_STOPPED, qd_stop_reason());
	return strtoll(PQgetvalue(result, 0, 0), NULL, 10);
}

/* Says once why large results are slow, as after a restore of the grants of release 1.0. */
static void
warn_of_rights(void)
{
	static bool has_warned;

	if (!has_warned)
		qd_log("warning: this role may store a result over one connection only; have the "
			   "administrator run qdet.grant_executor() for it again");
	has_warned = true;
}

void
qd_begin_result(QdJob *job, QdShape shape)
{
	bool has_movers;
	int64_t id = 0;

	qd_check_shape((int64_t) shape.rows, (int64_t) shape.columns, shape.sparse);
	has_movers = qd_connect_ranks(job, qd_bytes_of_entries(shape.entries, shape.sparse));
	job->is_in_parts = has_movers && job->features == QD_RESULTS_IN_PARTS;
	if (job->team.rank == QD_MASTER)
	{
		if (has_movers && job->features == QD_STAMPS)
			warn_of_rights();
		if (job->is_in_parts)
			id = reserve(job, shape);
		begin_transaction(job);
		if (!job->is_in_parts)
			id = qd_draft_matrix(job->database->conn, shape.rows, shape.columns, shape.sparse).id;
	}
	qd_superstep(&job->team);
	qd_broadcast(&job->team, QD_MASTER, &id, sizeof(id));
	job->draft = (QdStoredMatrix){
		.id = id, .rows = shape.rows, .columns = shape.columns, .sparse = shape.sparse};
}

bool
qd_stores_own_rows(const QdJob *job, int rank)
{
	return rank == QD_MASTER || (job->is_in_parts && job->is_connected[rank]);
}

/* The QdMoveWork of a Write. */
static void
write_rows(QdDatabase *database, void *context)
{
	Write *write = context;

	qd_add_to_reserved(database->conn, write->id, write->top, &write->rows);
	qd_free(write);
}

void
qd_add_result_rows(QdJob *job, size_t top, const QdMatrix *rows)
{
	if (!job->is_in_parts)
	{
		qd_append_to_draft(job->database->conn, &job->draft, rows);
		return;
	}

	size_t step = qd_rows_per_move(rows->rows, qd_entry_count(rows), rows->sparse);

	for (size_t first = 0; first < rows->rows; first += step)
	{
		Write *write = QD_NEW(Write, 1);

		*write = (Write){.id = job->draft.id,
						 .top = top + first,
						 .rows = qd_rows_of(rows, first, QD_MIN(rows->rows, first + step))};

		QdMove *move = qd_start_move(job->database, write_rows, write);

		qd_push(&job->writes, move);
	}
	job->draft.entries += qd_entry_count(rows);
}

void
qd_await_result_rows(QdJob *job)
{
	for (size_t i = 0; i < job->writes.count; i++)
		qd_await_move(job->writes.items[i]);
	job->writes.count = 0;
}

/* A QdMoveWork that commits what its mover has written. */
static void
commit_rows(QdDatabase *database, void *unused)
{
	(void) unused;
	qd_commit_blocks(database->conn);
}

void
qd_end_result(QdJob *job)
{
	uint64_t entries = job->draft.entries;

	if (!job->is_in_parts)
		return;
	qd_await_result_rows(job);

	/* Until every rank is here, a failure rolls all blocks back. */
	qd_superstep(&job->team);
	MPI_Allreduce(MPI_IN_PLACE, &entries, 1, MPI_UINT64_T, MPI_SUM, job->team.comm);
	job->draft.entries = entries;
	qd_move_on_all(commit_rows, NULL);
}

void
qd_adopt_result(QdJob *job)
{
	if (job->is_in_parts &&
		*PQgetvalue(qd_query(job->database, "SELECT qdet.adopt_result($1)",
							 QD_PARAMETERS(qd_format("%" PRId64, job->draft.id))),
					0, 0) != 't')
		qd_abort_job(QD_STOPPED, qd_stop_reason());
}

/* Whether a brief query gives true. */
static bool
holds(QdDatabase *database, const char *query)
{
	PGresult *result = qd_try_brief_query(database, query, QD_NO_PARAMETERS);

	return result && *PQgetvalue(result, 0, 0) == 't';
}

bool
qd_sweep_blocks(QdDatabase *database)
{
	return holds(database,
				 "SELECT has_function_privilege(to_regproc('qdet.sweep_blocks'), 'EXECUTE')") &&
		   holds(database, "SELECT qdet.sweep_blocks()");
}
