/* Makes a scope for each guard, passes demand from users to operands, and numbers the scopes. */
#include "core/eval/parallel/demand.h"

#include "core/base/intern.h"

/* An arm of a select with fewer operations of its own is cheaper to compute than to test for. */
#define MIN_ARM_WORK 16

/* A scope as first found. Parents come before their children. */
typedef struct ScopeNode
{
	QdScope scope;
	uint32_t depth;
	uint32_t jump; /* an ancestor, so placed that any other is a logarithmic walk away */
	uint32_t work;
	bool is_arm;
} ScopeNode;

typedef struct Analysis
{
	const QdGraph *graph;
	QdDemands demands;
	QD_VECTOR(ScopeNode) tree;
	uint32_t *scope_of_guard;
	QD_VECTOR(QdRef) conjunctions;
	QdKeySet arms;
} Analysis;

/* Adds a child to a scope, and returns its number. The jumps are those of a skew-binary list. */
static uint32_t
add_scope(Analysis *analysis, uint32_t parent, QdRef condition, bool outcome, bool is_arm)
{
	const ScopeNode *above = &analysis->tree.items[parent];
	const ScopeNode *far = &analysis->tree.items[above->jump];
	bool doubles = above->depth - far->depth == far->depth - analysis->tree.items[far->jump].depth;
	ScopeNode added = {.scope = {.parent = parent, .condition = condition, .outcome = outcome},
					   .depth = above->depth + 1,
					   .jump = doubles ? far->jump : parent,
					   .is_arm = is_arm};

	qd_push(&analysis->tree, added);
	return (uint32_t) analysis->tree.count - 1;
}

/* The lowest common ancestor of two scopes, in logarithmic time. */
static uint32_t
common_scope(const ScopeNode *tree, uint32_t a, uint32_t b)
{
	if (a == QD_ROOT_SCOPE || b == QD_ROOT_SCOPE)
		return QD_ROOT_SCOPE;
	while (a != b)
	{
		if (tree[a].depth > tree[b].depth)
			a = tree[tree[a].jump].depth >= tree[b].depth ? tree[a].jump : tree[a].scope.parent;
		else if (tree[b].depth > tree[a].depth)
			b = tree[tree[b].jump].depth >= tree[a].depth ? tree[b].jump : tree[b].scope.parent;
		else
		{
			bool apart = tree[a].jump != tree[b].jump;

			a = apart ? tree[a].jump : tree[a].scope.parent;
			b = apart ? tree[b].jump : tree[b].scope.parent;
		}
	}
	return a;
}

/* Widens a node's demand to cover one more use. */
static void
add_use(Analysis *analysis, QdRef ref, QdDemand use)
{
	QdDemand *demand = &analysis->demands.of_node[ref];

	if (demand->end_output != 0)
	{
		use.scope = common_scope(analysis->tree.items, demand->scope, use.scope);
		use.first_output = QD_MIN(demand->first_output, use.first_output);
		use.end_output = QD_MAX(demand->end_output, use.end_output);
	}
	*demand = use;
}

/* The scope of a & b lies within that of a, so paths that start alike are closed together. */
static uint32_t
guard_scope(Analysis *analysis, QdRef guard, QdDemand line)
{
	uint32_t *known = analysis->scope_of_guard;
	QdRef ref = guard;

	for (; known[ref] == QD_ROOT_SCOPE; ref = analysis->graph->nodes[ref].operand[0])
	{
		qd_push(&analysis->conjunctions, ref);
		qd_tick(analysis->conjunctions.count);
		if (analysis->graph->nodes[ref].op != QD_AND)
			break;
	}
	for (uint32_t scope = known[ref]; analysis->conjunctions.count > 0;)
	{
		qd_tick(analysis->conjunctions.count);
		ref = qd_pop(&analysis->conjunctions);
		line.scope = scope;
		add_use(analysis, ref, line);
		scope = known[ref] = add_scope(analysis, scope, ref, true, false);
	}
	line.scope = analysis->tree.items[known[guard]].scope.parent;
	add_use(analysis, guard, line);
	return known[guard];
}

/* Gives each wanted line its demand, and passes that to its guard and value. */
static void
visit_lines(Analysis *analysis, const bool *wanted)
{
	const QdGraph *graph = analysis->graph;
	uint32_t *length = QD_ZEROED(uint32_t, graph->output_count);

	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		qd_tick(i);
		length[graph->lines[i].output]++;
	}
	analysis->scope_of_guard = QD_ZEROED(uint32_t, graph->node_count);
	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		const QdLine *line = &graph->lines[i];
		QdDemand demand = {
			.scope = QD_ROOT_SCOPE, .first_output = line->output, .end_output = line->output + 1};

		qd_tick(i);
		if (wanted && !wanted[line->output])
			continue;
		if (line->guard != QD_NO_REF)
			demand.scope = guard_scope(analysis, line->guard, demand);
		else if (length[line->output] == 1)
			demand = (QdDemand){
				.scope = QD_ROOT_SCOPE, .first_output = 0, .end_output = QD_NEVER_SETTLED};
		analysis->demands.of_line[i] = demand;
		add_use(analysis, line->value, demand);
	}
	qd_free(analysis->scope_of_guard);
	qd_free(analysis->conjunctions.items);
	qd_free(length);
}

