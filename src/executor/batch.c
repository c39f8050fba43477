/*
 * A batch, in rounds, so that memory does not grow with it. Each rank has a share of each round's
 * rows. A rank with movers reads and stores its own, and those of the others pass through the
 * master.
 *
 * Movers read the next round while they store the last. Where the arithmetic is long, both also go
 * on during it:
 *
 *     movers     read 0   read 1   store 0, read 2   store 1     store 2
 *     threads             compute 0   compute 1      compute 2
 *
 * Inputs that fit the cache are kept, each rank's shares end to end, and are not read again.
 */
#include "executor/kinds.h"

#include "core/eval/parallel/batch.h"
#include "executor/determinant.h"
#include "executor/runtime/affinity.h"
#include "executor/runtime/cache.h"
#include "executor/runtime/reading.h"
#include "executor/runtime/resources.h"
#include "executor/runtime/result.h"

/*
 * Each rank's inputs and outputs in a round: enough to compute on for much longer than it takes to
 * wake a thread and give it a core. The master may hold all the shares, hence the ceiling.
 */
#define SHARE_BYTES ((size_t) 64 << 20)
#define ROUND_BYTES ((size_t) 512 << 20)

/* However wide the rows, each thread should fill its vectors. */
#define LEAST_ROWS_A_THREAD 64

/* A smaller batch is over before binding the threads would pay. */
#define LEAST_ROWS_TO_BIND 4096

/* In a shorter round, threads lose more by waiting for one that a mover has displaced. */
#define LEAST_SECONDS_TO_OVERLAP 0.05

/* warm_up writes one value in each page, on all threads from this many values on. */
#define VALUES_A_PAGE 512
#define LEAST_SHARED_VALUES 32768

typedef struct BatchPlan
{
	QdJobGraph shared;
	QdStoredMatrix instances;
} BatchPlan;

/* Some consecutive rows of the batch. */
typedef struct Share
{
	size_t first;
	size_t rows;
} Share;

/* One rank's view of a running batch. */
typedef struct Rounds
{
	QdJob *job;
	const QdSourceMatrix *source;
	size_t input_count;
	size_t output_count;
	size_t rows; /* in a full round, on all ranks */
	size_t count;

	bool *is_fed;          /* for each rank, whether the master sends it its inputs */
	bool has_inputs;       /* all of them, from an earlier job */
	double *all_inputs;    /* those, or room for them; NULL if they are not to be kept */
	QdRowReading *reading; /* of the next round's, once that has started */

	/* For even and odd rounds. Without movers, the two are one. */
	double *inputs[2];
	double *outputs[2];
	double *relayed; /* on the master: the inputs, and then the outputs, that pass through it */
} Rounds;

int
qd_plan_batch_job(QdJob *job, int ranks)
{
	BatchPlan *plan = job->plan = QD_ZEROED(BatchPlan, 1);

	plan->instances = qd_job_matrix(job, "instances");
	plan->shared = qd_fetch_graph(job);
	if (plan->instances.columns != plan->shared.graph->input_count)
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("matrix \"%s\" has %zu columns, but the determinant has %u inputs",
						  plan->instances.name, plan->instances.columns,
						  plan->shared.graph->input_count),
				.hint = "Queue the job with qdet.submit_batch().");
	qd_check_shape((int64_t) plan->instances.rows, plan->shared.graph->output_count, false);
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
rows_in_round(const QdTeam *team, size_t spare, size_t row_bytes, size_t all_rows)
{
	size_t share = QD_MAX(QD_MIN(SHARE_BYTES, spare / team->ranks) / row_bytes,
						  (size_t) LEAST_ROWS_A_THREAD * team->threads);
	size_t rows = QD_MIN(share * team->ranks, ROUND_BYTES / row_bytes);

	return QD_MIN(QD_MAX(rows, (size_t) team->ranks), all_rows);
}

/* A rank's rows in a round. */
static Share
share_of(const Rounds *rounds, size_t round, int rank)
{
	size_t top = round * rounds->rows;
	size_t rows = QD_MIN(rounds->rows, rounds->source->stored.rows - top);
	size_t first = qd_part_start(rows, rank, rounds->job->team.ranks);

	return (Share){.first = top + first,
				   .rows = qd_part_start(rows, rank + 1, rounds->job->team.ranks) - first};
}

/* Where this rank has its inputs for a round. */
static double *
inputs_of(const Rounds *rounds, size_t round)
{
	size_t full_share = share_of(rounds, 0, rounds->job->team.rank).rows;

	return rounds->all_inputs ? rounds->all_inputs + round * full_share * rounds->input_count
							  : rounds->inputs[round % 2];
}

/* Starts to read this rank's inputs for a round, if that is for it to do and has not started. */
static void
read_ahead(Rounds *rounds, size_t round)
{
	int rank = rounds->job->team.rank;

	if (round == rounds->count || rounds->reading || rounds->has_inputs || rounds->is_fed[rank])
		return;

	Share share = share_of(rounds, round, rank);

	rounds->reading = qd_start_reading(rounds->job, rounds->source, inputs_of(rounds, round));
	qd_ask_for_rows(rounds->reading, share.first, share.first + share.rows);
}

