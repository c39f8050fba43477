/* A guarded chain balances as a chain, and keeps its values, its types and where it is undefined.
 */
#include "core/graph/balance.h"
#include "core/graph/hoist.h"
#include "core/graph/measure.h"
#include "unit/determinants.h"

#define INPUT_COUNT 6
#define STEPS 256 /* its logarithm is 8 */

/* The lines "@1 = step" and on, in which $ is the last label and # the step's number. */
static QdGraph
loop_of(const char *start, const char *step, int steps)
{
	QdBuffer text = {0};

	qd_append_format(&text, "@0 = %s\n", start);
	for (int i = 1; i <= steps; i++)
	{
		qd_append_format(&text, "@%d = ", i);
		for (const char *at = step; *at; at++)
			if (*at == '$' || *at == '#')
				qd_append_format(&text, *at == '$' ? "@%d" : "%d", *at == '$' ? i - 1 : i);
			else
				qd_push(&text, *at);
		qd_push(&text, '\n');
	}
	qd_append_format(&text, "y = @%d", steps);
	return read_text(qd_string(&text));
}

static void
check_same_results(const QdGraph *graph, const QdGraph *balanced, const double *inputs)
{
	const QdResult *before = evaluate_at(graph, inputs);
	const QdResult *after = evaluate_at(balanced, inputs);

	CHECK(balanced->input_count == graph->input_count);
	for (uint32_t i = 0; i < graph->output_count; i++)
		CHECK(before[i].kind == after[i].kind && before[i].number == after[i].number);
}

/* Each height is 8 above the level of a step's guarded term, and a flag or a start adds to that. */
TEST(guarded_chains_balance_to_a_logarithm)
{
	static const struct
	{
		const char *step;
		uint32_t term_level;
		uint32_t flag_levels;
	} loops[] = {
		{.step = "select(c(#), $ + t(#), $)", .term_level = 1},
		{.step = "select(c(#) != 0, $, t(#) * u(#) + $)", .term_level = 2},
		{.step = "select(c(#), $ - t(#), $)", .term_level = 1},
		{.step = "select(c(#), t(#) + $, $ - u(#))", .term_level = 2},
		{.step = "select(c(#), $ + t(#) - u(#), $)", .term_level = 2},
		{.step = "select(c(#), $ + t(#), select(d(#), $ + t(#), $))", .term_level = 2},
		{.step = "select(c(#), select(d(#), $ + t(#), $) + u(#), $)", .term_level = 3},
		{.step = "select(c(#), $ * -1, $)", .term_level = 1},
		{.step = "select(c(#), min($, t(#)), $)", .term_level = 1},
		{.step = "select(c(#), $, max(t(#), $))", .term_level = 1},
		{.step = "select(c(#), add53($, 1), sub53($, 1))", .term_level = 1},
		{.step = "select(c(#), add53($, t(#)), $)", .term_level = 1, .flag_levels = 1},
		{.step = "select(c(#), $, mul53($, -1))", .term_level = 1, .flag_levels = 1},
		{.step = "select(c(#), add32($, t(#)), select(d(#), sub32($, u(#)), $))",
		 .term_level = 3,
		 .flag_levels = 1},
		{.step = "select(c(#), select(d(#), mul32($, t(#)), $), $)",
		 .term_level = 2,
		 .flag_levels = 1},
		{.step = "select(c(#), bitand($, t(#)), $)", .term_level = 1, .flag_levels = 1},
		{.step = "select(c(#), bitor($, t(#)), $)", .term_level = 1, .flag_levels = 1},
		{.step = "select(c(#), bitxor(t(#), $), $)", .term_level = 1, .flag_levels = 1},
	};

	for (size_t i = 0; i < QD_LENGTH(loops); i++)
	{
		QdGraph graph = loop_of("s", loops[i].step, STEPS - 1);
		QdGraph balanced = qd_balance(&graph);
		QdMeasures measures = qd_measure(&balanced);
		double *inputs = QD_NEW(double, graph.input_count);

		describe_case("%s: height %u, work %u", loops[i].step, measures.height, measures.work);
		CHECK(measures.height <= 8 + loops[i].term_level + loops[i].flag_levels);
		CHECK(measures.work <= 2 * qd_measure(&graph).work + 1);
		for (uint32_t k = 0; k < graph.input_count; k++)
			inputs[k] = random_below(4) - 1;
		check_same_results(&graph, &balanced, inputs);
		free_everything();
	}
}

TEST(a_counter_from_zero_needs_no_flag)
{
	QdGraph graph = loop_of("0", "select(c(#), add32($, 1), $)", STEPS - 1);
	QdGraph balanced = qd_balance(&graph);

	CHECK(qd_measure(&balanced).height == 9);
	CHECK(qd_measure(&balanced).work == qd_measure(&graph).work);
}