/* Passes demand from the last node to the first. Each arm of a select gets a scope. */
static void
visit_operations(Analysis *analysis)
{
	const QdGraph *graph = analysis->graph;
	size_t first_arm = analysis->tree.count;

	for (QdRef ref = graph->node_count; ref-- > graph->leaf_count;)
	{
		const QdNode *node = &graph->nodes[ref];
		QdDemand demand = analysis->demands.of_node[ref];

		qd_tick(ref);
		if (demand.end_output == 0)
			continue;
		analysis->tree.items[demand.scope].work++;
		for (int i = 0; i < qd_arity(node); i++)
		{
			QdDemand use = demand;

			if (node->operand[i] < graph->leaf_count)
				continue;
			if (node->op == QD_SELECT && i > 0)
			{
				uint32_t key[] = {demand.scope, node->operand[0], i == 1};

				use.scope = (uint32_t) first_arm + qd_intern_key(&analysis->arms, key, sizeof(key));
				if (use.scope == analysis->tree.count)
					add_scope(analysis, demand.scope, node->operand[0], i == 1, true);
			}
			add_use(analysis, node->operand[i], use);
		}
	}
	qd_free(analysis->arms.bytes.items);
	qd_free(analysis->arms.index.slots);
}

/* Drops the scopes of small arms, and returns each scope's number in preorder. */
static uint32_t *
number_scopes(Analysis *analysis)
{
	ScopeNode *tree = analysis->tree.items;
	size_t count = analysis->tree.count;
	uint32_t *size = QD_ZEROED(uint32_t, count);
	uint32_t *number = QD_ZEROED(uint32_t, count);
	QdScope *scopes;

	for (size_t i = count - 1; i > 0; i--)
	{
		qd_tick(i);
		size[i] += !tree[i].is_arm || tree[i].work >= MIN_ARM_WORK;
		size[tree[i].scope.parent] += size[i];
		tree[tree[i].scope.parent].work += tree[i].work;
	}
	analysis->demands.scope_count = size[0] + 1;
	analysis->demands.scopes = scopes = QD_NEW(QdScope, size[0] + 1);

	/* A scope's end moves up as its children take their places. */
	scopes[QD_ROOT_SCOPE] = (QdScope){.end = 1, .condition = QD_NO_REF};
	for (size_t i = 1; i < count; i++)
	{
		uint32_t parent = number[tree[i].scope.parent];

		qd_tick(i);
		number[i] = size[i] > 0 ? scopes[parent].end : parent;
		if (size[i] == 0)
			continue;
		scopes[parent].end += size[i];
		scopes[number[i]] = (QdScope){.parent = parent,
									  .end = number[i] + 1,
									  .condition = tree[i].scope.condition,
									  .outcome = tree[i].scope.outcome};
	}
	qd_free(size);
	return number;
}

/* Moves demands from the scopes as they were found to their final numbers. */
static void
renumber(QdDemand *demands, uint32_t count, const uint32_t *number)
{
	for (uint32_t i = 0; i < count; i++)
	{
		qd_tick(i);
		demands[i].scope = number[demands[i].scope];
	}
}

QdDemands
qd_analyse_demand(const QdGraph *graph, const bool *wanted)
{
	Analysis analysis = {.graph = graph,
						 .demands = {.of_node = QD_ZEROED(QdDemand, graph->node_count),
									 .of_line = QD_ZEROED(QdDemand, graph->line_count)}};

	qd_push(&analysis.tree, (ScopeNode){0});
	visit_lines(&analysis, wanted);
	visit_operations(&analysis);

	uint32_t *number = number_scopes(&analysis);

	renumber(analysis.demands.of_node, graph->node_count, number);
	renumber(analysis.demands.of_line, graph->line_count, number);
	qd_free(number);
	qd_free(analysis.tree.items);
	return analysis.demands;
}

void
qd_free_demands(QdDemands *demands)
{
	qd_free(demands->of_node);
	qd_free(demands->of_line);
	qd_free(demands->scopes);
}

size_t
qd_demand_memory(const QdGraph *graph)
{
	/* A growing vector takes up to three times its contents. */
	const size_t per_scope = 3 * (sizeof(ScopeNode) + 3 * sizeof(uint32_t) + 2 * sizeof(QdSlot));
	size_t scopes = 1;

	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		scopes += graph->nodes[ref].op == QD_SELECT || graph->nodes[ref].op == QD_AND ? 2 : 0;
	}
	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		qd_tick(i);
		scopes += graph->lines[i].guard != QD_NO_REF;
	}
	return scopes * per_scope +
		   ((size_t) graph->node_count + graph->line_count) * (sizeof(QdDemand) + sizeof(uint32_t));
}
