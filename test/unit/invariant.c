/* Evaluating a program's determinant gives what running the program gives. */
#include <stdlib.h>

#include "unit/tree.h"

#define RUNS_PER_PROGRAM 40

/* How often the runs that were compared met each feature. */
typedef struct Coverage
{
	int endings[ENDING_COUNT];
	int stops_on[2];
	int late_stops;
	int cancels_after_stop;
	int undefined_after_stop;
	int short_circuits;
	int texts;
	int selects;
	int too_large;
} Coverage;

static Variable
variable_named(const QdName *name)
{
	Variable variable = 0;

	while (strcmp(variable_names[variable], name->base) != 0)
		variable++;
	return variable;
}

static double
cell_named(const Run *run, const QdName *name)
{
	return run->cells[variable_named(name)][name->index[0] ? name->index[0] - 1 : 0];
}

static const char *
spell_number(double number)
{
	/* "x + 0" is built as x, so the sign of a zero is not kept. */
	return isnan(number) ? "null" : qd_format("%.17g", number + 0.0);
}

static const char *
expected_output(const Run *run, const QdName *name)
{
	if (run->ending != FINISHED)
		return "null";
	if (variable_named(name) == OUT_MESSAGE && run->message)
		return run->message;
	return spell_number(cell_named(run, name));
}

static void
count_features(const Run *run, Coverage *coverage)
{
	bool stopped = run->stopped_on[0] || run->stopped_on[1];
	bool finished = run->ending == FINISHED;

	coverage->endings[run->ending]++;
	coverage->cancels_after_stop += stopped && run->ending == CANCELLED;
	coverage->undefined_after_stop += stopped && finished && isnan(run->cells[OUT_X][0]);
	coverage->stops_on[0] += finished && run->stopped_on[0];
	coverage->stops_on[1] += finished && run->stopped_on[1];
	coverage->late_stops += finished && run->stopped_late;
	coverage->short_circuits += finished && run->short_circuited;
	coverage->texts += finished && run->message;
}

static void
compare_with_run(const Statement *tree, const QdGraph *graph, Coverage *coverage)
{
	static const double numbers[] = {-2, -1, 0, 0, 0.5, 1, 2, 3};
	double inputs[(IN_EPSILON + 1) * EXTENT];
	Run run = {0};

	for (int variable = 0; variable <= IN_EPSILON; variable++)
		for (int i = 0; i < EXTENT; i++)
			run.cells[variable][i] = PICK(numbers);
	for (uint32_t i = 0; i < graph->input_count; i++)
		inputs[i] = cell_named(&run, &graph->inputs[i]);

	Run start = run;

	run_tree(tree, &run);
	count_features(&run, coverage);
	if (run.ending == DECIDED_ON_UNDEFINED)
		return;
	CHECK(graph->output_count == 2 + EXTENT || run.ending != FINISHED);

	const QdResult *results = evaluate_at(graph, inputs);

	for (uint32_t i = 0; i < graph->output_count; i++)
	{
		const char *expected = expected_output(&run, &graph->outputs[i]);
		const char *actual = results[i].text;

		if (results[i].kind != QD_RESULT_TEXT)
			actual = spell_number(results[i].kind == QD_RESULT_NONE ? NAN : results[i].number);
		if (strcmp(actual, expected) != 0)
			fail_test(__FILE__, __LINE__, "%s is %s, not %s, at a=%g b=%g A=%g,%g e=%g in\n%.3000s",
					  graph->outputs[i].base, actual, expected, start.cells[IN_A][0],
					  start.cells[IN_B][0], start.cells[IN_ARRAY][0], start.cells[IN_ARRAY][1],
					  start.cells[IN_EPSILON][0], native_text(graph));
	}
}

static void
check_program(int seed, QdBranching branching, Coverage *coverage)
{
	seed_random(seed);

	const Statement *tree = random_tree();
	const char *flowchart = flowchart_of(tree);
	const QdError *error;
	QdGraph graph;

	describe_case("seed %d: %s", seed, flowchart);
	CATCH(error, graph = build_tree(flowchart, branching));
	if (error && error->kind == QD_LIMIT_EXCEEDED)
		coverage->too_large++;
	else if (error && error->kind != QD_UNDEFINED_RESULT)
		fail_test(__FILE__, __LINE__, "%s", error->message);
	if (error)
		return;

	for (uint32_t i = 0; i < graph.node_count; i++)
		coverage->selects += graph.nodes[i].op == QD_SELECT;
	for (int i = 0; i < RUNS_PER_PROGRAM; i++)
		compare_with_run(tree, &graph, coverage);
}

/* QDET_PROGRAMS=100000 makes a long search of it. */
static Coverage
check_programs(QdBranching branching)
{
	const char *setting = getenv("QDET_PROGRAMS");
	int count = setting ? (int) strtol(setting, NULL, 10) : 1000;
	Coverage coverage = {0};

	for (int seed = 0; seed < count; seed++)
	{
		check_program(seed, branching, &coverage);
		free_everything();
	}

	describe_case("the random programs miss a feature");
	CHECK(coverage.too_large < count / 4);
	CHECK(coverage.endings[FINISHED] > count * RUNS_PER_PROGRAM / 3);
	CHECK(coverage.endings[CANCELLED] > 500 && coverage.endings[RAN_OUT] > 500);
	CHECK(coverage.stops_on[0] > 300 && coverage.stops_on[1] > 300 && coverage.late_stops > 50);
	CHECK(coverage.cancels_after_stop > 50 && coverage.undefined_after_stop > 10);
	CHECK(coverage.short_circuits > 500 && coverage.texts > 500);
	return coverage;
}

TEST(split_determinant_gives_what_the_program_gives)
{
	CHECK(check_programs(QD_BRANCHES_SPLIT).selects == 0);
}

TEST(merged_determinant_gives_what_the_program_gives)
{
	CHECK(check_programs(QD_BRANCHES_MERGE).selects > 500);
}

TEST(selected_determinant_gives_what_the_program_gives)
{
	CHECK(check_programs(QD_BRANCHES_SELECT).selects > 500);
}
