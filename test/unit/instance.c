/* The level-parallel engine and the sharing of terms, against qd_evaluate. */
#include "core/eval/parallel/instance.h"
#include "core/eval/parallel/partition.h"
#include "core/graph/builder.h"
#include "core/graph/measure.h"
#include "unit/engine_cases.h"

static double *
random_inputs(const QdGraph *graph)
{
	double *inputs = QD_NEW(double, graph->input_count);

	for (uint32_t i = 0; i < graph->input_count; i++)
		inputs[i] = random_value();
	return inputs;
}

static QdEffort
check_run(const QdGraph *graph, QdInstance *instance, const bool *wanted, const double *inputs)
{
	const QdResult *expected = reference_results(graph, inputs);
	QdResult *results = QD_NEW(QdResult, graph->output_count);
	QdEffort effort;

	CHECK(qd_run_instance(instance, inputs, results, &effort));
	for (uint32_t i = 0; i < graph->output_count; i++)
	{
		QdResult right = !wanted || wanted[i] ? expected[i] : (QdResult){0};

		CHECK(results[i].kind == right.kind && results[i].text == right.text);
		CHECK(qd_double_bits(results[i].number) == qd_double_bits(right.number));
	}
	return effort;
}

static QdEffort
effort_of(const char *text, const double *inputs)
{
	QdGraph graph = graph_from_text(text);

	return check_run(&graph, qd_prepare_instance(&graph, NULL, &(QdEngineOptions){0}), NULL,
					 inputs);
}

TEST(instance_agrees_with_evaluate_on_random_graphs)
{
	for (int seed = 0; seed < 600; seed++)
	{
		seed_random(seed);
		describe_case("seed %d", seed);

		QdGraph graph = random_guarded_graph(seed % 3 ? 8 : 80);
		bool *wanted = seed % 2 ? QD_NEW(bool, graph.output_count) : NULL;

		for (uint32_t i = 0; wanted && i < graph.output_count; i++)
			wanted[i] = random_below(2);

		QdInstance *instance = qd_prepare_instance(&graph, wanted, &(QdEngineOptions){0});

		for (int run = 0; run < 8; run++)
			check_run(&graph, instance, wanted, random_inputs(&graph));
		qd_free_instance(instance);
		free_everything();
	}
}

/* Each operation on every three special values: wide enough for vectors, and for threads. */
TEST(instance_agrees_on_special_values_with_every_set_and_thread_count)
{
	const int n = special_value_count;
	QdBuilder builder = {0};
	QdRef *x = QD_NEW(QdRef, n);

	for (int i = 0; i < n; i++)
		x[i] = qd_input(&builder, qd_name_id(&builder, &(QdName){.base = "x", .index = {i + 1}}));
	for (QdOp op = QD_FIRST_OPERATION; op < QD_OP_COUNT; op++)
	{
		int arity = qd_ops[op].arity;

		for (int i = 0; i < n * (arity > 1 ? n : 1) * (arity > 2 ? n : 1); i++)
			qd_add_line(&builder,
						qd_name_id(&builder, &(QdName){.base = "y", .index = {op, i + 1}}),
						QD_NO_REF,
						qd_operation(&builder, op, x[i % n], arity > 1 ? x[i / n % n] : 0,
									 arity > 2 ? x[i / n / n] : 0));
	}

	QdGraph graph = qd_finish(&builder, NULL);

	FOR_EACH_SET(set)
		for (int threads = 1; threads <= 3; threads++)
		{
			QdEngineOptions options = {.threads = threads, .instruction_set = set};

			describe_case("%s, %d threads", qd_instruction_set_name(set), threads);
			check_run(&graph, qd_prepare_instance(&graph, NULL, &options), NULL, special_values);
		}
}

TEST(instance_runs_all_of_an_unconditional_determinant)
{
	QdGraph graph = example_graph("matmul", 35, 0);

	FOR_EACH_SET(set)
	{
		QdEngineOptions options = {.threads = 2, .instruction_set = set};
		QdEffort effort = check_run(&graph, qd_prepare_instance(&graph, NULL, &options), NULL,
									random_inputs(&graph));

		CHECK(effort.levels == 35 && effort.operations == (uint64_t) 35 * 35 * (35 + 34));
	}
}

TEST(instance_drops_a_pair_whose_guard_is_false)
{
	const char *text = "y = sin(sin(sin(sin(a)))) when a > 0\n"
					   "y = cos(cos(a)) when a <= 0";
	QdEffort effort = effort_of(text, (double[]){1});

	CHECK(effort.levels == 4 && effort.operations == 2 + 4 + 1);
	effort = effort_of(text, (double[]){-1});
	CHECK(effort.levels == 2 && effort.operations == 2 + 1 + 2);
}

