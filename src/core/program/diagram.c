#include "core/program/diagram.h"

#include "core/text/dot.h"

static const char *const block_styles[] = {
	[QD_BLOCK_START] = "shape=box, style=\"filled,rounded\", fillcolor=\"#f0f2f4\"",
	[QD_BLOCK_END] = "shape=box, style=\"filled,rounded\", fillcolor=\"#f0f2f4\"",
	[QD_BLOCK_PROCESS] = "shape=box",
	[QD_BLOCK_DECISION] = "shape=diamond, margin=0.03, fillcolor=\"#fff3cd\"",
	[QD_BLOCK_INPUT] = "shape=parallelogram, margin=0.03, fillcolor=\"#f0f2f4\"",
	[QD_BLOCK_OUTPUT] = "shape=parallelogram, margin=0.03, fillcolor=\"#dcf5e4\"",
};

uint32_t
qd_draw_block(QdDiagram *diagram, QdBlockType type, const char *text, size_t length)
{
	qd_append_format(&diagram->dot, "  b%u [", diagram->block_count);
	qd_append_dot_label(&diagram->dot, text, length);
	qd_append_format(&diagram->dot, ", %s];\n", block_styles[type]);
	return diagram->block_count++;
}

void
qd_draw_edge(QdDiagram *diagram, uint32_t from, uint32_t to, const char *label)
{
	qd_append_format(&diagram->dot, "  b%u -> b%u", from, to);
	if (label)
	{
		qd_append(&diagram->dot, " [");
		qd_append_dot_label(&diagram->dot, qd_format(" %s", label), strlen(label) + 1);
		qd_push(&diagram->dot, ']');
	}
	qd_append(&diagram->dot, ";\n");
}

static void
draw_flowchart(QdDiagram *diagram, QdFlowchart flowchart)
{
	for (uint32_t i = 0; i < flowchart.block_count; i++)
	{
		const QdBlock *block = &flowchart.blocks[i];

		qd_tick(i);
		qd_draw_block(diagram, block->type, block->content.text, block->content.length);
		if (block->type == QD_BLOCK_DECISION)
		{
			qd_draw_edge(diagram, i, block->next[1], "yes");
			qd_draw_edge(diagram, i, block->next[0], "no");
		}
		else if (block->type != QD_BLOCK_END)
			qd_draw_edge(diagram, i, block->next[0], NULL);
	}
}

QdBuffer
qd_diagram(const QdSource *source, const char *entry)
{
	QdDiagram diagram = {0};

	qd_begin_dot(&diagram.dot, "program");
	if (qd_language_of(source) == QD_C)
		qd_draw_c(&diagram, source, entry);
	else
		draw_flowchart(&diagram, qd_read_flowchart(source));
	qd_append(&diagram.dot, "}\n");
	return diagram.dot;
}