/* Has the master read the inputs of the ranks that cannot, and send them. */
static void
feed_ranks(const Rounds *rounds, size_t round)
{
	const QdTeam *team = &rounds->job->team;
	size_t row_bytes = rounds->input_count * sizeof(double);
	const double *next = rounds->relayed;

	if (team->rank == QD_MASTER && rounds->relayed)
	{
		QdRowReading *reading = qd_start_reading(rounds->job, rounds->source, rounds->relayed);

		for (int rank = 1; rank < team->ranks; rank++)
		{
			Share share = share_of(rounds, round, rank);

			if (rounds->is_fed[rank])
				qd_ask_for_rows(reading, share.first, share.first + share.rows);
		}
		qd_finish_reading(reading, NULL, NULL);
	}
	qd_superstep(team);
	if (rounds->is_fed[team->rank])
		qd_receive(team, QD_MASTER, inputs_of(rounds, round),
				   share_of(rounds, round, team->rank).rows * row_bytes);
	for (int rank = 1; rank < team->ranks && team->rank == QD_MASTER; rank++)
	{
		size_t rows = rounds->is_fed[rank] ? share_of(rounds, round, rank).rows : 0;

		qd_send(team, rank, next, rows * row_bytes);
		next += rows * rounds->input_count;
	}
}

/* Starts to store the outputs of a share. */
static void
add_outputs(const Rounds *rounds, Share share, double *values)
{
	qd_add_result_rows(
		rounds->job, share.first,
		&(QdMatrix){.rows = share.rows, .columns = rounds->output_count, .values = values});
}

/* Starts to store a round's outputs. Those that pass through the master are stored on return. */
static void
store_outputs(const Rounds *rounds, size_t round)
{
	QdJob *job = rounds->job;
	const QdTeam *team = &job->team;
	size_t row_bytes = rounds->output_count * sizeof(double);
	Share own = share_of(rounds, round, team->rank);
	double *next = rounds->relayed;

	qd_superstep(team);
	if (!qd_stores_own_rows(job, team->rank))
	{
		qd_send(team, QD_MASTER, rounds->outputs[round % 2], own.rows * row_bytes);
		return;
	}
	for (int rank = 1; rank < team->ranks && team->rank == QD_MASTER; rank++)
	{
		size_t rows = qd_stores_own_rows(job, rank) ? 0 : share_of(rounds, round, rank).rows;

		qd_receive(team, rank, next, rows * row_bytes);
		next += rows * rounds->output_count;
	}

	add_outputs(rounds, own, rounds->outputs[round % 2]);
	if (next == rounds->relayed)
		return;
	next = rounds->relayed;
	for (int rank = 1; rank < team->ranks; rank++)
		if (!qd_stores_own_rows(job, rank))
		{
			add_outputs(rounds, share_of(rounds, round, rank), next);
			next += share_of(rounds, round, rank).rows * rounds->output_count;
		}
	qd_await_result_rows(job);
}

/* Reads and computes a round, and starts to store it. */
static void
run_round(Rounds *rounds, QdBatch *batch, size_t round)
{
	QdJob *job = rounds->job;
	double before = job->compute_seconds;

	read_ahead(rounds, round);
	feed_ranks(rounds, round);
	if (rounds->reading)
		qd_finish_reading(rounds->reading, NULL, NULL);
	rounds->reading = NULL;
	if (job->overlaps)
		read_ahead(rounds, round + 1);
	else
		qd_await_result_rows(job);

	qd_start_computing(job);
	qd_run_batch(batch, inputs_of(rounds, round), rounds->outputs[round % 2],
				 share_of(rounds, round, job->team.rank).rows);
	qd_stop_computing(job);

	qd_await_result_rows(job);
	store_outputs(rounds, round);
	job->overlaps =
		qd_enlisted_movers() > 0 && job->compute_seconds - before > LEAST_SECONDS_TO_OVERLAP;
}

/* Starts the threads and maps the pages, so that no thread waits for either in the first round. */
static double *
warm_up(double *values, size_t count)
{
#pragma omp parallel for if (count >= LEAST_SHARED_VALUES)
	for (size_t i = 0; i < count; i += VALUES_A_PAGE)
		values[i] = 0;
	return values;
}

/* Finds this rank's inputs in the cache, or else returns an arena for them if they fit there. */
static QdArena *
find_inputs(Rounds *rounds, const char *key, size_t spare)
{
	size_t rows = rounds->count * share_of(rounds, 0, rounds->job->team.rank).rows;
	double bytes = (double) rows * (double) rounds->input_count * sizeof(double);

	rounds->all_inputs = key ? qd_find_kept(key) : NULL;
	rounds->has_inputs = rounds->all_inputs != NULL;
	if (!key || rounds->has_inputs || !qd_fits_cache(bytes) || bytes > (double) spare)
		return NULL;

	QdArena *arena = qd_new_arena();
	QdArena *outer = qd_switch_arena(arena);

	rounds->all_inputs = qd_alloc(rows, rounds->input_count * sizeof(double));
	qd_switch_arena(outer);
	return arena;
}

