/*
 * Draws a determinant, with node i as ni, line i as linei, and a label at the side of each level.
 */
#include "core/text/dot.h"

#include "core/base/unicode.h"
#include "core/graph/measure.h"
#include "core/text/spelling.h"

/* Graphviz refuses a string of more than 16 kB. */
#define MAX_LABEL_COLUMNS 72
#define MAX_LABEL_LINES 40

#define CRITICAL "color=\"#cf4a00\", penwidth=2.5, class=critical"

void
qd_begin_dot(QdBuffer *dot, const char *name)
{
	qd_append_format(
		dot,
		"digraph %s {\n"
		"  graph [bgcolor=white, fontname=Helvetica, nodesep=0.25, ranksep=0.35];\n"
		"  node [fontname=Helvetica, fontsize=12, style=filled, fillcolor=\"#eef4fc\", "
		"color=\"#57606a\", height=0.35];\n"
		"  edge [fontname=Helvetica, fontsize=10, color=\"#57606a\", arrowsize=0.7];\n",
		name);
}

void
qd_append_dot_label(QdBuffer *dot, const char *text, size_t length)
{
	const char *end = text + length;
	int column = 0;
	int line = 0;

	qd_append(dot, "label=\"");
	for (size_t i = 1; text < end && line < MAX_LABEL_LINES; i++)
	{
		QdCharacter character = qd_character(text, end);

		qd_tick(i);
		if (*text == '\n')
		{
			qd_append(dot, ++line < MAX_LABEL_LINES ? "\\l" : "\\l...");
			column = 0;
		}
		else if (++column > MAX_LABEL_COLUMNS)
			qd_append(dot, column == MAX_LABEL_COLUMNS + 1 ? "..." : "");
		else if (*text == '"' || *text == '\\' || *text == '&')
			qd_append(dot, *text == '"' ? "\\\"" : *text == '\\' ? "\\\\" : "&amp;");
		else if (character.code < ' ')
			qd_push(dot, ' ');
		else
			qd_append_bytes(dot, text, character.length);
		text += character.length;
	}
	qd_append(dot, line > 0 ? "\\l\"" : "\"");
}

/* Appends the nodes of level 0. */
static void
put_leaves(QdBuffer *dot, const QdGraph *graph)
{
	QdBuffer spelling = {0};

	qd_append(dot, "  { rank=same; level0;\n");
	for (QdRef leaf = 0; leaf < graph->leaf_count; leaf++)
	{
		qd_tick(leaf);
		spelling.count = 0;
		qd_append_leaf(&spelling, graph, leaf, QD_NATIVE);
		qd_append_format(dot, "    n%u [", leaf);
		qd_append_dot_label(dot, spelling.items, spelling.count);
		qd_append_format(dot, ", shape=box, width=0.4, fillcolor=%s];\n",
						 leaf < graph->input_count ? "\"#f0f2f4\"" : "white");
	}
	qd_append(dot, "  }\n");
}

/* Appends the operations, with those of a level side by side. */
static void
put_operations(QdBuffer *dot, const QdGraph *graph, const QdLevels *levels, const QdRef *path)
{
	const QdRef *plan = qd_plan(graph, levels);
	uint32_t count = graph->node_count - graph->leaf_count;

	for (uint32_t i = 0; i < count; i++)
	{
		uint32_t level = levels->of_node[plan[i]];
		const char *name = qd_ops[graph->nodes[plan[i]].op].name;

		qd_tick(i);
		if (i == 0 || levels->of_node[plan[i - 1]] != level)
			qd_append_format(dot, "  { rank=same; level%u;\n", level);
		qd_append_format(dot, "    n%u [", plan[i]);
		qd_append_dot_label(dot, name, strlen(name));
		qd_append_format(dot, ", width=0.4%s];\n",
						 path[level - 1] == plan[i] ? ", fillcolor=\"#ffe3d0\", " CRITICAL : "");
		if (i + 1 == count || levels->of_node[plan[i + 1]] != level)
			qd_append(dot, "  }\n");
	}
}

/* Whether the edges into such an operation need numbers. */
static bool
order_matters(QdOp op)
{
	return qd_ops[op].arity > 1 && qd_ops[op].chain != op && op != QD_EQUAL && op != QD_NOT_EQUAL;
}

/* Appends an edge from each operand to its user. */
static void
put_operands(QdBuffer *dot, const QdGraph *graph, const QdLevels *levels, const QdRef *path)
{
	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		const QdNode *node = &graph->nodes[ref];
		uint32_t level = levels->of_node[ref];

		qd_tick(ref);
		for (int i = 0; i < qd_arity(node); i++)
		{
			bool is_critical = path[level - 1] == ref &&
							   (level == 1 ? i == 0 : path[level - 2] == node->operand[i]);

			qd_append_format(dot, "  n%u -> n%u", node->operand[i], ref);
			if (order_matters(node->op))
				qd_append_format(dot, " [headlabel=%d, labeldistance=1.7]", i + 1);
			qd_append(dot, is_critical ? " [" CRITICAL "];\n" : ";\n");
		}
	}
}

/* Appends a box for each line, with edges from its value and its guard. */
static void
put_lines(QdBuffer *dot, const QdGraph *graph)
{
	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		const QdLine *line = &graph->lines[i];
		const char *name = qd_format_name(&graph->outputs[line->output]);

		qd_tick(i);
		qd_append_format(dot, "  { rank=sink; line%u [", i);
		qd_append_dot_label(dot, name, strlen(name));
		qd_append(dot,
				  ", shape=box, width=0.4, style=\"filled,rounded\", fillcolor=\"#dcf5e4\"]; }\n");
		qd_append_format(dot, "  n%u -> line%u;\n", line->value, i);
		if (line->guard != QD_NO_REF)
			qd_append_format(dot, "  n%u -> line%u [style=dashed, arrowhead=odot];\n", line->guard,
							 i);
	}
}

void
qd_write_dot(const QdGraph *graph, QdBuffer *dot)
{
	if (graph->node_count + graph->line_count > QD_MAX_DOT_NODES)
		qd_fail(QD_LIMIT_EXCEEDED,
				qd_format("determinant has more than %d nodes to draw", QD_MAX_DOT_NODES),
				.hint = "Draw it at smaller parameters, or use qdet.plot_profile().");

	QdLevels levels = qd_levels(graph);
	const QdRef *path = qd_critical_path(graph, &levels);

	qd_begin_dot(dot, "determinant");
	qd_append_format(dot, "  label=\"Height %u. Orange: a critical path. Dashed: a guard.\";\n",
					 levels.height);
	for (uint32_t level = 0; level <= levels.height; level++)
	{
		qd_tick(level);
		qd_append_format(dot,
						 "  level%u [label=\"level %u\", shape=plaintext, style=solid, "
						 "fontcolor=\"#57606a\"];\n",
						 level, level);
		if (level > 0)
			qd_append_format(dot, "  level%u -> level%u [style=invis, weight=100];\n", level - 1,
							 level);
	}
	put_leaves(dot, graph);
	put_operations(dot, graph, &levels, path);
	put_operands(dot, graph, &levels, path);
	put_lines(dot, graph);
	qd_append(dot, "}\n");
}