TEST(instance_drops_a_pair_once_the_start_of_its_guard_is_false)
{
	QdEffort effort = effort_of("y = 1 when a > 0 & sin(sin(sin(a))) > 0\ny = 2", (double[]){-1});

	CHECK(effort.levels == 1 && effort.operations == 2);
}

TEST(instance_drops_a_settled_output_while_another_goes_on)
{
	QdEffort effort = effort_of("y = a when a > 0\n"
								"y = cos(cos(cos(cos(a))))\n"
								"z = sin(sin(sin(a)))",
								(double[]){1});

	CHECK(effort.levels == 3 && effort.operations == 1 + 1 + 3);
}

TEST(instance_ends_an_iterative_method_at_convergence)
{
	/*
	 * A, B, X0 and e. The iterates' changes are 2, 1, 1/2, ..., so the fifth is the first below e.
	 */
	const double inputs[] = {2, 1, 1, 2, 2, 2, 0, 0, 0.2};
	QdGraph graph = example_graph("jacobi", 2, 100);
	QdGraph five = example_graph("jacobi", 2, 5);
	QdGraph six = example_graph("jacobi", 2, 6);
	QdEffort effort =
		check_run(&graph, qd_prepare_instance(&graph, NULL, &(QdEngineOptions){0}), NULL, inputs);

	CHECK(effort.levels == qd_measure(&five).height);
	CHECK(effort.operations >= qd_measure(&five).work);
	CHECK(effort.operations <= qd_measure(&six).work + 4);
}

TEST(instance_reports_progress_and_can_be_stopped)
{
	QdBuilder builder = {0};
	QdRef x = qd_input(&builder, qd_name_id(&builder, &(QdName){.base = "x"}));
	int reports = 0;
	QdResult result;
	QdEffort effort;

	for (int i = 0; i < 80000; i++)
		x = qd_operation(&builder, QD_COS, x, 0, 0);
	qd_add_line(&builder, qd_name_id(&builder, &(QdName){.base = "y"}), QD_NO_REF, x);

	QdGraph graph = qd_finish(&builder, NULL);
	QdEngineOptions options = {.threads = 2, .progress = count_reports, .context = &reports};

	check_run(&graph, qd_prepare_instance(&graph, NULL, &options), NULL, (double[]){1});
	CHECK(reports >= 2);

	reports = 0;
	options.progress = stop_at_once;
	CHECK(!qd_run_instance(qd_prepare_instance(&graph, NULL, &options), (double[]){1}, &result,
						   &effort));
	CHECK(reports == 1 && effort.levels < 80000);
}

TEST(instance_keeps_within_its_estimate_of_memory)
{
	for (int seed = 0; seed < 50; seed++)
	{
		seed_random(seed);
		describe_case("seed %d", seed);

		QdGraph graph = random_guarded_graph(1 + 10 * seed);
		size_t estimate = qd_instance_memory(&graph);

		/* Fills the gap below the peak so far, so that the peak grows by all that is allocated. */
		qd_alloc(peak_memory(), 1);

		size_t before = peak_memory();

		qd_prepare_instance(&graph, NULL, &(QdEngineOptions){0});
		CHECK(peak_memory() - before <= estimate);
		free_everything();
	}
}

TEST(instance_of_no_lines_does_nothing)
{
	CHECK(effort_of("empty", NULL).levels == 0);
}

TEST(sharing_splits_independent_terms_evenly)
{
	QdGraph graph = example_graph("matmul", 6, 0);
	const double *inputs = random_inputs(&graph);
	int rank_of[36];
	bool wanted[36];

	CHECK(qd_partition_outputs(&graph, 3, rank_of) == 3);
	for (int rank = 0; rank < 3; rank++)
	{
		for (int i = 0; i < 36; i++)
			wanted[i] = rank_of[i] == rank;

		QdInstance *part = qd_prepare_instance(&graph, wanted, &(QdEngineOptions){0});

		CHECK(check_run(&graph, part, wanted, inputs).operations == (uint64_t) 12 * (6 + 5));
	}
}

TEST(sharing_uses_no_more_ranks_than_there_are_terms_with_work)
{
	QdGraph graph = graph_from_text("w = a\nx = sin(a)\ny = 1\nz = cos(a)");
	int rank_of[4];

	CHECK(qd_partition_outputs(&graph, 16, rank_of) == 2);
	CHECK(rank_of[0] == 0 && rank_of[1] == 0 && rank_of[2] == 0 && rank_of[3] == 1);
}

TEST(sharing_stays_on_one_rank_where_it_would_repeat_work)
{
	QdGraph graph = example_graph("jacobi", 4, 10);
	int rank_of[] = {7, 7, 7, 7};

	CHECK(qd_partition_outputs(&graph, 4, rank_of) == 1);
	CHECK(rank_of[0] == 0 && rank_of[1] == 0 && rank_of[2] == 0 && rank_of[3] == 0);
}
