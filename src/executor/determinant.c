#include "executor/determinant.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/graph/stored.h"
#include "executor/runtime/cache.h"

/* Returns the result of a query for the determinant, and fails if it is empty. */
static PGresult *
require_row(PGresult *result)
{
	if (PQntuples(result) == 0)
		qd_fail(QD_BAD_ARGUMENT, "job has no determinant",
				.hint = "Queue it with qdet.submit() or qdet.submit_batch().");
	return result;
}

/* Unpacks the stored form. Given a key, it keeps the graph under that, with the graph's own key. */
static void
unpack_graph(QdJobGraph *shared, const char *key)
{
	QdArena *arena = qd_new_arena();
	QdArena *outer = qd_switch_arena(arena);
	QdGraph *graph = QD_NEW(QdGraph, 1);
	QdJobGraph *kept = QD_ZEROED(QdJobGraph, 1);

	*graph = qd_unpack(shared->stored, shared->stored_size);
	qd_switch_arena(outer);
	kept->graph = shared->graph = graph;
	memcpy(kept->key, shared->key, sizeof(kept->key));
	if (key)
		qd_keep(arena, key, kept);
}

/* On the master: reads the stored form. */
static void
fetch_stored(QdJob *job, QdJobGraph *shared)
{
	PGresult *result = require_row(qd_query_binary(
		job->database, "SELECT determinant FROM qdet.job_determinants WHERE job_id = $1",
		QD_PARAMETERS(job->lease.job_id)));

	shared->stored_size = (size_t) PQgetlength(result, 0, 0);
	shared->stored = qd_copy_string(PQgetvalue(result, 0, 0), shared->stored_size);
	qd_clear_result(job->database);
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
	const char *hash = json_string_value(json_object_get(job->args, "determinant"));

	/*
	 * An owner can write any hash into a job, so none may lead to what another has submitted. Nor
	 * may the workers' copies and the schedules go by it: they must fit the master's very graph.
	 */
	const char *claim = hash && qd_fits_cache(work * sizeof(QdNode))
							? qd_format("claim %64.64s %.0f %s", hash, size, job->owner)
							: NULL;
	const QdJobGraph *kept = claim ? qd_find_kept(claim) : NULL;
	static size_t kept_count;
	QdJobGraph fetched = {0};

	if (kept)
		return *kept;
	if (claim)
		snprintf(fetched.key, sizeof(fetched.key), "graph %zu", ++kept_count);

	/* libpq holds the bytes twice while they arrive. */
	qd_require_memory(3 * size + work * sizeof(QdNode));
	fetch_stored(job, &fetched);
	unpack_graph(&fetched, claim);
	return fetched;
}

void
qd_replicate_graph(QdJob *job, QdJobGraph *shared)
{
	const QdTeam *team = &job->team;

	qd_superstep(team);
	qd_broadcast(team, QD_MASTER, shared->key, sizeof(shared->key));

	const char *key = *shared->key ? shared->key : NULL;
	const QdJobGraph *kept = key && !shared->graph ? qd_find_kept(key) : NULL;

	if (kept)
		shared->graph = kept->graph;
	if (memchr(qd_gather_flags(team, !shared->graph), true, (size_t) team->ranks))
	{
		if (team->rank == QD_MASTER && !shared->stored)
		{
			QdBuffer packed = {0};

			qd_pack(shared->graph, &packed);
			shared->stored = packed.items;
			shared->stored_size = packed.count;
		}
		shared->stored = qd_replicate(team, shared->stored, &shared->stored_size);
		if (!shared->graph)
			unpack_graph(shared, key);
	}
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
