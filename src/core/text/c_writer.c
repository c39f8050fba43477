/*
 * Writes a determinant as C, level by level. A few operations of one kind are statements, and many
 * are a loop over a table, which threads can share and a compiler gets through quickly.
 */
#include "core/base/sort.h"
#include "core/graph/measure.h"
#include "core/text/c_frame.h"
#include "core/text/c_spelling.h"
#include "core/text/text.h"

#define MIN_LOOP 16
#define MIN_PARALLEL_LOOP 4096
#define ROWS_ON_A_LINE 4

/* A compiler's time grows faster than the length of a function, so the work comes in stages. */
#define STATEMENTS_IN_A_STAGE 200

typedef struct Writer
{
	const QdGraph *graph;
	QdBuffer *c;
	QdLevels levels;
	QdRef *plan;        /* by level, and then by operator */
	uint32_t *place;    /* of each node in v; the last constant is a guard that is always true */
	uint32_t *lines;    /* by the level after which they are offered */
	uint32_t *level_of; /* each line */
	uint32_t stages;
	uint32_t statements; /* in the stage at hand */
	QdBuffer operands[3];
} Writer;

/* Orders by level and then by operator. Equal operations can share a loop. */
static int
compare_operations(uint32_t a, uint32_t b, const void *context)
{
	const Writer *writer = context;
	int by_level = QD_COMPARE(writer->levels.of_node[a], writer->levels.of_node[b]);

	return by_level ? by_level : QD_COMPARE(writer->graph->nodes[a].op, writer->graph->nodes[b].op);
}

/* Orders lines by the level after which they can be tried. */
static int
compare_lines(uint32_t a, uint32_t b, const void *context)
{
	const uint32_t *level_of = context;

	return QD_COMPARE(level_of[a], level_of[b]);
}

/* Sorts the operations, and gives each its place in the generated array v. */
static void
order_operations(Writer *writer)
{
	const QdGraph *graph = writer->graph;

	writer->plan = qd_plan(graph, &writer->levels);
	writer->place = QD_NEW(uint32_t, graph->node_count);
	qd_sort(writer->plan, graph->node_count - graph->leaf_count, compare_operations, writer);
	for (uint32_t i = 0; i < graph->node_count; i++)
	{
		qd_tick(i);
		if (i < graph->leaf_count)
			writer->place[i] = i;
		else
			writer->place[writer->plan[i - graph->leaf_count]] = i + 1;
	}
}

/* A line waits for its guard, its value and the earlier lines of its output. */
static void
order_lines(Writer *writer)
{
	const QdGraph *graph = writer->graph;
	uint32_t *reached = QD_ZEROED(uint32_t, graph->output_count);

	writer->lines = QD_NEW(uint32_t, graph->line_count);
	writer->level_of = QD_NEW(uint32_t, graph->line_count);
	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		const QdLine *line = &graph->lines[i];
		uint32_t level = QD_MAX(reached[line->output], writer->levels.of_node[line->value]);

		qd_tick(i);
		if (line->guard != QD_NO_REF)
			level = QD_MAX(level, writer->levels.of_node[line->guard]);
		writer->level_of[i] = reached[line->output] = level;
		writer->lines[i] = i;
	}
	qd_sort(writer->lines, graph->line_count, compare_lines, writer->level_of);
}

/* Fails once the text is too long, and polls. Every loop over the graph calls this. */
static void
check_size(const Writer *writer, size_t counter)
{
	qd_tick(counter);
	if (writer->c->count > QD_MAX_TEXT_SIZE)
		qd_fail(QD_LIMIT_EXCEEDED, "determinant is too large to be written as C",
				qd_format("The limit is %d bytes.", QD_MAX_TEXT_SIZE),
				"Build it at a smaller size, or run it with qdet.submit().");
}

/* Appends a number between two strings, faster than a format would. */
static void
put_number(QdBuffer *c, const char *before, uint64_t number, const char *after)
{
	qd_append(c, before);
	qd_append_unsigned(c, number);
	qd_append(c, after);
}

