/*
 * One instance, in the paper's supersteps: the master sends each rank its Q-terms, the ranks
 * compute them with no exchange, and the master gathers the results. Dividing and scheduling take
 * far longer than the arithmetic, so both are kept for the next job with the same determinant.
 */
#include "executor/kinds.h"

#include <endian.h>

#include "core/base/intern.h"
#include "core/eval/parallel/instance.h"
#include "core/eval/parallel/partition.h"
#include "core/eval/results.h"
#include "executor/determinant.h"
#include "executor/runtime/cache.h"

typedef struct InstancePlan
{
	QdJobGraph shared;
	double *inputs;
	int offered_ranks;
	int *rank_of_output;
} InstancePlan;

/* Which rank computes each output. */
typedef struct Partition
{
	int ranks;
	int *rank_of_output;
} Partition;

/* A rank's schedule. The graph is kept apart and may have moved, so each job sets it anew. */
typedef struct Scheduled
{
	QdGraph graph;
	QdInstance *instance;
} Scheduled;

/*
 * A result without its pointer. It is all zeros on each rank but the one that computed it, so a
 * bitwise OR gathers it.
 */
typedef struct SentResult
{
	uint64_t kind;
	uint64_t bits; /* of the number, or the text's position in the graph's list */
} SentResult;

/* Reads the column jobs.inputs, which must hold so many values. */
static double *
fetch_inputs(QdJob *job, uint32_t count)
{
	/* A binary array of one dimension has this header, and a length before each element. */
	const size_t header_size = 5 * sizeof(int32_t);
	const size_t stride = sizeof(int32_t) + sizeof(double);
	double *inputs = QD_NEW(double, count);

	if (count == 0)
		return inputs;

	PGresult *result =
		qd_query_binary(job->database,
						"SELECT inputs FROM qdet.jobs WHERE id = $1 AND cardinality(inputs) = $2"
						" AND array_ndims(inputs) = 1",
						QD_PARAMETERS(job->lease.job_id, qd_format("%u", count)));

	if (PQntuples(result) == 0 ||
		(size_t) PQgetlength(result, 0, 0) != header_size + count * stride)
		qd_fail(QD_BAD_ARGUMENT, qd_format("job lacks a value for each of its %u inputs", count),
				.hint = "Queue it with qdet.submit().");

	const char *element = PQgetvalue(result, 0, 0) + header_size + sizeof(int32_t);

	for (uint32_t i = 0; i < count; i++, element += stride)
	{
		uint64_t bits;

		memcpy(&bits, element, sizeof(bits));
		bits = be64toh(bits);
		memcpy(&inputs[i], &bits, sizeof(bits));
	}
	qd_clear_result(job->database);
	return inputs;
}

/* The key of something that is made of the plan's graph and ranks, or NULL if none is kept. */
static const char *
key_of(const InstancePlan *plan, const char *what)
{
	return *plan->shared.key
			   ? qd_format("%s for %d ranks of %s", what, plan->offered_ranks, plan->shared.key)
			   : NULL;
}

/* Divides the outputs among the ranks on offer. */
static const Partition *
partition_of(const InstancePlan *plan)
{
	const QdGraph *graph = plan->shared.graph;
	const char *key = key_of(plan, "partition");
	Partition *partition = key ? qd_find_kept(key) : NULL;

	if (partition)
		return partition;

	QdArena *arena = qd_new_arena();
	QdArena *outer = qd_switch_arena(arena);

	partition = QD_NEW(Partition, 1);
	partition->rank_of_output = QD_NEW(int, graph->output_count);
	partition->ranks = qd_partition_outputs(graph, plan->offered_ranks, partition->rank_of_output);
	qd_switch_arena(outer);
	if (key)
		qd_keep(arena, key, partition);
	return partition;
}

int
qd_plan_instance_job(QdJob *job, int ranks)
{
	InstancePlan *plan = job->plan = QD_ZEROED(InstancePlan, 1);

	plan->shared = qd_fetch_graph(job);
	plan->inputs = fetch_inputs(job, plan->shared.graph->input_count);
	plan->offered_ranks = ranks;

	const Partition *partition = partition_of(plan);

	plan->rank_of_output = partition->rank_of_output;
	return partition->ranks;
}

