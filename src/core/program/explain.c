#include "core/program/explain.h"

#include <errno.h>
#include <stdlib.h>

#include "core/graph/measure.h"
#include "core/program/flowchart/flowchart.h"

/* Lists the file's lines, and returns the line of each instruction. */
static uint32_t *
list_lines(const QdSource *source, const QdProgram *program, QdExplanation *lines)
{
	uint32_t *line_of = QD_NEW(uint32_t, program->code.count);

	for (const char *at = source->text; *at; at += *at == '\n')
	{
		size_t length = strcspn(at, "\n");
		QdExplainedLine line = {at, length - (length > 0 && at[length - 1] == '\r'),
								(int64_t) lines->count + 1, .has_number = true};

		qd_tick(lines->count);
		qd_push(lines, line);
		at += length;
	}
	for (size_t i = 0; i < program->code.count; i++)
	{
		size_t low = 0;

		qd_tick(i);
		for (size_t high = lines->count; high - low > 1;)
		{
			size_t middle = (low + high) / 2;

			*(lines->items[middle].text <= program->code.items[i].place.at ? &low : &high) = middle;
		}
		line_of[i] = (uint32_t) low;
	}
	return line_of;
}

/* Lists the chart's blocks, and returns the block of each instruction. */
static uint32_t *
list_blocks(const QdSource *source, const QdProgram *program, QdExplanation *lines)
{
	QdFlowchart chart = qd_read_flowchart(source);
	uint32_t *block_of = QD_ZEROED(uint32_t, program->code.count);
	QdStringSet ids = {0};

	for (uint32_t i = 0; i < chart.block_count; i++)
	{
		const QdSource *content = &chart.blocks[i].content;
		QdExplainedLine line = {content->text, .length = content->length};
		char *end;

		qd_tick(i);
		errno = 0;
		line.number = strtoll(content->block, &end, 10);
		line.has_number = errno == 0 && end > content->block && *end == '\0';
		qd_push(lines, line);
		qd_intern_string(&ids, content->block, strlen(content->block));
	}
	for (size_t i = 0; i < program->code.count; i++)
	{
		const QdSource *content = program->code.items[i].place.source;

		qd_tick(i);
		if (content && content->block)
			block_of[i] = qd_intern_string(&ids, content->block, strlen(content->block));
	}
	return block_of;
}

/* Marks every node on any longest path: shortening just one of two would gain nothing. */
static bool *
find_critical_nodes(const QdGraph *graph, const QdLevels *levels)
{
	bool *critical = QD_ZEROED(bool, graph->node_count);

	for (QdRef ref = graph->node_count; ref-- > graph->leaf_count;)
	{
		const QdNode *node = &graph->nodes[ref];

		qd_tick(ref);
		critical[ref] |= levels->of_node[ref] == levels->height;
		for (int i = 0; critical[ref] && i < qd_arity(node); i++)
			critical[node->operand[i]] |=
				levels->of_node[node->operand[i]] + 1 == levels->of_node[ref];
	}
	return critical;
}

QdExplanation
qd_explain(const QdSource *source, const QdProgram *program, QdBuildOptions options)
{
	QdExplanation lines = {0};
	const uint32_t *line_of = program->language == QD_C ? list_lines(source, program, &lines)
														: list_blocks(source, program, &lines);
	uint32_t *origins;

	options.origins = &origins;

	QdGraph graph = qd_build(program, &options);
	QdLevels levels = qd_levels(&graph);
	const bool *critical = find_critical_nodes(&graph, &levels);
	const QdRef *plan = qd_plan(&graph, &levels);

	for (uint32_t i = 0; i < graph.node_count - graph.leaf_count; i++)
	{
		QdRef ref = plan[i];
		QdExplainedLine *line = &lines.items[line_of[origins[ref]]];

		qd_tick(i);
		line->operations++;
		if (critical[ref] && line->last_critical_level != levels.of_node[ref])
		{
			line->critical_levels++;
			line->last_critical_level = levels.of_node[ref];
		}
	}
	return lines;
}
