#include "program/diagram.h"

#include "program/flowchart/flowchart.h"
#include "text/dot.h"

static const char *const block_styles[] = {
	[QD_BLOCK_START] = "shape=box, style=\"filled,rounded\", fillcolor=\"#f0f2f4\"",
	[QD_BLOCK_END] = "shape=box, style=\"filled,rounded\", fillcolor=\"#f0f2f4\"",
	[QD_BLOCK_PROCESS] = "shape=box",
	[QD_BLOCK_DECISION] = "shape=diamond, margin=0.03, fillcolor=\"#fff3cd\"",
	[QD_BLOCK_INPUT] = "shape=parallelogram, margin=0.03, fillcolor=\"#f0f2f4\"",
	[QD_BLOCK_OUTPUT] = "shape=parallelogram, margin=0.03, fillcolor=\"#dcf5e4\"",
};

static void
put_block(QdBuffer *dot, uint32_t number, QdBlockType type, const char *text, size_t length)
{
	qd_append_format(dot, "  b%u [", number);
	qd_append_dot_label(dot, text, length);
	qd_append_format(dot, ", %s];\n", block_styles[type]);
}

/* A decision's false edge comes first. */
static void
put_edges(QdBuffer *dot, uint32_t from, const uint32_t *to, int count)
{
	for (int i = count; i-- > 0;)
		qd_append_format(dot, "  b%u -> b%u%s;\n", from, to[i],
						 count == 1 ? ""
						 : i == 1   ? " [label=\" yes\"]"
									: " [label=\" no\"]");
}

static void
put_flowchart(QdBuffer *dot, QdFlowchart flowchart)
{
	for (uint32_t i = 0; i < flowchart.block_count; i++)
	{
		const QdBlock *block = &flowchart.blocks[i];

		qd_tick(i);
		put_block(dot, i, block->type, block->content.text, block->content.length);
		if (block->type != QD_BLOCK_END)
			put_edges(dot, i, block->next, block->type == QD_BLOCK_DECISION ? 2 : 1);
	}
}

void
qd_write_diagram(const QdSource *source, QdBuffer *dot)
{
	qd_begin_dot(dot, "program");
	put_flowchart(dot, qd_read_flowchart(source));
	qd_append(dot, "}\n");
}
