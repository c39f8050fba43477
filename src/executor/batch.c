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

/* A smaller batch is over before binding the threads would pay. */
#define LEAST_ROWS_TO_BIND 4096

/* warm_up writes one value in each page, on all threads from this many values on. */
#define VALUES_A_PAGE 512
#define LEAST_SHARED_VALUES 32768

typedef struct BatchPlan
{
	QdJobGraph shared;
	QdStoredMatrix instances;
} BatchPlan;

typedef struct Round
{
	QdMatrix inputs; /* on the master all the round's rows, its own share first; else the share */
	QdMatrix outputs;
	size_t rows; /* in all */
} Round;

int
qd_plan_batch_job(QdJob *job, int ranks)
{
	BatchPlan *plan = job->plan = QD_ZEROED(BatchPlan, 1);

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

/* How many rows all ranks together take in a full round. */
static size_t
rows_in_round(const QdTeam *team, size_t row_bytes, size_t all_rows)
{
	size_t spare = spare_memory(team) / team->ranks;
	size_t share = QD_MAX(QD_MIN(SHARE_BYTES, spare) / row_bytes,
						  (size_t) LEAST_ROWS_A_THREAD * team->threads);
	size_t rows = QD_MIN(share * team->ranks, ROUND_BYTES / row_bytes);

	return QD_MIN(QD_MAX(rows, (size_t) team->ranks), all_rows);
}

/* How many of so many rows are this rank's. */
static size_t
share_of(const QdTeam *team, size_t rows, int rank)
{
	return qd_part_start(rows, rank + 1, team->ranks) - qd_part_start(rows, rank, team->ranks);
}

/* A QdRowSink that writes the rows where its context points, and moves that on. */
static void
append_as_dense(const QdMatrix *piece, void *context)
{
	double **next = context;

	qd_expand_matrix(piece, *next);
	*next += piece->rows * piece->columns;
}

/* The size of a rank's share of the round's inputs or outputs. */
static size_t
share_bytes(const QdTeam *team, const Round *round, const QdMatrix *matrix, int rank)
{
	return share_of(team, round->rows, rank) * matrix->columns * sizeof(double);
}

/* Where the master keeps that share. */
static double *
share_on_master(const QdTeam *team, const Round *round, const QdMatrix *matrix, int rank)
{
	return matrix->values + qd_part_start(round->rows, rank, team->ranks) * matrix->columns;
}

/* Sends each worker its share of the round's inputs. */
static void
scatter_inputs(const QdTeam *team, const Round *round)
{
	const QdMatrix *inputs = &round->inputs;

	qd_superstep(team);
	if (team->rank != QD_MASTER)
		qd_receive(team, QD_MASTER, inputs->values, share_bytes(team, round, inputs, team->rank));
	else
		for (int worker = 1; worker < team->ranks; worker++)
			qd_send(team, worker, share_on_master(team, round, inputs, worker),
					share_bytes(team, round, inputs, worker));
}

/* Brings each worker's share of the round's outputs to the master. */
static void
gather_outputs(const QdTeam *team, const Round *round)
{
	const QdMatrix *outputs = &round->outputs;

	qd_superstep(team);
	if (team->rank != QD_MASTER)
		qd_send(team, QD_MASTER, outputs->values, share_bytes(team, round, outputs, team->rank));
	else
		for (int worker = 1; worker < team->ranks; worker++)
			qd_receive(team, worker, share_on_master(team, round, outputs, worker),
					   share_bytes(team, round, outputs, worker));
}

/* Reads, computes and stores the round of rows that starts at "first". */
static void
run_round(QdJob *job, QdBatch *batch, const Round *round, size_t first)
{
	const QdTeam *team = &job->team;
	const BatchPlan *plan = job->plan;
	double *next = round->inputs.values;

	if (team->rank == QD_MASTER)
		qd_stream_rows(job->database->conn, &plan->instances, first, first + round->rows,
					   append_as_dense, &next);
	scatter_inputs(team, round);

	qd_start_computing(job);
	qd_run_batch(batch, round->inputs.values, round->outputs.values,
				 share_of(team, round->rows, team->rank));
	qd_stop_computing(job);

	gather_outputs(team, round);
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

/* Sets the job's count of operations, summed over the ranks, and its result. */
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
	BatchPlan *plan = job->plan ? job->plan : QD_ZEROED(BatchPlan, 1);
	const QdGraph *graph = &plan->shared.graph;
	size_t all_rows = plan->instances.rows;
	QdProgressRange range = {0};
	QdEngineOptions options = qd_engine_options(job, &range);

	qd_superstep(team);
	qd_broadcast(team, QD_MASTER, &all_rows, sizeof(all_rows));
	qd_replicate_graph(team, &plan->shared);

	size_t row_bytes = ((size_t) graph->input_count + graph->output_count) * sizeof(double);
	size_t most = rows_in_round(team, row_bytes, all_rows);
	size_t held = team->rank == QD_MASTER ? most : share_of(team, most, team->rank);

	qd_require_memory((double) qd_batch_memory(graph, &options) + (double) (held * row_bytes));

	QdBatch *batch = qd_prepare_batch(graph, &options);
	Round round = {.inputs = qd_dense_matrix(held, graph->input_count),
				   .outputs = qd_dense_matrix(held, graph->output_count)};

	if (all_rows >= LEAST_ROWS_TO_BIND)
		qd_bind_threads(team->threads);
	warm_up(&round.outputs);
	if (team->rank == QD_MASTER)
		qd_begin_result(job, all_rows, graph->output_count, false);
	for (size_t first = 0; first < all_rows; first += round.rows)
	{
		round.rows = QD_MIN(most, all_rows - first);
		range = (QdProgressRange){.start = (double) first / (double) all_rows,
								  .length = (double) round.rows / (double) all_rows};
		qd_report_progress(range.start);
		run_round(job, batch, &round, first);
	}
	record_effort(job, graph, batch, all_rows);
}
