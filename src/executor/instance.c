/*
 * One instance, in the paper's supersteps: the master sends each rank its Q-terms, the ranks
 * compute them with no exchange, and the master gathers the results.
 */
#include "executor/kinds.h"

#include <endian.h>

#include "core/base/intern.h"
#include "core/eval/parallel/instance.h"
#include "core/eval/parallel/partition.h"
#include "core/eval/results.h"
#include "executor/determinant.h"

typedef struct InstancePlan
{
	QdJobGraph shared;
	double *inputs;
	int *rank_of_output;
} InstancePlan;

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

int
qd_plan_instance_job(QdJob *job, int ranks)
{
	InstancePlan *plan = job->plan = QD_ZEROED(InstancePlan, 1);
	const QdGraph *graph = &plan->shared.graph;

	plan->shared = qd_fetch_graph(job);
	qd_require_memory((double) qd_instance_memory(graph));
	plan->inputs = fetch_inputs(job, graph->input_count);
	plan->rank_of_output = QD_ZEROED(int, graph->output_count);
	return ranks == 1 ? 1 : qd_partition_outputs(graph, ranks, plan->rank_of_output);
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

/* Gives the workers the master's plan. Returns which outputs are this rank's. */
static bool *
replicate_plan(const QdTeam *team, InstancePlan *plan)
{
	const QdGraph *graph = &plan->shared.graph;

	qd_replicate_graph(team, &plan->shared);
	qd_require_memory((double) qd_instance_memory(graph));
	plan->inputs = qd_replicate(team, plan->inputs, &(size_t){graph->input_count * sizeof(double)});
	plan->rank_of_output =
		qd_replicate(team, plan->rank_of_output, &(size_t){graph->output_count * sizeof(int)});

	bool *wanted = QD_NEW(bool, graph->output_count);

	for (uint32_t i = 0; i < graph->output_count; i++)
		wanted[i] = plan->rank_of_output[i] == team->rank;
	return wanted;
}

void
qd_run_instance_job(QdJob *job)
{
	const QdTeam *team = &job->team;
	InstancePlan *plan = job->plan ? job->plan : QD_ZEROED(InstancePlan, 1);
	const QdGraph *graph = &plan->shared.graph;
	const bool *wanted = team->ranks > 1 ? replicate_plan(team, plan) : NULL;
	QdProgressRange whole = {.start = 0, .length = 1};
	QdEngineOptions options = qd_engine_options(job, &whole);
	QdInstance *instance = qd_prepare_instance(graph, wanted, &options);
	QdResult *results = QD_ZEROED(QdResult, graph->output_count);
	QdEffort effort = {0};

	qd_start_computing(job);
	qd_run_instance(instance, plan->inputs, results, &effort);
	qd_stop_computing(job);
	qd_free_instance(instance);

	if (team->ranks > 1)
		gather_results(team, graph, results, &effort);
	if (team->rank == QD_MASTER)
		qd_append_results(&job->result, graph, results);
	job->levels = effort.levels;
	job->operations = effort.operations;
}
