#include "core/program/explain.h"

#include <errno.h>
#include <stdlib.h>

#include "core/base/unicode.h"
#include "core/graph/measure.h"
#include "core/program/flowchart/flowchart.h"

/* Which line of which file: the key under which a line is listed once. */
typedef struct LineKey
{
	uint64_t file; /* its number in a set of names */
	uint64_t number;
} LineKey;

/* The lines of C as the original files had them. */
typedef struct LineTable
{
	QdExplainedLines *lines;
	QdStringSet files;
	QdKeySet keys; /* numbered as the lines are */
} LineTable;

/* The position in the table of the line that holds this place. A new one starts with no text. */
static uint32_t
find_line(LineTable *table, QdPlace place)
{
	QdLocation location = qd_location_of(place);
	const char *file = location.file ? location.file : "";
	LineKey key = {.file = qd_intern_string(&table->files, file, strlen(file)),
				   .number = location.line};
	uint32_t position = qd_intern_key(&table->keys, &key, sizeof(key));

	if (position == table->lines->count)
		qd_push(table->lines, (QdExplainedLine){.text = "",
												.file = location.file,
												.number = (int64_t) location.line,
												.has_number = true});
	return position;
}

/* Whether the line is "#line 12" or "# 12", and so in no original file. */
static bool
is_line_marker(const char *line)
{
	line += strspn(line, " \t");
	if (*line++ != '#')
		return false;
	line += strspn(line, " \t");
	if (strncmp(line, "line", 4) == 0)
		line += 4 + strspn(line + 4, " \t");
	return qd_is_digit(*line);
}

/* Lists the lines of C, and returns the line of each instruction. */
static uint32_t *
list_lines(const QdSource *source, const QdProgram *program, QdExplainedLines *lines)
{
	LineTable table = {.lines = lines};
	uint32_t *line_of = QD_ZEROED(uint32_t, program->code.count);
	size_t ticks = 0;

	for (const char *at = source->text, *end; *at; at = end + (*end == '\n'), qd_tick(ticks++))
	{
		end = at + strcspn(at, "\n");
		if (is_line_marker(at))
			continue;

		uint32_t position = find_line(&table, (QdPlace){.source = source, .at = at});
		QdExplainedLine *line = &lines->items[position];
		size_t length = (size_t) (end - at) - (end > at && end[-1] == '\r');

		/* A preprocessor's output may have one line in several pieces. The longest says most. */
		if (length > line->length)
		{
			line->text = at;
			line->length = length;
		}
	}
	for (size_t i = 0; i < program->code.count; i++)
	{
		qd_tick(i);
		if (program->code.items[i].place.source)
			line_of[i] = find_line(&table, program->code.items[i].place);
	}
	return line_of;
}

/* Lists the chart's blocks, and returns the block of each instruction. */
static uint32_t *
list_blocks(const QdSource *source, const QdProgram *program, QdExplainedLines *lines)
{
	QdFlowchart chart = qd_read_flowchart(source);
	uint32_t *block_of = QD_ZEROED(uint32_t, program->code.count);
	QdStringSet ids = {0};

	for (uint32_t i = 0; i < chart.block_count; i++)
	{
		const QdSource *content = &chart.blocks[i].content;
		QdExplainedLine line = {.text = content->text,
								.length = content->length,
								.file = source->file,
								.block = content->block};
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

/* Counts each operation for its line. It goes level by level, to count each level once. */
static void
count_operations(const QdGraph *graph, const uint32_t *line_of_node, QdExplainedLines *lines)
{
	QdLevels levels = qd_levels(graph);
	bool *critical = find_critical_nodes(graph, &levels);
	QdRef *plan = qd_plan(graph, &levels);
	uint32_t *last_critical_level = QD_ZEROED(uint32_t, lines->count);

	for (uint32_t i = 0; i < graph->node_count - graph->leaf_count; i++)
	{
		QdRef ref = plan[i];
		uint32_t line = line_of_node[ref];

		qd_tick(i);
		lines->items[line].operations++;
		if (critical[ref] && last_critical_level[line] != levels.of_node[ref])
		{
			lines->items[line].critical_levels++;
			last_critical_level[line] = levels.of_node[ref];
		}
	}
	qd_free(plan);
	qd_free(critical);
	qd_free(levels.of_node);
}

QdExplanation
qd_explain(const QdSource *source, const QdProgram *program, QdBuildOptions options)
{
	uint32_t *origins;

	options.origins = &origins;

	QdExplanation explanation = {.graph = qd_build(program, &options)};
	const uint32_t *line_of = qd_language_of(source) == QD_C
								  ? list_lines(source, program, &explanation.lines)
								  : list_blocks(source, program, &explanation.lines);

	/* From here on, a node's origin is its line and no longer its instruction. */
	for (QdRef ref = explanation.graph.leaf_count; ref < explanation.graph.node_count; ref++)
	{
		qd_tick(ref);
		origins[ref] = line_of[origins[ref]];
	}
	count_operations(&explanation.graph, origins, &explanation.lines);
	explanation.line_of = origins;
	return explanation;
}
