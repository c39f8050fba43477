/*
 * A batch, in rounds, so that memory does not grow with it: the master reads a run of rows and
 * deals them out, each rank computes its share, and the master gathers and stores the outputs.
 */
#include "executor/kinds.h"

#include "core/eval/parallel/batch.h"
#include "executor/determinant.h"
#include "executor/runtime/affinity.h"
#include "executor/runtime/resources.h"

/*
 * Each rank's inputs and outputs in a round: enough to compute on for much longer than it takes to
 * wake a thread and give it a core. The master holds all the shares, hence the ceiling.
 */
#define SHARE_BYTES ((size_t) 64 << 20)
#define ROUND_BYTES ((size_t) 512 << 20)

/* However wide the rows, each thread should fill its vectors. */
#define LEAST_ROWS_A_THREAD 64

#define LEAST_ROWS_TO_BIND 4096
#define VALUES_A_PAGE 512
#define LEAST_SHARED_VALUES 32768

typedef struct Plan
{
	QdJobGraph shared;
	QdStoredMatrix instances;
} Plan;

typedef struct Round
{
	QdMatrix inputs; /* on the master all the round's rows, its own share first; else the share */
	QdMatrix outputs;
	size_t rows; /* in all */
} Round;

int
qd_plan_batch_job(QdJob *job, int ranks)
{
	Plan *plan = job->plan = QD_ZEROED(Plan, 1);

	plan->instances = qd_job_matrix(job, "instances");
	plan->shared = qd_fetch_graph(job);
	if (plan->instances.columns != plan->shared.graph.input_count)
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("matrix \"%s\" has %zu columns, but the determinant has %u inputs",
						  plan->instances.name, plan->instances.columns,
						  plan->shared.graph.input_count),
				.hint = "Queue the job with qdet.submit_batch().");
	return (int) QD_MIN((size_t) ranks, plan->instances.rows);
}

/* A quarter of the least memory that any rank has. */
static size_t
spare_memory(const QdTeam *team)
{
	uint64_t bytes = qd_memory_for(team->ranks);

	qd_superstep(team);
	MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_UINT64_T, MPI_MIN, team->comm);
	return bytes / 4;
}

static size_t
rows_in_round(const QdTeam *team, size_t row_bytes, size_t all_rows)
{
	size_t spare = spare_memory(team) / team->ranks;
	size_t share = QD_MAX(QD_MIN(SHARE_BYTES, spare) / row_bytes,
						  (size_t) LEAST_ROWS_A_THREAD * team->threads);
	size_t rows = QD_MIN(share * team->ranks, ROUND_BYTES / row_bytes);

	return QD_MIN(QD_MAX(rows, (size_t) team->ranks), all_rows);
}

static size_t
share_of(const QdTeam *team, size_t rows, int rank)
{
	return qd_part_start(rows, rank + 1, team->ranks) - qd_part_start(rows, rank, team->ranks);
}

static void
keep_dense(const QdMatrix *piece, void *context)
{
	double **next = context;

	qd_expand_matrix(piece, *next);
	*next += piece->rows * piece->columns;
}

/* Moves each worker's share of a round's rows from the master to it, or back. */
static void
move_shares(const QdTeam *team, const QdMatrix *matrix, size_t rows, bool to_master)
{
	qd_superstep(team);
	for (int worker = 1; worker < team->ranks; worker++)
	{
		size_t size = share_of(team, rows, worker) * matrix->columns * sizeof(double);
		size_t start = qd_part_start(rows, worker, team->ranks) * matrix->columns;

		if (team->rank == QD_MASTER && to_master)
			qd_receive(team, worker, matrix->values + start, size);
		else if (team->rank == QD_MASTER)
			qd_send(team, worker, matrix->values + start, size);
		else if (team->rank == worker && to_master)
			qd_send(team, QD_MASTER, matrix->values, size);
		else if (team->rank == worker)
			qd_receive(team, QD_MASTER, matrix->values, size);
	}
}

static void
run_round(QdJob *job, QdBatch *batch, const Round *round, size_t first)
{
	const QdTeam *team = &job->team;
	const Plan *plan = job->plan;
	double *next = round->inputs.values;

	if (team->rank == QD_MASTER)
		qd_stream_rows(job->database->conn, &plan->instances, first, first + round->rows,
					   keep_dense, &next);
	move_shares(team, &round->inputs, round->rows, false);

	qd_start_computing(job);
	qd_run_batch(batch, round->inputs.values, round->outputs.values,
				 share_of(team, round->rows, team->rank));
	qd_stop_computing(job);

	move_shares(team, &round->outputs, round->rows, true);
	if (team->rank == QD_MASTER)
	{
		QdMatrix computed = qd_rows_of(&round->outputs, 0, round->rows);

		qd_add_result_rows(job, &computed);
	}
}

/* Starts the threads and maps the pages, so that no thread waits for either in the first round. */
static void
warm_up(const QdMatrix *outputs)
{
	size_t count = outputs->rows * outputs->columns;

#pragma omp parallel for if (count >= LEAST_SHARED_VALUES)
	for (size_t i = 0; i < count; i += VALUES_A_PAGE)
		outputs->values[i] = 0;
}

static void
record_effort(QdJob *job, const QdGraph *graph, const QdBatch *batch, size_t rows)
{
	uint64_t operations = qd_batch_operations(batch);

	qd_superstep(&job->team);
	MPI_Reduce(&operations, &job->operations, 1, MPI_UINT64_T, MPI_SUM, QD_MASTER, job->team.comm);
	qd_append_format(&job->result, "{\"rows\": %zu, \"cols\": %u}", rows, graph->output_count);
}

void
qd_run_batch_job(QdJob *job)
{
	const QdTeam *team = &job->team;
	Plan *plan = job->plan ? job->plan : QD_ZEROED(Plan, 1);
	const QdGraph *graph = &plan->shared.graph;
	size_t all_rows =
		*(size_t *) qd_replicate(team, &plan->instances.rows, &(size_t){sizeof(size_t)});
	QdProgressRange stretch = {0};
	QdEngineOptions options = qd_engine_options(job, &stretch);

	qd_replicate_graph(team, &plan->shared);

	size_t row_bytes = ((size_t) graph->input_count + graph->output_count) * sizeof(double);
	size_t most = rows_in_round(team, row_bytes, all_rows);
	size_t held = team->rank == QD_MASTER ? most : share_of(team, most, team->rank);

	qd_require_memory((double) qd_batch_memory(graph, &options) + (double) (held * row_bytes));

	QdBatch *batch = qd_prepare_batch(graph, &options);
	Round round = {qd_dense_matrix(held, graph->input_count),
				   .outputs = qd_dense_matrix(held, graph->output_count)};

	if (all_rows >= LEAST_ROWS_TO_BIND)
		qd_bind_threads(team->threads);
	warm_up(&round.outputs);
	if (team->rank == QD_MASTER)
		qd_begin_result(job, all_rows, graph->output_count, false);
	for (size_t first = 0; first < all_rows; first += round.rows)
	{
		round.rows = QD_MIN(most, all_rows - first);
		stretch = (QdProgressRange){(double) first / (double) all_rows,
									(double) round.rows / (double) all_rows};
		qd_report_progress(stretch.start);
		run_round(job, batch, &round, first);
	}
	record_effort(job, graph, batch, all_rows);
}
