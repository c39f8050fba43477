#include "unit/harness.h"

#include "core/model/schedule.h"
#include "core/text/text.h"

#define MAX_OPERATIONS 120
#define MAX_PROCESSORS 40

static QdGraph
graph_of(const char *text)
{
	return qd_read_determinant(source_of(text));
}

/* Each operation takes inputs of its own or recent results. In a forest none is taken twice. */
static QdGraph
random_operations(bool is_forest)
{
	int count = 1 + random_below(MAX_OPERATIONS);
	int reach = 1 + random_below(30);
	bool is_used[MAX_OPERATIONS] = {0};
	QdBuffer text = {0};

	for (int i = 0; i < count; i++)
	{
		const char *operands[3] = {0};
		int arity = 1 + random_below(3);

		for (int k = 0; k < arity; k++)
		{
			int earlier = i - 1 - random_below(reach);

			operands[k] = qd_format("a(%d,%d)", i + 1, k + 1);
			if (earlier < 0 || random_below(4) == 0 || (is_forest && is_used[earlier]))
				continue;
			is_used[earlier] = true;
			operands[k] = qd_format("@%d", earlier + 1);
		}
		qd_append_format(&text, "@%d = %s(%s", i + 1,
						 (const char *[]){"abs", "pow", "select"}[arity - 1], operands[0]);
		for (int k = 1; k < arity; k++)
			qd_append_format(&text, ", %s", operands[k]);
		qd_append(&text, ")\n");
	}
	for (int i = 0; i < count; i++)
		if (!is_used[i])
			qd_append_format(&text, "x(%d) = @%d\n", i + 1, i + 1);
	return graph_of(qd_string(&text));
}

TEST(schedule_lies_between_the_bounds)
{
	for (int seed = 0; seed < 200; seed++)
	{
		seed_random(seed);

		QdGraph graph = random_operations(false);
		QdMeasures measures = qd_measure(&graph);
		QdTasks tasks = qd_tasks(&graph);

		for (uint32_t p = 1; p <= MAX_PROCESSORS; p++)
		{
			uint32_t steps = qd_pram_steps(&tasks, p);

			describe_case("seed %d, %u processors: %u steps", seed, p, steps);
			CHECK(steps >= measures.height && steps * p >= measures.work);
			CHECK(steps <= measures.height + (measures.work - measures.height) / p);
		}
		free_everything();
	}
}

/*
 * Hu's theorem: on a forest the critical-path schedule is the shortest, and its length follows from
 * how many operations stand at each distance from the roots. A schedule by levels is longer.
 */
TEST(schedule_is_the_shortest_on_a_forest)
{
	for (int seed = 0; seed < 200; seed++)
	{
		seed_random(seed);

		QdGraph graph = random_operations(true);
		QdTasks tasks = qd_tasks(&graph);
		uint32_t *distance = QD_ZEROED(uint32_t, graph.node_count);
		uint32_t as_far_as[MAX_OPERATIONS] = {0};

		for (QdRef ref = graph.node_count; ref-- > graph.leaf_count;)
		{
			for (int i = 0; i < qd_arity(&graph.nodes[ref]); i++)
				distance[graph.nodes[ref].operand[i]] = distance[ref] + 1;
			for (uint32_t d = 0; d <= distance[ref]; d++)
				as_far_as[d]++;
		}
		for (uint32_t p = 1; p <= MAX_PROCESSORS; p++)
		{
			uint32_t shortest = 0;

			for (uint32_t d = 0; d < MAX_OPERATIONS && as_far_as[d] > 0; d++)
				shortest = QD_MAX(shortest, d + (as_far_as[d] + p - 1) / p);
			describe_case("seed %d, %u processors", seed, p);
			CHECK(qd_pram_steps(&tasks, p) == shortest);
		}
		free_everything();
	}
}

