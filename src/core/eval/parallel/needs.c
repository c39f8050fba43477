#include "core/eval/parallel/needs.h"

#include "core/base/intern.h"

/* An arm of a select with fewer operations of its own is cheaper to compute than to test for. */
#define MIN_ARM_WORK 16

/* A scope as first found. Parents come before their children. */
typedef struct Draft
{
	QdScope scope;
	uint32_t depth;
	uint32_t jump; /* an ancestor, so placed that any other is a logarithmic walk away */
	uint32_t work;
	bool is_arm;
} Draft;

typedef struct Analysis
{
	const QdGraph *graph;
	QdNeeds needs;
	QD_VECTOR(Draft) drafts;
	uint32_t *scope_of_guard;
	QD_VECTOR(QdRef) conjunctions;
	QdKeySet arms;
} Analysis;

static uint32_t
add_scope(Analysis *analysis, uint32_t parent, QdRef condition, bool outcome, bool is_arm)
{
	const Draft *above = &analysis->drafts.items[parent];
	const Draft *far = &analysis->drafts.items[above->jump];
	bool doubles =
		above->depth - far->depth == far->depth - analysis->drafts.items[far->jump].depth;
	Draft draft = {{.parent = parent, .condition = condition, .outcome = outcome},
				   above->depth + 1,
				   doubles ? far->jump : parent,
				   .is_arm = is_arm};

	qd_push(&analysis->drafts, draft);
	return (uint32_t) analysis->drafts.count - 1;
}

static uint32_t
common_scope(const Draft *drafts, uint32_t a, uint32_t b)
{
	if (a == QD_ROOT_SCOPE || b == QD_ROOT_SCOPE)
		return QD_ROOT_SCOPE;
	while (a != b)
	{
		if (drafts[a].depth > drafts[b].depth)
			a = drafts[drafts[a].jump].depth >= drafts[b].depth ? drafts[a].jump
																: drafts[a].scope.parent;
		else if (drafts[b].depth > drafts[a].depth)
			b = drafts[drafts[b].jump].depth >= drafts[a].depth ? drafts[b].jump
																: drafts[b].scope.parent;
		else
		{
			bool apart = drafts[a].jump != drafts[b].jump;

			a = apart ? drafts[a].jump : drafts[a].scope.parent;
			b = apart ? drafts[b].jump : drafts[b].scope.parent;
		}
	}
	return a;
}

static void
add_use(Analysis *analysis, QdRef ref, QdNeed use)
{
	QdNeed *need = &analysis->needs.of_node[ref];

	if (need->end_output != 0)
	{
		use.scope = common_scope(analysis->drafts.items, need->scope, use.scope);
		use.first_output = QD_MIN(need->first_output, use.first_output);
		use.end_output = QD_MAX(need->end_output, use.end_output);
	}
	*need = use;
}

/* The scope of a & b lies within that of a, so paths that start alike are closed together. */
static uint32_t
guard_scope(Analysis *analysis, QdRef guard, QdNeed line)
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
	line.scope = analysis->drafts.items[known[guard]].scope.parent;
	add_use(analysis, guard, line);
	return known[guard];
}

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
		QdNeed need = {QD_ROOT_SCOPE, line->output, line->output + 1};

		qd_tick(i);
		if (wanted && !wanted[line->output])
			continue;
		if (line->guard != QD_NO_REF)
			need.scope = guard_scope(analysis, line->guard, need);
		else if (length[line->output] == 1)
			need = (QdNeed){QD_ROOT_SCOPE, 0, QD_ALWAYS};
		analysis->needs.of_line[i] = need;
		add_use(analysis, line->value, need);
	}
	qd_free(analysis->scope_of_guard);
	qd_free(analysis->conjunctions.items);
	qd_free(length);
}