/* Lists, in the opening comment, the name of each element of in or out. */
static void
put_names(Writer *writer, const char *array, const QdName *names, uint32_t count)
{
	for (uint32_t i = 0; i < count; i++)
	{
		check_size(writer, i);
		qd_append(writer->c, i == 0 ? " *\n *     " : " *     ");
		put_number(writer->c, array, i, "] is ");
		qd_append_c_name(writer->c, &names[i]);
		qd_append(writer->c, "\n");
	}
}

/* Appends the sizes, the table of constants and the state of a run. */
static void
put_declarations(Writer *writer)
{
	const QdGraph *graph = writer->graph;
	QdBuffer *c = writer->c;

	qd_append_format(c,
					 "enum\n{\n\tINPUTS = %u,\n\tOUTPUTS = %u,\n\tCONSTANTS = %u,\n"
					 "\tVALUES = %u,\n\tTEXTS = %s\n};\n\n",
					 graph->input_count, graph->output_count,
					 graph->leaf_count - graph->input_count + 1, graph->node_count + 1,
					 graph->text_count > 0 ? "VALUES" : "1");
	qd_append(c, "static const double constants[CONSTANTS] = {");
	for (QdRef leaf = graph->input_count; leaf <= graph->leaf_count; leaf++)
	{
		check_size(writer, leaf);
		qd_append(c, (leaf - graph->input_count) % ROWS_ON_A_LINE == 0 ? "\n\t" : " ");
		qd_append_c_constant(c, leaf < graph->leaf_count ? &graph->nodes[leaf]
														 : &(QdNode){.op = QD_TRUE});
		qd_append(c, ",");
	}
	qd_append(c, "\n};\n\n");
	qd_append(c, state);
}

/* Counts a statement, and starts a new stage if the one at hand is full. */
static void
begin_statement(Writer *writer)
{
	if (writer->stages == 0 || writer->statements == STATEMENTS_IN_A_STAGE)
	{
		qd_append(writer->c, writer->stages > 0 ? "}\n\n" : "");
		put_number(writer->c, "static void\nstage_", ++writer->stages,
				   "(struct run *run)\n{\n\tdouble *v = run->v;\n");
		writer->statements = 0;
	}
	check_size(writer, ++writer->statements);
}

/* Appends one operation as a statement, with the names of its inputs in a comment. */
static void
put_operation(Writer *writer, QdRef ref)
{
	const QdGraph *graph = writer->graph;
	const QdNode *node = &graph->nodes[ref];
	QdBuffer *c = writer->c;
	bool commented = false;

	begin_statement(writer);
	for (int k = 0; k < qd_arity(node); k++)
	{
		QdRef operand = node->operand[k];

		writer->operands[k].count = 0;
		if (operand >= graph->input_count && operand < graph->leaf_count)
			qd_append_c_constant(&writer->operands[k], &graph->nodes[operand]);
		else
			put_number(&writer->operands[k], "v[", writer->place[operand], "]");
	}
	put_number(c, "\tv[", writer->place[ref], "] = ");
	qd_append_c_operation(c, node->op, writer->operands);
	qd_append(c, ";");
	for (int k = 0; k < qd_arity(node); k++)
		if (node->operand[k] < graph->input_count)
		{
			qd_append(c, commented ? ", " : " /* ");
			qd_append_c_name(c, &graph->inputs[node->operand[k]]);
			commented = true;
		}
	qd_append(c, commented ? " */\n" : "\n");
	if (node->op == QD_SELECT && graph->text_count > 0)
	{
		put_number(c, "\trun->t[", writer->place[ref], "] = ");
		put_number(c, "run->t[v[", writer->place[node->operand[0]], "] != 0 ? ");
		put_number(c, "", writer->place[node->operand[1]], " : ");
		put_number(c, "", writer->place[node->operand[2]], "];\n");
	}
}