/* The partition that the manual states. The result is indexed by node. */
static uint32_t *
owners_by_the_manual(const QdGraph *graph, const QdLevels *levels, uint32_t processors)
{
	QdProfile profile = qd_profile(graph);
	const QdRef *plan = qd_plan(graph, levels);
	uint32_t *owners = QD_ZEROED(uint32_t, graph->node_count);

	processors = QD_MIN(processors, qd_measure(graph).width);
	for (uint32_t level = 1; level <= levels->height; level++)
		for (uint32_t j = 0; j < profile.operations[level]; j++)
			owners[*plan++] = j * processors / profile.operations[level];
	return owners;
}

static QdBspCost
bsp_cost_by_the_manual(const QdGraph *graph, uint32_t processors)
{
	QdLevels levels = qd_levels(graph);
	uint32_t *owners = owners_by_the_manual(graph, &levels, processors);
	uint64_t *needed_on = QD_ZEROED(uint64_t, graph->node_count);
	QdBspCost cost = {0};

	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
		for (int i = 0; i < qd_arity(&graph->nodes[ref]); i++)
			needed_on[graph->nodes[ref].operand[i]] |= UINT64_C(1) << owners[ref];
	for (uint32_t level = 1; level <= levels.height; level++)
	{
		uint32_t computed[MAX_PROCESSORS] = {0};
		uint32_t sent[MAX_PROCESSORS] = {0};
		uint32_t received[MAX_PROCESSORS] = {0};
		uint32_t w = 0;
		uint32_t h = 0;

		for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
			for (uint32_t p = 0; p < processors && levels.of_node[ref] == level; p++)
			{
				bool crosses = p != owners[ref] && (needed_on[ref] >> p & 1);

				computed[p] += p == owners[ref];
				sent[owners[ref]] += crosses;
				received[p] += crosses;
			}
		for (uint32_t p = 0; p < processors; p++)
		{
			w = QD_MAX(w, computed[p]);
			h = QD_MAX(h, QD_MAX(sent[p], received[p]));
		}
		cost.computation += w;
		cost.traffic += h;
		cost.barriers += h > 0;
	}
	return cost;
}

TEST(schedule_counts_the_values_that_cross_processors)
{
	for (int seed = 0; seed < 100; seed++)
	{
		seed_random(seed);

		QdGraph graph = random_operations(seed % 4 == 0);
		QdTasks tasks = qd_tasks(&graph);

		for (uint32_t p = 1; p <= MAX_PROCESSORS; p += 1 + p / 4)
		{
			QdBspCost actual = qd_bsp_cost(&tasks, p);
			QdBspCost expected = bsp_cost_by_the_manual(&graph, p);

			describe_case("seed %d, %u processors", seed, p);
			CHECK(memcmp(&actual, &expected, sizeof(actual)) == 0);
		}
		free_everything();
	}
}

TEST(schedule_of_no_operations_takes_no_time)
{
	QdGraph graph = graph_of("x = a");
	QdTasks tasks = qd_tasks(&graph);

	CHECK(qd_pram_steps(&tasks, 1) == 0 && qd_pram_steps(&tasks, 1000000) == 0);
	CHECK(qd_bsp_cost(&tasks, 8).computation == 0);
}

/* The examples in the comments of pram.c and bsp.c. */
TEST(schedule_agrees_with_its_worked_examples)
{
	QdGraph chain = graph_of("d = p + 1\ne = p + 2\nf = p + 3\nc = ((p + 4) * q) / r");
	QdGraph sum = graph_of("x = ((a + b) + (c + d)) + ((e + f) + (g + h))");
	QdTasks chain_tasks = qd_tasks(&chain);
	QdTasks sum_tasks = qd_tasks(&sum);
	QdBspCost cost = qd_bsp_cost(&sum_tasks, 2);

	CHECK(chain_tasks.count == 6 && qd_pram_steps(&chain_tasks, 2) == 3);
	CHECK(cost.computation == 4 && cost.traffic == 1 && cost.barriers == 1);
}
