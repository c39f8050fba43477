#include "executor/runtime/job.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "executor/runtime/resources.h"

/* Less is moved before another connection would be ready. */
#define LEAST_BYTES_FOR_MOVERS (4 << 20)

/* They hold some tens of megabytes, which a small rank needs for its job. */
#define LEAST_MEMORY_FOR_MOVERS ((size_t) 256 << 20)

/* Left for a new executor, before the movers take half of what is free. */
#define SPARED_CONNECTIONS 2

/* How many more connections the server would take from this role, by the least of its limits. */
static const char free_connections[] =
	"SELECT least(current_setting('max_connections')::int"
	"  - current_setting('superuser_reserved_connections')::int - count(a.datid),"
	" nullif(min(r.rolconnlimit), -1) - count(*) FILTER (WHERE a.usesysid = r.oid),"
	" nullif(min(d.datconnlimit), -1) - count(*) FILTER (WHERE a.datid = d.oid))"
	" FROM pg_stat_get_activity(NULL) a, pg_roles r, pg_database d"
	" WHERE r.rolname = session_user AND d.datname = current_database()";

/* The most processor time that any of OpenMP's threads has used since the last call. */
static double
lap_of_busiest_thread(void)
{
	static _Thread_local double last;
	double most = 0;

#pragma omp parallel reduction(max : most)
	{
		struct timespec used;

		clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);

		double now = (double) used.tv_sec + 1e-9 * (double) used.tv_nsec;

		most = now - last;
		last = now;
	}
	return most;
}

void
qd_start_computing(QdJob *job)
{
	qd_superstep(&job->team);
	if (job->overlaps)
		lap_of_busiest_thread();
	job->computing_since = qd_now();
}

void
qd_stop_computing(QdJob *job)
{
	double busy = job->overlaps ? lap_of_busiest_thread() : INFINITY;

	qd_superstep(&job->team);

	double seconds = fmin(busy, qd_now() - job->computing_since);

	MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, job->team.comm);
	job->compute_seconds += seconds;
}

/* Runs a query on the job's row, and returns a copy of its first column, or NULL for a null. */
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
qd_read_job(QdJob *job)
{
	char *args = select_from_job(
		job,
		"SELECT args, owner, has_function_privilege(to_regproc('qdet.adopt_result'), 'EXECUTE')"
		" FROM qdet.jobs WHERE id = $1",
		QD_PARAMETERS(job->lease.job_id));
	const PGresult *row = job->database->result;

	job->owner = qd_format("%s", PQgetvalue(row, 0, 1));
	job->features = PQgetisnull(row, 0, 2)          ? QD_RELEASE_1_0
					: *PQgetvalue(row, 0, 2) == 't' ? QD_RESULTS_IN_PARTS
													: QD_STAMPS;
	return args;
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

bool *
qd_gather_flags(const QdTeam *team, bool own)
{
	bool *flags = QD_NEW(bool, team->ranks);

	qd_superstep(team);
	MPI_Allgather(&own, 1, MPI_C_BOOL, flags, 1, MPI_C_BOOL, team->comm);
	return flags;
}

/* This rank's part of the connections that all the movers may have. It holds supersteps. */
static int
allowed_connections(QdJob *job)
{
	const QdTeam *team = &job->team;
	double usable = qd_mover_connections();

	if (team->rank == QD_MASTER)
		usable += strtod(
			PQgetvalue(qd_query(job->database, free_connections, QD_NO_PARAMETERS), 0, 0), NULL);
	qd_allreduce(team, &usable, 1, MPI_SUM);

	size_t all = (size_t) fmax(0, (usable - SPARED_CONNECTIONS) / 2);

	return (int) (qd_part_start(all, team->rank + 1, team->ranks) -
				  qd_part_start(all, team->rank, team->ranks));
}

bool
qd_connect_ranks(QdJob *job, double bytes)
{
	const QdTeam *team = &job->team;

	if (!job->is_connected)
		job->is_connected = QD_ZEROED(bool, team->ranks);
	if (bytes < LEAST_BYTES_FOR_MOVERS)
		return false;

	int allowed = allowed_connections(job);
	int wanted =
		qd_memory_for(team->ranks) >= LEAST_MEMORY_FOR_MOVERS ? qd_movers_for(team->threads) : 0;

	job->is_connected =
		qd_gather_flags(team, qd_enlist_movers(&job->lease, QD_MIN(wanted, allowed)) > 0);
	return memchr(job->is_connected, true, (size_t) team->ranks) != NULL;
}