/* Appends a row of a loop's table. */
static void
put_row(Writer *writer, uint32_t row, const uint32_t *cells, int count)
{
	check_size(writer, row);
	qd_append(writer->c, row % ROWS_ON_A_LINE == 0 ? "\n\t\t\t" : " ");
	for (int k = 0; k < count; k++)
		put_number(writer->c, k == 0 ? "{" : ", ", cells[k], k == count - 1 ? "}," : "");
}

/* Appends operations of one kind as a loop over a table of their operands. */
static void
put_operation_loop(Writer *writer, const QdRef *refs, uint32_t count)
{
	static const char *const operands[] = {"v[of[i][0]]", "v[of[i][1]]", "v[of[i][2]]"};
	QdOp op = writer->graph->nodes[refs[0]].op;
	bool carries_texts = op == QD_SELECT && writer->graph->text_count > 0;
	QdBuffer *c = writer->c;

	begin_statement(writer);
	put_number(c, "\t{\n\t\tstatic const int of[][", qd_ops[op].arity, "] = {");
	for (uint32_t i = 0; i < count; i++)
	{
		const QdRef *operand = writer->graph->nodes[refs[i]].operand;
		const uint32_t *place = writer->place;

		put_row(writer, i, (uint32_t[]){place[operand[0]], place[operand[1]], place[operand[2]]},
				qd_ops[op].arity);
	}
	qd_append(c, "\n\t\t};\n\n");
	if (count >= MIN_PARALLEL_LOOP)
		qd_append(c, "#ifdef _OPENMP\n#pragma omp parallel for\n#endif\n");
	put_number(c, "\t\tfor (int i = 0; i < ", count,
			   carries_texts ? "; i++)\n\t\t{\n" : "; i++)\n");
	put_number(c, "\t\t\tv[", writer->place[refs[0]], " + i] = ");
	for (int k = 0; k < 3; k++)
	{
		writer->operands[k].count = 0;
		qd_append(&writer->operands[k], operands[k]);
	}
	qd_append_c_operation(c, op, writer->operands);
	qd_append(c, ";\n");
	if (carries_texts)
		put_number(c, "\t\t\trun->t[", writer->place[refs[0]],
				   " + i] = run->t[of[i][v[of[i][0]] != 0 ? 1 : 2]];\n\t\t}\n");
	qd_append(c, "\t}\n");
}

/* Appends a level, and returns the position in the plan of the next one's first operation. */
static uint32_t
put_level(Writer *writer, uint32_t level, uint32_t next)
{
	const QdRef *plan = writer->plan;
	uint32_t work = writer->graph->node_count - writer->graph->leaf_count;

	while (next < work && writer->levels.of_node[plan[next]] == level)
	{
		uint32_t end = next + 1;

		for (; end < work && compare_operations(plan[next], plan[end], writer) == 0; end++)
			qd_tick(end);
		if (end - next >= MIN_LOOP)
			put_operation_loop(writer, plan + next, end - next);
		else
			for (; next < end; next++)
				put_operation(writer, plan[next]);
		next = end;
	}
	return next;
}

/* Appends the statement that tries a line for its output. */
static void
put_line(Writer *writer, const QdLine *line)
{
	QdBuffer *c = writer->c;

	begin_statement(writer);
	put_number(c, "\toffer(run, ", line->output, ", ");
	if (line->guard == QD_NO_REF)
		qd_append(c, "1, ");
	else
		put_number(c, "v[", writer->place[line->guard], "], ");
	put_number(c, "v[", writer->place[line->value], "], ");
	if (writer->graph->text_count > 0)
		put_number(c, "run->t[", writer->place[line->value], "]); /* ");
	else
		qd_append(c, "NULL); /* ");
	qd_append_c_name(c, &writer->graph->outputs[line->output]);
	qd_append(c, " */\n");
}

