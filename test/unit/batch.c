/* The batch engine against qd_evaluate. */
#include "core/eval/parallel/batch.h"
#include "core/graph/measure.h"
#include "unit/engine_cases.h"

static double *
expected_rows(const QdGraph *graph, const double *inputs, size_t rows)
{
	double *expected = QD_NEW(double, rows * graph->output_count);
	double *next = expected;

	for (size_t row = 0; row < rows; row++)
	{
		const QdResult *results = reference_results(graph, inputs + row * graph->input_count);

		for (uint32_t i = 0; i < graph->output_count; i++)
			*next++ = results[i].kind == QD_RESULT_NUMBER || results[i].kind == QD_RESULT_TRUTH
						  ? results[i].number
						  : NAN;
	}
	return expected;
}

/* Runs the rows in two chunks with every instruction set. Returns the most operations of any. */
static uint64_t
check_batch(const QdGraph *graph, const double *inputs, size_t rows, int threads)
{
	const double *expected = expected_rows(graph, inputs, rows);
	size_t first_chunk = random_below(2) ? rows : (size_t) random_below((int) rows + 1);
	size_t cells = rows * graph->output_count;
	uint64_t operations = 0;

	FOR_EACH_SET(set)
	{
		QdBatch *batch =
			qd_prepare_batch(graph, &(QdEngineOptions){.threads = threads, .instruction_set = set});
		double *outputs = QD_ZEROED(double, cells);

		CHECK(qd_run_batch(batch, inputs, outputs, first_chunk));
		CHECK(qd_run_batch(batch, inputs + first_chunk * graph->input_count,
						   outputs + first_chunk * graph->output_count, rows - first_chunk));
		for (size_t i = 0; i < cells; i++)
			if (qd_double_bits(outputs[i]) != qd_double_bits(expected[i]))
				fail_test(__FILE__, __LINE__, "%s gives %a, not %a, in row %zu, column %zu",
						  qd_instruction_set_name(set), outputs[i], expected[i],
						  i / graph->output_count, i % graph->output_count);
		operations = QD_MAX(operations, qd_batch_operations(batch));
		qd_free_batch(batch);
	}
	return operations;
}

static uint64_t
operations_for_a_row(const QdGraph *graph, const double *row)
{
	const size_t rows = 100;
	double *inputs = QD_NEW(double, rows * graph->input_count);

	for (size_t i = 0; i < rows * graph->input_count; i++)
		inputs[i] = row[i % graph->input_count];
	return check_batch(graph, inputs, rows, 1) / rows;
}

TEST(batch_agrees_with_evaluate_on_random_graphs)
{
	for (int seed = 0; seed < 400; seed++)
	{
		seed_random(seed);
		describe_case("seed %d", seed);

		QdGraph graph = random_guarded_graph(seed % 3 ? 8 : 80);
		size_t rows = random_below(260);
		size_t columns = graph.input_count;
		double *inputs = QD_NEW(double, rows *columns);

		/* Runs of rows that are nearly alike let blocks skip. */
		int steadiness = 1 << 3 * random_below(4);

		for (size_t i = 0; i < rows * columns; i++)
			inputs[i] =
				i >= columns && random_below(steadiness) > 0 ? inputs[i - columns] : random_value();
		check_batch(&graph, inputs, rows, 1);
		free_everything();
	}
}

TEST(batch_agrees_on_special_values_with_every_thread_count)
{
	const size_t n = special_value_count;
	static const char *const texts[] = {
		"p = a - b / c\nq = a / (b - c)\nr = a + b * c\ns = b - a * c\nt = -a * b + c\nu = a < -b",
		"y = select(a, b, 'text')\ny = c", "y = a\ny = b\ny = c"};
	double *inputs = QD_NEW(double, 3 * n * n * n);

	for (size_t i = 0; i < n * n * n; i++)
	{
		inputs[3 * i] = special_values[i % n];
		inputs[3 * i + 1] = special_values[i / n % n];
		inputs[3 * i + 2] = special_values[i / n / n];
	}
	for (size_t i = 0; i <= QD_LENGTH(texts); i++)
	{
		QdGraph graph =
			i < QD_LENGTH(texts) ? graph_from_text(texts[i]) : graph_of_every_operation();

		for (int threads = 1; threads <= 3; threads++)
			check_batch(&graph, inputs, n * n * n, threads);
	}
}

TEST(batch_takes_determinants_without_inputs_or_lines)
{
	QdGraph constant = graph_from_text("x = 1 + 2\ny = 'text'\nz = true");
	QdGraph empty = graph_from_text("empty");

	check_batch(&constant, (double[]){0}, 200, 2);
	check_batch(&empty, (double[]){0}, 200, 2);
}

TEST(batch_skips_pairs_and_arms_that_no_row_needs)
{
	QdGraph pairs = graph_from_text("y = sin(sin(sin(sin(sin(a))))) when a > 0\n"
									"y = cos(cos(cos(cos(a)))) when a <= 0");
	QdBuffer text = {0};

	CHECK(operations_for_a_row(&pairs, (double[]){1}) == 1 + 5);
	CHECK(operations_for_a_row(&pairs, (double[]){-1}) == 2 + 4);

	qd_append(&text, "y = select(a > 0, a, a");
	for (int i = 0; i < 40; i++)
		qd_append(&text, " / a");
	qd_append(&text, ")");

	QdGraph arms = graph_from_text(qd_string(&text));

	CHECK(operations_for_a_row(&arms, (double[]){1}) == 2);
	CHECK(operations_for_a_row(&arms, (double[]){-1}) == 42);
}

TEST(batch_ends_an_iterative_method_at_convergence)
{
	/*
	 * A, B, X0 and e. The iterates' changes are 2, 1, 1/2, ..., so the fifth is the first below e.
	 */
	const double row[] = {2, 1, 1, 2, 2, 2, 0, 0, 0.2};
	QdGraph graph = example_graph("jacobi", 2, 100);
	QdGraph five = example_graph("jacobi", 2, 5);

	CHECK(operations_for_a_row(&graph, row) == qd_measure(&five).work);
}

TEST(batch_reuses_registers_and_keeps_within_its_estimate_of_memory)
{
	QdGraph graph = example_graph("matmul", 20, 0);
	QdEngineOptions options = {.threads = 4};
	size_t estimate = qd_batch_memory(&graph, &options);

	/* Fills the gap below the peak so far, so that the peak grows by all that is allocated. */
	qd_alloc(peak_memory(), 1);

	size_t before = peak_memory();

	qd_prepare_batch(&graph, &options);
	CHECK(peak_memory() - before <= estimate);

	/* A register for each node would take 4 threads times 16,400 nodes times 128 bytes or more. */
	CHECK(estimate < 4 << 20);
}

TEST(batch_reports_progress_and_can_be_stopped)
{
	const size_t rows = 200000;
	QdGraph graph = graph_from_text("y = sin(sin(sin(sin(sin(sin(sin(sin(a))))))))");
	double *inputs = QD_ZEROED(double, rows);
	double *outputs = QD_NEW(double, rows);
	int reports = 0;
	QdEngineOptions options = {.threads = 1, .progress = count_reports, .context = &reports};

	CHECK(qd_run_batch(qd_prepare_batch(&graph, &options), inputs, outputs, rows));
	CHECK(reports >= 2);

	reports = 0;
	outputs[rows - 1] = 7;
	options.progress = stop_at_once;
	CHECK(!qd_run_batch(qd_prepare_batch(&graph, &options), inputs, outputs, rows));
	CHECK(reports == 1 && outputs[rows - 1] == 7);
}