/* Makes a SentResult of each output's result. */
static SentResult *
encode_results(const QdGraph *graph, const QdResult *results)
{
	SentResult *sent = QD_ZEROED(SentResult, graph->output_count);
	QdKeySet texts = {0};

	for (uint32_t i = 0; i < graph->text_count; i++)
		qd_intern_key(&texts, &graph->texts[i], sizeof(graph->texts[i]));
	for (uint32_t i = 0; i < graph->output_count; i++)
	{
		const QdResult *result = &results[i];

		sent[i].kind = result->kind;
		if (result->kind == QD_RESULT_TEXT)
			sent[i].bits = qd_intern_key(&texts, &result->text, sizeof(result->text));
		else if (result->kind != QD_RESULT_NONE)
			sent[i].bits = qd_double_bits(result->number);
	}
	return sent;
}

/*
 * Leaves all ranks' results on the master, with their most levels and the sum of their operations.
 */
static void
gather_results(const QdTeam *team, const QdGraph *graph, QdResult *results, QdEffort *effort)
{
	SentResult *sent = encode_results(graph, results);
	QdEffort own = *effort;

	qd_superstep(team);
	MPI_Reduce(team->rank == QD_MASTER ? MPI_IN_PLACE : sent, sent, 2 * (int) graph->output_count,
			   MPI_UINT64_T, MPI_BOR, QD_MASTER, team->comm);
	MPI_Reduce(&own.levels, &effort->levels, 1, MPI_UINT32_T, MPI_MAX, QD_MASTER, team->comm);
	MPI_Reduce(&own.operations, &effort->operations, 1, MPI_UINT64_T, MPI_SUM, QD_MASTER,
			   team->comm);

	for (uint32_t i = 0; i < graph->output_count; i++)
	{
		results[i] = (QdResult){.kind = (QdResultKind) sent[i].kind};
		if (results[i].kind == QD_RESULT_TEXT)
			results[i].text = graph->texts[sent[i].bits];
		else
			memcpy(&results[i].number, &sent[i].bits, sizeof(double));
	}
}

/* Gives the workers the master's plan. */
static void
replicate_plan(QdJob *job, InstancePlan *plan)
{
	const QdTeam *team = &job->team;

	qd_replicate_graph(job, &plan->shared);

	const QdGraph *graph = plan->shared.graph;

	plan->inputs = qd_replicate(team, plan->inputs, &(size_t){graph->input_count * sizeof(double)});
	plan->rank_of_output =
		qd_replicate(team, plan->rank_of_output, &(size_t){graph->output_count * sizeof(int)});
	qd_broadcast(team, QD_MASTER, &plan->offered_ranks, sizeof(plan->offered_ranks));
}

/* Schedules this rank's outputs. */
static QdInstance *
instance_of(const InstancePlan *plan, int rank, const QdEngineOptions *options)
{
	const QdGraph *graph = plan->shared.graph;
	const char *key = key_of(plan, "schedule");
	Scheduled *scheduled = key ? qd_find_kept(key) : NULL;

	if (scheduled)
	{
		scheduled->graph = *graph;
		qd_set_instance_options(scheduled->instance, options);
		return scheduled->instance;
	}
	qd_require_memory((double) qd_instance_memory(graph));

	bool *wanted = QD_NEW(bool, graph->output_count);
	QdArena *arena = qd_new_arena();
	QdArena *outer = qd_switch_arena(arena);

	for (uint32_t i = 0; i < graph->output_count; i++)
		wanted[i] = plan->rank_of_output[i] == rank;
	scheduled = QD_NEW(Scheduled, 1);
	scheduled->graph = *graph;
	scheduled->instance = qd_prepare_instance(&scheduled->graph, wanted, options);
	qd_switch_arena(outer);
	if (key)
		qd_keep(arena, key, scheduled);
	return scheduled->instance;
}

void
qd_run_instance_job(QdJob *job)
{
	const QdTeam *team = &job->team;
	InstancePlan *plan = job->plan ? job->plan : QD_ZEROED(InstancePlan, 1);

	replicate_plan(job, plan);

	const QdGraph *graph = plan->shared.graph;
	QdProgressRange whole = {.start = 0, .length = 1};
	QdEngineOptions options = qd_engine_options(job, &whole);
	QdInstance *instance = instance_of(plan, team->rank, &options);
	QdResult *results = QD_ZEROED(QdResult, graph->output_count);
	QdEffort effort = {0};

	qd_start_computing(job);
	qd_run_instance(instance, plan->inputs, results, &effort);
	qd_stop_computing(job);

	if (team->ranks > 1)
		gather_results(team, graph, results, &effort);
	if (team->rank == QD_MASTER)
		qd_append_results(&job->result, graph, results);
	job->levels = effort.levels;
	job->operations = effort.operations;
}
