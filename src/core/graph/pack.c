/* Writes the stored form. */
#include "core/graph/stored.h"

#define VERSION_OFFSET 2
#define MAX_VARINT_SIZE 5
#define OPERATIONS_AT_ONCE 256

/* Appends a little-endian number of so many bytes. */
static void
put_fixed(QdBuffer *bytes, uint64_t value, int size)
{
	for (int i = 0; i < size; i++)
		qd_push(bytes, (char) (value >> (8 * i)));
}

/* Writes unsigned LEB128 into room that is there already, and returns its end. */
static inline char *
write_varint(char *next, uint32_t value)
{
	for (; value >= 0x80; value >>= 7)
		*next++ = (char) (value | 0x80);
	*next++ = (char) value;
	return next;
}

/* Appends unsigned LEB128. */
static void
put_varint(QdBuffer *bytes, uint32_t value)
{
	qd_reserve(bytes, bytes->count + MAX_VARINT_SIZE);
	bytes->count = (size_t) (write_varint(bytes->items + bytes->count, value) - bytes->items);
}

/* Appends the length, and then the bytes. */
static void
put_string(QdBuffer *bytes, const char *string)
{
	put_varint(bytes, (uint32_t) strlen(string));
	qd_append(bytes, string);
}

/* Appends the QD_HEADER_SIZE bytes from which the measures can be read alone. */
static void
put_header(QdBuffer *bytes, const QdMeasures *measures)
{
	qd_append(bytes, "QD");
	put_fixed(bytes, 1, 2); /* the version, until qd_pack knows better */
	put_fixed(bytes, measures->terms, 4);
	put_fixed(bytes, measures->pairs, 4);
	put_fixed(bytes, measures->height, 4);
	put_fixed(bytes, measures->width, 4);
	put_fixed(bytes, measures->work, 4);
	put_fixed(bytes, qd_double_bits(measures->expanded_width), 8);
}

/* Appends names, with a repeated base left empty. Returns whether they need format 2. */
static bool
put_names(QdBuffer *bytes, const QdName *names, uint32_t count)
{
	bool any_field = false;

	for (uint32_t i = 0; i < count; i++)
	{
		bool repeats = i > 0 && strcmp(names[i].base, names[i - 1].base) == 0;
		int rank = qd_rank(&names[i]);

		qd_tick(i);
		any_field |= !repeats && qd_has_fields(names[i].base);
		put_string(bytes, repeats ? "" : names[i].base);
		put_varint(bytes, (uint32_t) rank);
		for (int k = 0; k < rank; k++)
			put_varint(bytes, names[i].index[k]);
	}
	return any_field;
}

/* Appends the leaves that are not inputs. */
static void
put_constants(QdBuffer *bytes, const QdGraph *graph)
{
	for (QdRef ref = graph->input_count; ref < graph->leaf_count; ref++)
	{
		const QdNode *node = &graph->nodes[ref];

		qd_tick(ref);
		qd_push(bytes, (char) node->op);
		if (node->op == QD_NUMBER)
			put_fixed(bytes, qd_double_bits(qd_node_number(node)), 8);
		else if (node->op == QD_TEXT)
			put_string(bytes, graph->texts[node->operand[0]]);
	}
}

/* An operand is mostly a leaf or a near neighbour, and either makes a short number. */
static inline char *
write_operand(char *next, QdRef operand, QdRef user, uint32_t leaf_count)
{
	return write_varint(next, operand < leaf_count ? operand << 1 | 1 : (user - operand) << 1);
}

/* Appends the operations. Returns whether they need format 2. */
static bool
put_operations(QdBuffer *bytes, const QdGraph *graph)
{
	const QdNode *nodes = graph->nodes;
	const uint32_t leaf_count = graph->leaf_count;
	uint32_t highest_op = 0;

	for (QdRef ref = leaf_count; ref < graph->node_count; qd_poll())
	{
		QdRef end = QD_MIN(graph->node_count, ref + OPERATIONS_AT_ONCE);

		qd_reserve(bytes, bytes->count + (size_t) OPERATIONS_AT_ONCE * (1 + 3 * MAX_VARINT_SIZE));
		char *next = bytes->items + bytes->count;

		for (; ref < end; ref++)
		{
			QdNode node = nodes[ref];
			int arity = qd_arity(&node);

			highest_op = QD_MAX(highest_op, node.op);
			*next++ = (char) node.op;
			next = write_operand(next, node.operand[0], ref, leaf_count);
			if (arity > 1)
				next = write_operand(next, node.operand[1], ref, leaf_count);
			if (arity > 2)
				next = write_operand(next, node.operand[2], ref, leaf_count);
		}
		bytes->count = (size_t) (next - bytes->items);
	}
	return highest_op >= QD_FIRST_FORMAT2_OPERATION;
}

void
qd_pack(const QdGraph *graph, QdBuffer *bytes)
{
	QdMeasures measures = qd_measure(graph);
	size_t start = bytes->count;
	bool needs_format2 = false;

	put_header(bytes, &measures);
	put_varint(bytes, graph->input_count);
	put_varint(bytes, graph->leaf_count - graph->input_count);
	needs_format2 |= put_names(bytes, graph->inputs, graph->input_count);
	put_constants(bytes, graph);
	needs_format2 |= put_operations(bytes, graph);
	needs_format2 |= put_names(bytes, graph->outputs, graph->output_count);
	if (needs_format2)
		bytes->items[start + VERSION_OFFSET] = 2;

	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		const QdLine *line = &graph->lines[i];

		qd_tick(i);
		put_varint(bytes, line->output);
		put_varint(bytes, line->guard == QD_NO_REF ? 0 : line->guard + 1);
		put_varint(bytes, line->value);
	}
}