TEST(a_guard_that_depends_on_the_sum_changes_nothing)
{
	static const char *const steps[] = {
		"select($ < c, $ + t(#), $)", "select($ + t(#) < c, $ + t(#), $)",
		"select($ < c, $ + sin(sin($)), $)", "select($ < c, add32($, 1), sub32($, t(#)))"};

	for (size_t i = 0; i < QD_LENGTH(steps); i++)
	{
		QdGraph graph = loop_of("s", steps[i], 20);
		QdGraph balanced = qd_balance(&graph);

		describe_case("%s", steps[i]);
		CHECK(same_graph(&graph, &balanced));
	}
}

typedef struct Generator
{
	QdBuilder builder;
	const QdOp *ops; /* two, of which the first is the usual one */
	QdRef inputs[INPUT_COUNT];
	uint32_t outputs;
} Generator;

/* What some random statements, with ifs among them, leave in an accumulator. */
static QdRef
random_statements(Generator *generator, QdRef sum, int depth)
{
	QdBuilder *builder = &generator->builder;

	for (int count = random_below(depth + 2); count > 0; count--)
	{
		QdRef operand = PICK(generator->inputs);

		if (depth > 0 && random_below(3))
		{
			QdRef if_true = random_statements(generator, sum, depth - 1);
			QdRef if_false = random_below(2) ? sum : random_statements(generator, sum, depth - 1);

			if (random_below(3) == 0)
				operand = qd_operation(builder, QD_LESS,
									   random_below(4) ? generator->inputs[0] : sum, operand, 0);
			sum = qd_operation(builder, QD_SELECT, operand, if_true, if_false);
		}
		else
		{
			QdOp op = generator->ops[random_below(3) == 0];
			bool swap = random_below(4) == 0;

			sum = qd_operation(builder, op, swap ? operand : sum, swap ? sum : operand, 0);
		}
		if (random_below(12) == 0)
			add_output(builder, "y", ++generator->outputs, sum);
	}
	return sum;
}

/* The inputs are such that no grouping rounds or overflows, so the results must be equal. */
TEST(balancing_random_guarded_chains_keeps_every_result)
{
	static const QdOp kinds[][2] = {{QD_ADD, QD_SUBTRACT},     {QD_ADD, QD_MAXIMUM},
									{QD_MULTIPLY, QD_MINIMUM}, {QD_ADD53, QD_SUBTRACT53},
									{QD_ADD32, QD_SUBTRACT32}, {QD_MULTIPLY32, QD_ADD32},
									{QD_ADD32, QD_ADD53},      {QD_MULTIPLY53, QD_BIT_AND},
									{QD_BIT_XOR, QD_BIT_OR},   {QD_AND, QD_OR}};
	static const double values[] = {0, 0, 0, 0, 0, 1, 1, 1, -1, -1, 0.5, NAN};
	int lowered = 0;

	for (int seed = 0; seed < 2000; seed++)
	{
		Generator generator = {.ops = kinds[seed % QD_LENGTH(kinds)]};
		QdBuilder *builder = &generator.builder;

		seed_random(seed);
		for (int i = 0; i < INPUT_COUNT; i++)
			generator.inputs[i] = named_input(builder, "x", i + 1);

		QdRef starts[] = {generator.inputs[0], qd_number(builder, PICK(values)),
						  qd_truth(builder, true)};

		add_output(builder, "s", 0, random_statements(&generator, PICK(starts), 3));

		QdGraph graph = qd_finish(builder, NULL);
		QdGraph balanced = qd_balance(&graph);
		const QdTerm *before = qd_terms(&graph);
		const QdTerm *after = qd_terms(&balanced);

		describe_case("seed %d:\n%s\n\n%s", seed, native_text(&graph), native_text(&balanced));
		for (uint32_t i = 0; i < graph.output_count; i++)
			CHECK(after[i].height <= before[i].height);
		lowered += 2 * qd_measure(&balanced).height <= qd_measure(&graph).height;
		for (int run = 0; run < 20; run++)
		{
			double inputs[INPUT_COUNT];

			for (int i = 0; i < INPUT_COUNT; i++)
				inputs[i] = PICK(values);
			check_same_results(&graph, &balanced, inputs);
		}
		free_everything();
	}
	CHECK(lowered > 200);
}

/* Every select looks down two long chains that never meet. */
TEST(selects_between_long_chains_take_linear_time)
{
	const uint32_t count = 200000;
	QdBuilder builder = {0};
	QdRef c = named_input(&builder, "c", 0);
	QdRef a = named_input(&builder, "a", 0);
	QdRef b = named_input(&builder, "b", 0);
	QdGraph hoisted;

	for (uint32_t i = 1; i <= count; i++)
	{
		a = qd_operation(&builder, QD_ADD, a, c, 0);
		b = qd_operation(&builder, QD_ADD, b, c, 0);
		add_output(&builder, "y", i, qd_operation(&builder, QD_SELECT, c, a, b));
	}

	QdGraph graph = qd_finish(&builder, NULL);

	/* A search polls at every 16,384th step, so quadratic ones would poll millions of times. */
	poll_count = 0;
	qd_hoist_accumulators(&graph, &hoisted, NULL);
	CHECK(poll_count < count / 10);
}