static void
visit_operations(Analysis *analysis)
{
	const QdGraph *graph = analysis->graph;
	size_t first_arm = analysis->drafts.count;

	for (QdRef ref = graph->node_count; ref-- > graph->leaf_count;)
	{
		const QdNode *node = &graph->nodes[ref];
		QdNeed need = analysis->needs.of_node[ref];

		qd_tick(ref);
		if (need.end_output == 0)
			continue;
		analysis->drafts.items[need.scope].work++;
		for (int i = 0; i < qd_arity(node); i++)
		{
			QdNeed use = need;

			if (node->operand[i] < graph->leaf_count)
				continue;
			if (node->op == QD_SELECT && i > 0)
			{
				uint32_t key[] = {need.scope, node->operand[0], i == 1};

				use.scope = (uint32_t) first_arm + qd_intern_key(&analysis->arms, key, sizeof(key));
				if (use.scope == analysis->drafts.count)
					add_scope(analysis, need.scope, node->operand[0], i == 1, true);
			}
			add_use(analysis, node->operand[i], use);
		}
	}
	qd_free(analysis->arms.bytes.items);
	qd_free(analysis->arms.index.slots);
}

/* Drops the scopes of small arms, and returns each draft's number in preorder. */
static uint32_t *
number_scopes(Analysis *analysis)
{
	Draft *drafts = analysis->drafts.items;
	size_t count = analysis->drafts.count;
	uint32_t *size = QD_ZEROED(uint32_t, count);
	uint32_t *number = QD_ZEROED(uint32_t, count);
	QdScope *scopes;

	for (size_t i = count - 1; i > 0; i--)
	{
		qd_tick(i);
		size[i] += !drafts[i].is_arm || drafts[i].work >= MIN_ARM_WORK;
		size[drafts[i].scope.parent] += size[i];
		drafts[drafts[i].scope.parent].work += drafts[i].work;
	}
	analysis->needs.scope_count = size[0] + 1;
	analysis->needs.scopes = scopes = QD_NEW(QdScope, size[0] + 1);

	/* A scope's end moves up as its children take their places. */
	scopes[QD_ROOT_SCOPE] = (QdScope){.end = 1, .condition = QD_NO_REF};
	for (size_t i = 1; i < count; i++)
	{
		uint32_t parent = number[drafts[i].scope.parent];

		qd_tick(i);
		number[i] = size[i] > 0 ? scopes[parent].end : parent;
		if (size[i] == 0)
			continue;
		scopes[parent].end += size[i];
		scopes[number[i]] =
			(QdScope){parent, number[i] + 1, drafts[i].scope.condition, drafts[i].scope.outcome};
	}
	qd_free(size);
	return number;
}

static void
renumber(QdNeed *needs, uint32_t count, const uint32_t *number)
{
	for (uint32_t i = 0; i < count; i++)
	{
		qd_tick(i);
		needs[i].scope = number[needs[i].scope];
	}
}

QdNeeds
qd_needs(const QdGraph *graph, const bool *wanted)
{
	Analysis analysis = {graph, .needs = {.of_node = QD_ZEROED(QdNeed, graph->node_count),
										  .of_line = QD_ZEROED(QdNeed, graph->line_count)}};

	qd_push(&analysis.drafts, (Draft){0});
	visit_lines(&analysis, wanted);
	visit_operations(&analysis);

	uint32_t *number = number_scopes(&analysis);

	renumber(analysis.needs.of_node, graph->node_count, number);
	renumber(analysis.needs.of_line, graph->line_count, number);
	qd_free(number);
	qd_free(analysis.drafts.items);
	return analysis.needs;
}

void
qd_free_needs(QdNeeds *needs)
{
	qd_free(needs->of_node);
	qd_free(needs->of_line);
	qd_free(needs->scopes);
}

size_t
qd_needs_memory(const QdGraph *graph)
{
	/* A growing vector takes up to three times its contents. */
	const size_t per_scope = 3 * (sizeof(Draft) + 3 * sizeof(uint32_t) + 2 * sizeof(QdSlot));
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
		   ((size_t) graph->node_count + graph->line_count) * (sizeof(QdNeed) + sizeof(uint32_t));
}
