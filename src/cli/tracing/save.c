/* A trace goes to the catalog as its JSON. Under mpirun, the ranks' commands store theirs side by
 * side. */
#include "cli/support/connection.h"
#include "cli/support/messages.h"
#include "cli/support/progress.h"
#include "cli/tracing/formats.h"

/* In all of these, $1 is the algorithm's name and $2 the params. */
#define SAME_SIZE "algorithm = $1 AND params = qdet.canonical_params($2)"

static const char add_algorithm[] =
	"INSERT INTO qdet.algorithms (name) VALUES ($1) ON CONFLICT (name) DO NOTHING";

static const char find_finished[] =
	"SELECT FROM qdet.traces WHERE " SAME_SIZE " AND finished AND rank = $3";

static const char find_determinants[] = "SELECT FROM qdet.resources WHERE algorithm = $1 LIMIT 1";

/* An earlier run may have had other ranks. */
static const char delete_earlier[] =
	"DELETE FROM qdet.traces WHERE " SAME_SIZE " AND (rank = $3 OR ranks <> $4)";

static const char store_trace[] =
	"INSERT INTO qdet.traces (algorithm, params, rank, ranks, height, width, work, "
	"balanced_height, "
	"finished, whole, command, region, notices, unseen, levels, functions, lines, loops) "
	"SELECT $1, $2, rank, ranks, height, width, work, balanced_height, finished, whole, command, "
	"region, notices, unseen, $3::jsonb -> 'level_runs', functions, lines, loops "
	"FROM jsonb_populate_record(NULL::qdet.traces, $3::jsonb)";

static const char store_nothing[] = "INSERT INTO qdet.traces (algorithm, params, rank, ranks, "
									"height, width, work, finished, whole) "
									"VALUES ($1, $2, pg_backend_pid(), pg_backend_pid() + 1, 0, 0, "
									"0, false, false) ON CONFLICT DO NOTHING";

/* Connects, begins a transaction, and sees that the algorithm exists. */
static PGconn *
begin_saving(const char *conninfo, const char *name)
{
	PGconn *connection = qd_open_connection(conninfo);

	qd_execute(connection, (QdStatement){.sql = "BEGIN ISOLATION LEVEL READ COMMITTED"});
	qd_execute(connection, (QdStatement){.sql = "SET LOCAL search_path = pg_catalog, pg_temp"});
	qd_execute(connection, (QdStatement){.sql = add_algorithm, .count = 1, .values = {name}});
	return connection;
}

static const char *
json_of_params(const QdParam *params)
{
	QdBuffer json = {0};

	qd_append_param_json(&json, params);
	return qd_string(&json);
}

/* It stores an empty trace, and leaves without a commit. */
void
qd_check_catalog_for_traces(const char *conninfo, const char *name, const QdParam *params)
{
	PGconn *connection = begin_saving(conninfo, name);

	qd_execute(
		connection,
		(QdStatement){.sql = store_nothing, .count = 2, .values = {name, json_of_params(params)}});
	qd_execute(connection, (QdStatement){.sql = "ROLLBACK"});
	qd_close_connection(connection);
}

/* False if that would put a run that was cut short in the place of one that finished. */
static bool
save_process(PGconn *connection, const char *name, const QdTraceFindings *findings,
			 const QdTracedProcess *process)
{
	const char *params = json_of_params(&process->analysis.params);
	const char *rank = qd_format("%d", process->rank);

	if (!process->is_finished &&
		qd_execute(
			connection,
			(QdStatement){.sql = find_finished, .count = 3, .values = {name, params, rank}}) > 0)
		return false;
	qd_execute(connection,
			   (QdStatement){.sql = delete_earlier,
							 .count = 4,
							 .values = {name, params, rank, qd_format("%d", findings->ranks)}});
	qd_execute(connection,
			   (QdStatement){.sql = store_trace,
							 .count = 3,
							 .values = {name, params, qd_trace_as_json(findings, process, NULL)}});
	return true;
}

void
qd_save_traces(const char *conninfo, const char *name, const QdTraceFindings *findings)
{
	if (!findings->is_mpi && findings->run->traces.items[0].header.ranks > 1 &&
		findings->run->traces.items[0].header.rank == qd_rank_of_run(findings->run))
		qd_fail(QD_BAD_ARGUMENT,
				"this rank ran several programs, and the catalog has one row for it",
				.hint = "Put mpirun inside: qdet trace --save NAME -- mpirun PROGRAM.");

	PGconn *connection = begin_saving(conninfo, name);
	bool is_whole = true;

	qd_set_activity("saving %s", name);
	for (size_t i = 0; i < findings->processes.count; i++)
	{
		if (!save_process(connection, name, findings, &findings->processes.items[i]))
		{
			qd_remark("not saved: this run was cut short, and \"%s\" has a finished one with these "
					  "params",
					  name);
			qd_close_connection(connection);
			return;
		}
		is_whole &= findings->processes.items[i].is_whole;
	}
	qd_execute(connection, (QdStatement){.sql = "COMMIT"});
	qd_remark("saved as a %strace of algorithm \"%s\" in database \"%s\"",
			  is_whole ? "" : "partial ", name, PQdb(connection));
	if (qd_execute(connection,
				   (QdStatement){.sql = find_determinants, .count = 1, .values = {name}}) > 0)
		qd_remark("it has determinants too, which its formulas and plots go by; to compare the "
				  "two, save under another name");
	qd_close_connection(connection);
}