/* Starts the result, and decides who reads for whom. */
static void
choose_routes(Rounds *rounds)
{
	QdJob *job = rounds->job;
	const QdStoredMatrix *stored = &rounds->source->stored;
	bool *lacks = qd_gather_flags(&job->team, !rounds->has_inputs);

	if (memchr(lacks, true, (size_t) job->team.ranks))
		qd_connect_ranks(job, qd_bytes_of_entries(stored->entries, stored->sparse));
	qd_begin_result(job, (QdShape){.rows = stored->rows,
								   .columns = rounds->output_count,
								   .entries = stored->rows * rounds->output_count});
	rounds->is_fed = lacks;
	for (int rank = 0; rank < job->team.ranks; rank++)
		rounds->is_fed[rank] &= rank != QD_MASTER && !job->is_connected[rank];
}

/* Allocates the rounds' inputs and outputs, if there is room for the engine too. */
static void
make_buffers(Rounds *rounds, double engine_bytes)
{
	const QdTeam *team = &rounds->job->team;
	size_t own = share_of(rounds, 0, team->rank).rows;
	size_t inputs = rounds->all_inputs ? 0 : own * rounds->input_count;
	size_t outputs = own * rounds->output_count;
	size_t relayed = 0;
	size_t copies = qd_enlisted_movers() > 0 && rounds->count > 1 ? 2 : 1;

	for (int rank = 1; rank < team->ranks && team->rank == QD_MASTER; rank++)
		relayed += share_of(rounds, 0, rank).rows *
				   QD_MAX(rounds->is_fed[rank] ? rounds->input_count : 0,
						  qd_stores_own_rows(rounds->job, rank) ? 0 : rounds->output_count);
	qd_require_memory(engine_bytes +
					  (double) (copies * (inputs + outputs) + relayed) * sizeof(double));

	rounds->relayed = relayed > 0 ? QD_NEW(double, relayed) : NULL;
	for (size_t i = 0; i < 2; i++)
	{
		rounds->inputs[i] = i < copies ? QD_NEW(double, inputs) : rounds->inputs[0];
		rounds->outputs[i] =
			i < copies ? warm_up(QD_NEW(double, outputs), outputs) : rounds->outputs[0];
	}
}

/* Sets the job's count of operations, summed over the ranks, and its result. */
static void
record_effort(QdJob *job, const QdBatch *batch)
{
	uint64_t operations = qd_batch_operations(batch);

	qd_superstep(&job->team);
	MPI_Reduce(&operations, &job->operations, 1, MPI_UINT64_T, MPI_SUM, QD_MASTER, job->team.comm);
	qd_append_format(&job->result, "{\"rows\": %zu, \"cols\": %zu}", job->draft.rows,
					 job->draft.columns);
}

void
qd_run_batch_job(QdJob *job)
{
	const QdTeam *team = &job->team;
	BatchPlan *plan = job->plan ? job->plan : QD_ZEROED(BatchPlan, 1);
	QdProgressRange range = {0};
	QdEngineOptions options = qd_engine_options(job, &range);

	qd_replicate_graph(job, &plan->shared);

	const QdGraph *graph = plan->shared.graph;
	Rounds rounds = {.job = job,
					 .source = qd_open_matrix(job, plan->instances.id),
					 .input_count = graph->input_count,
					 .output_count = graph->output_count};
	size_t all_rows = rounds.source->stored.rows;
	size_t spare = spare_memory(team);

	rounds.rows = rows_in_round(
		team, spare, (rounds.input_count + rounds.output_count) * sizeof(double), all_rows);
	rounds.count = (all_rows - 1) / rounds.rows + 1;

	/* One rank's shares are the whole matrix, however long the rounds. */
	const char *key = rounds.source->stamp
						  ? qd_format("batch %s, %d ranks, rounds of %zu", rounds.source->stamp,
									  team->ranks, team->ranks > 1 ? rounds.rows : 0)
						  : NULL;
	QdArena *arena = find_inputs(&rounds, key, spare);

	choose_routes(&rounds);
	if (all_rows >= LEAST_ROWS_TO_BIND)
		qd_bind_threads(team->threads);
	make_buffers(&rounds, (double) qd_batch_memory(graph, &options));

	QdBatch *batch = qd_prepare_batch(graph, &options);

	for (size_t round = 0; round < rounds.count; round++)
	{
		size_t top = round * rounds.rows;

		range = (QdProgressRange){.start = (double) top / (double) all_rows,
								  .length = (double) QD_MIN(rounds.rows, all_rows - top) /
											(double) all_rows};
		qd_report_progress(range.start);
		run_round(&rounds, batch, round);
	}
	if (arena)
		qd_keep(arena, key, rounds.all_inputs);
	qd_end_result(job);
	record_effort(job, batch);
}
