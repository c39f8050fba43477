/* Balancing reaches the least height, keeps the values, and never expands what is shared. */
#include "core/graph/balance.h"
#include "core/graph/measure.h"
#include "unit/determinants.h"

#define INPUT_COUNT 6
#define NODE_COUNT 36

/* Every node is an output or a part of one, and many are shared. */
static QdGraph
random_chains(const QdOp *ops, int op_count)
{
	QdBuilder builder = {0};
	QdRef refs[NODE_COUNT];
	QdOp op = ops[0];

	for (int i = 0; i < INPUT_COUNT; i++)
		refs[i] = named_input(&builder, "A", i + 1);
	for (int i = INPUT_COUNT; i < NODE_COUNT; i++)
	{
		QdRef recent = refs[i - 1 - random_below(2)];
		QdRef other = refs[random_below(random_below(2) ? i : INPUT_COUNT)];
		bool swap = random_below(2);

		op = random_below(3) ? op : ops[random_below(op_count)];
		if (qd_ops[op].arity == 1)
			refs[i] = qd_operation(&builder, op, recent, 0, 0);
		else
			refs[i] = qd_operation(&builder, op, swap ? other : recent, swap ? recent : other, 0);
		if (i == NODE_COUNT - 1 || random_below(6) == 0)
			add_output(&builder, "X", i, refs[i]);
	}
	return qd_finish(&builder, NULL);
}

static QdOp
chain_kind(QdOp op)
{
	if (op == QD_ADD || op == QD_SUBTRACT)
		return QD_ADD;
	if (op == QD_MULTIPLY || op == QD_AND || op == QD_OR || op == QD_MINIMUM || op == QD_MAXIMUM)
		return op;
	return QD_NO_OP;
}

/* A chain whose operands stand at levels h ends at the logarithm of the sum of 2^h, rounded up. */
static uint32_t *
least_levels(const QdGraph *graph)
{
	uint32_t *levels = QD_ZEROED(uint32_t, graph->node_count);
	uint64_t *weights = QD_ZEROED(uint64_t, graph->node_count);

	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		const QdNode *node = &graph->nodes[ref];
		QdOp kind = chain_kind(node->op);

		for (int i = 0; i < qd_arity(node); i++)
		{
			QdRef operand = node->operand[i];

			if (kind == QD_NO_OP)
				levels[ref] = QD_MAX(levels[ref], levels[operand] + 1);
			else if (kind == chain_kind(graph->nodes[operand].op))
				weights[ref] += weights[operand];
			else
				weights[ref] += (uint64_t) 1 << levels[operand];
		}
		while ((uint64_t) 1 << levels[ref] < weights[ref])
			levels[ref]++;
	}
	return levels;
}

/* The values with no cancellation, which bound the rounding error of any grouping. */
static double *
magnitudes(const QdGraph *graph, const double *inputs)
{
	double *sizes = QD_ZEROED(double, graph->node_count);

	for (QdRef ref = 0; ref < graph->node_count; ref++)
	{
		const QdNode *node = &graph->nodes[ref];

		if (node->op == QD_INPUT)
			sizes[ref] = fabs(inputs[ref]);
		else if (node->op == QD_MULTIPLY)
			sizes[ref] = sizes[node->operand[0]] * sizes[node->operand[1]];
		else if (!qd_ops[node->op].gives_truth)
			for (int i = 0; i < qd_arity(node); i++)
				sizes[ref] += sizes[node->operand[i]];
	}
	return sizes;
}

static void
check_balancing(const QdOp *ops, int op_count, double (*random_input)(void))
{
	for (int seed = 0; seed < 1500; seed++)
	{
		seed_random(seed);

		QdGraph graph = random_chains(ops, op_count);
		QdGraph balanced = qd_balance(&graph);
		const uint32_t *least = least_levels(&graph);
		const QdTerm *terms = qd_terms(&balanced);
		double inputs[INPUT_COUNT];

		describe_case("seed %d:\n%s\n%s", seed, native_text(&graph), native_text(&balanced));
		CHECK(balanced.input_count == graph.input_count);
		for (int i = 0; i < INPUT_COUNT; i++)
			inputs[i] = random_input();

		const double *sizes = magnitudes(&graph, inputs);
		const QdResult *before = evaluate_at(&graph, inputs);
		const QdResult *after = evaluate_at(&balanced, inputs);

		for (uint32_t i = 0; i < graph.line_count; i++)
		{
			QdRef value = graph.lines[i].value;

			CHECK(terms[i].height == least[value]);
			if (sizes[value] > 1e100)
				continue;
			CHECK(before[i].kind == after[i].kind);
			CHECK(fabs(before[i].number - after[i].number) <= 1e-11 * sizes[value] + 1e-200);
		}
		free_everything();
	}
}

static double
random_real(void)
{
	return (random_below(2001) - 1000) / 997.0;
}

static double
random_truth_or_undefined(void)
{
	return random_below(8) ? (double) random_below(2) : NAN;
}

TEST(balancing_arithmetic_keeps_values_at_the_least_height)
{
	static const QdOp ops[] = {QD_ADD,     QD_SUBTRACT, QD_SUBTRACT, QD_MULTIPLY,
							   QD_MINIMUM, QD_MAXIMUM,  QD_NEGATE,   QD_ABS};

	check_balancing(ops, QD_LENGTH(ops), random_real);
}

TEST(balancing_logic_keeps_values_at_the_least_height)
{
	static const QdOp ops[] = {QD_AND, QD_OR, QD_NOT, QD_LESS};

	check_balancing(ops, QD_LENGTH(ops), random_truth_or_undefined);
}

TEST(balancing_prefix_sums_costs_a_logarithm)
{
	const uint32_t count = 100000;
	double *inputs = QD_NEW(double, count);
	QdBuilder builder = {0};
	QdRef sum = 0;

	for (uint32_t i = 1; i <= count; i++)
	{
		QdRef term = named_input(&builder, "A", i);

		sum = i == 1 ? term : qd_operation(&builder, QD_ADD, sum, term, 0);
		add_output(&builder, "S", i, sum);
		inputs[i - 1] = i;
	}

	QdGraph graph = qd_finish(&builder, NULL);
	QdGraph balanced = qd_balance(&graph);
	const QdTerm *terms = qd_terms(&balanced);
	const QdResult *sums = evaluate_at(&balanced, inputs);

	CHECK(qd_measure(&balanced).work <= 17 * count);
	for (uint32_t i = 1; i <= count; i++)
	{
		CHECK(terms[i - 1].height == ceil(log2(i)));
		CHECK(sums[i - 1].number == i * (i + 1.0) / 2);
	}
}

TEST(balancing_repeated_doubling_expands_nothing)
{
	QdBuilder builder = {0};
	QdRef x = named_input(&builder, "x", 0);

	for (int i = 0; i < 1000; i++)
		x = qd_operation(&builder, QD_ADD, x, x, 0);
	add_output(&builder, "x", 0, x);

	QdGraph graph = qd_finish(&builder, NULL);
	QdGraph balanced = qd_balance(&graph);

	CHECK(same_graph(&graph, &balanced));
	CHECK(qd_measure(&balanced).expanded_width == ldexp(1, 999));
	CHECK(evaluate_at(&balanced, (double[]){1})->number == ldexp(1, 1000));
	CHECK(strlen(native_text(&balanced)) < 30000);
	CHECK(peak_memory() < 4 << 20);
}
