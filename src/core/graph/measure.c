/* Each measure is a pass or two over the nodes, since operands come before their users. */
#include "core/graph/measure.h"

#include "core/base/memory.h"

QdLevels
qd_levels(const QdGraph *graph)
{
	QdLevels levels = {.of_node = QD_NEW(uint32_t, graph->node_count)};

	qd_fill(levels.of_node, 0, graph->leaf_count * sizeof(uint32_t));
	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		/* An unused operand points at node 0, a leaf, and so changes nothing. */
		const QdRef *operand = graph->nodes[ref].operand;
		uint32_t highest = QD_MAX(levels.of_node[operand[0]], levels.of_node[operand[1]]);

		qd_tick(ref);
		levels.of_node[ref] = QD_MAX(highest, levels.of_node[operand[2]]) + 1;
		levels.height = QD_MAX(levels.height, levels.of_node[ref]);
	}
	return levels;
}

QdProfile
qd_profile(const QdGraph *graph)
{
	QdLevels levels = qd_levels(graph);
	QdProfile profile = {.height = levels.height,
						 .operations = QD_ZEROED(uint32_t, levels.height + 1),
						 .expanded = QD_ZEROED(double, levels.height + 1)};
	double *copies = QD_ZEROED(double, graph->node_count); /* in the expanded trees */

	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		qd_tick(i);
		copies[graph->lines[i].value]++;
		if (graph->lines[i].guard != QD_NO_REF)
			copies[graph->lines[i].guard]++;
	}
	for (QdRef ref = graph->node_count; ref-- > graph->leaf_count;)
	{
		const QdNode *node = &graph->nodes[ref];

		qd_tick(ref);
		profile.operations[levels.of_node[ref]]++;
		profile.expanded[levels.of_node[ref]] += copies[ref];
		for (int i = 0; i < qd_arity(node); i++)
			if (node->operand[i] >= graph->leaf_count)
				copies[node->operand[i]] += copies[ref];
	}
	qd_free(copies);
	qd_free(levels.of_node);
	return profile;
}

QdMeasures
qd_measure(const QdGraph *graph)
{
	QdProfile profile = qd_profile(graph);
	QdMeasures measures = {.terms = graph->output_count,
						   .pairs = graph->line_count,
						   .height = profile.height,
						   .work = graph->node_count - graph->leaf_count};

	for (uint32_t level = 1; level <= profile.height; level++)
	{
		qd_tick(level);
		measures.width = QD_MAX(measures.width, profile.operations[level]);
		measures.expanded_width = QD_MAX(measures.expanded_width, profile.expanded[level]);
	}
	qd_free(profile.operations);
	qd_free(profile.expanded);
	return measures;
}

QdTerm *
qd_terms(const QdGraph *graph)
{
	QdLevels levels = qd_levels(graph);
	QdTerm *terms = QD_ZEROED(QdTerm, graph->output_count);

	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		const QdLine *line = &graph->lines[i];
		QdTerm *term = &terms[line->output];

		qd_tick(i);
		term->length++;
		term->conditional |= line->guard != QD_NO_REF || term->length > 1;
		term->height = QD_MAX(term->height, levels.of_node[line->value]);
		if (line->guard != QD_NO_REF)
			term->height = QD_MAX(term->height, levels.of_node[line->guard]);
	}
	qd_free(levels.of_node);
	return terms;
}

QdRef *
qd_plan(const QdGraph *graph, const QdLevels *levels)
{
	QdRef *plan = QD_NEW(QdRef, graph->node_count - graph->leaf_count);
	uint32_t *next_of_level = QD_ZEROED(uint32_t, levels->height + 2);

	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		next_of_level[levels->of_node[ref] + 1]++;
	}
	for (uint32_t level = 1; level <= levels->height; level++)
		next_of_level[level] += next_of_level[level - 1];
	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		plan[next_of_level[levels->of_node[ref]]++] = ref;
	}
	qd_free(next_of_level);
	return plan;
}

QdRef *
qd_critical_path(const QdGraph *graph, const QdLevels *levels)
{
	QdRef *path = QD_NEW(QdRef, levels->height);
	QdRef ref = 0;

	while (ref < graph->node_count && levels->of_node[ref] < levels->height)
		ref++;
	for (uint32_t level = levels->height; level > 0; level--)
	{
		const QdRef *operand = graph->nodes[ref].operand;

		qd_tick(level);
		path[level - 1] = ref;
		while (levels->of_node[*operand] != level - 1)
			operand++;
		ref = *operand;
	}
	return path;
}

void
qd_add_level_run(QdLevelRuns *runs, QdLevelRun next, uint64_t span)
{
	if (runs->count == 0 || qd_top(runs)->last - qd_top(runs)->first + 1 >= span)
	{
		qd_push(runs, next);
		return;
	}

	QdLevelRun *last = qd_top(runs);

	last->last = next.last;
	last->operations += next.operations;
	last->width = QD_MAX(last->width, next.width);
}