/* Appends many lines as a loop over a table. */
static void
put_line_loop(Writer *writer, const uint32_t *lines, uint32_t count)
{
	const QdGraph *graph = writer->graph;

	begin_statement(writer);
	qd_append(writer->c, "\t{\n\t\tstatic const int line[][3] = {");
	for (uint32_t i = 0; i < count; i++)
	{
		const QdLine *line = &graph->lines[lines[i]];
		uint32_t guard = line->guard == QD_NO_REF ? graph->leaf_count : writer->place[line->guard];

		put_row(writer, i, (uint32_t[]){line->output, guard, writer->place[line->value]}, 3);
	}
	put_number(writer->c, "\n\t\t};\n\n\t\tfor (int i = 0; i < ", count,
			   "; i++)\n\t\t\toffer(run, line[i][0], v[line[i][1]], v[line[i][2]], ");
	qd_append(writer->c, graph->text_count > 0 ? "run->t[line[i][2]]);\n\t}\n" : "NULL);\n\t}\n");
}

/* Appends the lines that this level decides, and returns the position of the next. */
static uint32_t
put_lines(Writer *writer, uint32_t level, uint32_t next)
{
	uint32_t end = next;

	for (; end < writer->graph->line_count && writer->level_of[writer->lines[end]] == level; end++)
		qd_tick(end);
	if (end - next >= MIN_LOOP)
		put_line_loop(writer, writer->lines + next, end - next);
	else
		for (uint32_t i = next; i < end; i++)
			put_line(writer, &writer->graph->lines[writer->lines[i]]);
	if (end > next && level < writer->levels.height)
		qd_append(writer->c, "\tif (run->unsettled == 0)\n\t\treturn;\n");
	return end;
}

/* Appends all the levels, each followed by the lines that it decides. */
static void
put_stages(Writer *writer)
{
	uint32_t operation = 0;
	uint32_t line = put_lines(writer, 0, 0);

	for (uint32_t level = 1; level <= writer->levels.height; level++)
	{
		/* The heading goes with the level's first statement, into a new stage if need be. */
		begin_statement(writer);
		writer->statements--;
		qd_tick(level);
		put_number(writer->c, "\n\t/* Level ", level, " */\n");
		operation = put_level(writer, level, operation);
		line = put_lines(writer, level, line);
	}
	qd_append(writer->c, "}\n\n");
}

/* Appends the two public functions, which run the stages until every output is settled. */
static void
put_entry(Writer *writer)
{
	const QdGraph *graph = writer->graph;

	qd_append(writer->c, entry_start);
	for (QdRef leaf = graph->input_count; leaf < graph->leaf_count; leaf++)
	{
		check_size(writer, leaf);
		if (graph->nodes[leaf].op != QD_TEXT)
			continue;
		put_number(writer->c, "\trun->t[", leaf, "] = ");
		qd_append_c_string(writer->c, graph->texts[graph->nodes[leaf].operand[0]]);
		qd_append(writer->c, ";\n");
	}
	for (uint32_t stage = 1; stage <= writer->stages; stage++)
		put_number(writer->c, stage == 1 ? "\tstage_" : "\tif (run->unsettled > 0)\n\t\tstage_",
				   stage, "(run);\n");
	qd_append(writer->c, entry_end);
	check_size(writer, 0);
}

void
qd_write_c(const QdGraph *graph, QdBuffer *c)
{
	Writer writer = {.graph = graph, .c = c, .levels = qd_levels(graph)};

	order_operations(&writer);
	order_lines(&writer);
	qd_append(c, introduction);
	put_names(&writer, "in[", graph->inputs, graph->input_count);
	put_names(&writer, "out[", graph->outputs, graph->output_count);
	qd_append(c, preamble);
	put_declarations(&writer);
	if (graph->line_count > 0)
	{
		qd_append(c, output_functions);
		qd_append_c_functions(c, graph);
		put_stages(&writer);
	}
	put_entry(&writer);
}
