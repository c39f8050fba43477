/* Reads and validates the stored form. */
#include "core/base/unicode.h"
#include "core/graph/builder.h"
#include "core/graph/stored.h"

typedef struct Reader
{
	const char *start;
	const char *next;
	const char *end;
} Reader;

/* Every fault has the same message, and says what is wrong in the detail. */
static _Noreturn void
fail(const char *detail)
{
	qd_fail(QD_MALFORMED_BINARY, "invalid binary determinant", detail,
			"Send the bytes as binary COPY gave them, or use the text form.");
}

static _Noreturn void
fail_at(ptrdiff_t offset, const char *complaint)
{
	fail(qd_format("%s at byte %td.", complaint, offset));
}

/* Fails at the reader's position unless the condition holds. */
static inline void
require(const Reader *reader, bool holds, const char *complaint)
{
	if (!holds)
		fail_at(reader->next - reader->start, complaint);
}

/* Consumes so many bytes, and returns the first. Every read goes through here. */
static inline const char *
take(Reader *reader, size_t size)
{
	require(reader, size <= (size_t) (reader->end - reader->next), "The value ends too soon");
	reader->next += size;
	return reader->next - size;
}

/* Reads a little-endian number of up to four bytes. */
static inline uint32_t
get_fixed(Reader *reader, size_t size)
{
	const unsigned char *bytes = (const unsigned char *) take(reader, size);
	uint32_t value = 0;

	while (size-- > 0)
		value = value << 8 | bytes[size];
	return value;
}

/* Reads a little-endian double. */
static double
get_double(Reader *reader)
{
	uint64_t bits = get_fixed(reader, 4);
	double number;

	bits |= (uint64_t) get_fixed(reader, 4) << 32;
	memcpy(&number, &bits, sizeof(number));
	return number;
}

/* Reads unsigned LEB128 that fits 32 bits. */
static QD_INLINE uint32_t
get_varint(Reader *reader)
{
	uint32_t value = 0;

#pragma GCC unroll 4
	for (int shift = 0; shift < 28; shift += 7)
	{
		uint32_t byte = get_fixed(reader, 1);

		value |= (byte & 0x7F) << shift;
		if (byte < 0x80)
			return value;
	}

	uint32_t last = get_fixed(reader, 1);

	require(reader, last < 0x10, "A number is too large");
	return value | last << 28;
}

/* Reads a number that must be less than the limit. */
static uint32_t
get_below(Reader *reader, uint32_t limit)
{
	uint32_t value = get_varint(reader);

	require(reader, value < limit, "A number is out of range");
	return value;
}

/* Reads a length and so many bytes of UTF-8, and returns a copy. */
static const char *
get_string(Reader *reader)
{
	size_t length = get_varint(reader);
	const char *string = take(reader, length);

	require(reader, qd_is_utf8(string, length), "A string is not UTF-8");
	return length > 0 ? qd_copy_string(string, length) : "";
}

/* Checks the signature and the version, and reads the measures. */
static QdMeasures
get_header(Reader *reader)
{
	QdMeasures measures;

	require(reader, memcmp(take(reader, 2), "QD", 2) == 0, "The signature is wrong");
	uint32_t version = get_fixed(reader, 2);

	if (version < 1 || version > QD_LATEST_FORMAT)
		qd_fail(QD_MALFORMED_BINARY, qd_format("unknown determinant format version %u", version),
				qd_format("This release reads versions 1 to %d.", QD_LATEST_FORMAT),
				"Update the extension, or move the value as text.");
	measures.terms = get_fixed(reader, 4);
	measures.pairs = get_fixed(reader, 4);
	measures.height = get_fixed(reader, 4);
	measures.width = get_fixed(reader, 4);
	measures.work = get_fixed(reader, 4);
	measures.expanded_width = get_double(reader);
	return measures;
}

/* Reads and checks names. An empty base repeats the one before. */
static QdName *
get_names(Reader *reader, uint32_t count)
{
	QdName *names = QD_ZEROED(QdName, count);
	int index_marks = 0;

	for (uint32_t i = 0; i < count; i++)
	{
		const char *base = get_string(reader);

		qd_tick(i);
		if (*base == '\0' && i > 0)
			base = names[i - 1].base;
		else
		{
			require(reader, qd_is_valid_base(base, strlen(base)), "A name is not valid");
			index_marks = qd_count_index_marks(base);
		}
		names[i].base = base;

		uint32_t rank = get_below(reader, QD_MAX_RANK + 1);

		require(reader, rank >= (uint32_t) index_marks, "A name lacks an index");
		for (uint32_t k = 0; k < rank; k++)
		{
			names[i].index[k] = get_varint(reader);
			require(reader, names[i].index[k] - 1 < QD_MAX_INDEX, "An index is out of range");
		}
	}
	return names;
}

/* Reads the inputs and the constants into the first nodes. */
static void
get_leaves(Reader *reader, QdGraph *graph)
{
	graph->inputs = get_names(reader, graph->input_count);
	graph->texts = QD_NEW(const char *, graph->leaf_count - graph->input_count);

	for (QdRef ref = 0; ref < graph->input_count; ref++)
		graph->nodes[ref] = (QdNode){.op = QD_INPUT, .operand = {ref}};
	for (QdRef ref = graph->input_count; ref < graph->leaf_count; ref++)
	{
		QdNode node = {.op = get_fixed(reader, 1)};

		qd_tick(ref);
		require(reader, node.op > QD_INPUT && node.op < QD_FIRST_OPERATION, "A leaf is unknown");
		if (node.op == QD_NUMBER)
			node = qd_number_node(get_double(reader));
		else if (node.op == QD_TEXT)
		{
			node.operand[0] = graph->text_count++;
			graph->texts[node.operand[0]] = get_string(reader);
		}
		graph->nodes[ref] = node;
	}
}

/* Reads an operand of this node: an odd code is a position, and an even one a distance back. */
static QD_INLINE QdRef
get_operand(Reader *reader, QdRef user)
{
	uint32_t code = get_varint(reader);
	QdRef operand = code & 1 ? code >> 1 : user - (code >> 1);

	require(reader, operand < user, "An operand does not precede its operation");
	return operand;
}

/* Reads the operations with a copy of the reader, which the compiler can keep in registers. */
static void
get_operations(Reader *shared_reader, QdGraph *graph)
{
	Reader reader = *shared_reader;
	QdNode *nodes = graph->nodes;

	for (QdRef ref = graph->leaf_count, end = graph->node_count; ref < end; ref++)
	{
		QdOp op = get_fixed(&reader, 1);

		qd_tick(ref);
		require(&reader, op >= QD_FIRST_OPERATION && op < QD_OP_COUNT, "An operation is unknown");

		QdRef a = get_operand(&reader, ref);
		QdRef b = qd_ops[op].arity > 1 ? get_operand(&reader, ref) : 0;
		QdRef c = qd_ops[op].arity > 2 ? get_operand(&reader, ref) : 0;

		nodes[ref] = (QdNode){.op = op, .operand = {a, b, c}};
	}
	*shared_reader = reader;
}

/* Reads the outputs' names, and the lines. */
static void
get_lines(Reader *reader, QdGraph *graph)
{
	graph->outputs = get_names(reader, graph->output_count);
	graph->lines = QD_NEW(QdLine, graph->line_count);

	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		qd_tick(i);
		graph->lines[i].output = get_below(reader, graph->output_count);
		graph->lines[i].guard = get_below(reader, graph->node_count + 1) - 1;
		graph->lines[i].value = get_below(reader, graph->node_count);
	}
}

QdMeasures
qd_unpack_header(const char *bytes, size_t length)
{
	return get_header(&(Reader){.start = bytes, .next = bytes, .end = bytes + length});
}

/* Reads the header and the counts, and returns a graph that has those and nothing else. */
static QdGraph
get_counts(Reader *reader)
{
	QdMeasures measures = get_header(reader);
	uint64_t inputs = get_varint(reader);
	uint64_t leaves = inputs + get_varint(reader);
	uint64_t nodes = leaves + measures.work;

	/* Each item takes a byte at least, so a short value cannot ask for much memory. */
	require(reader,
			nodes <= QD_MAX_NODES && measures.pairs <= QD_MAX_NODES &&
				measures.terms <= measures.pairs &&
				nodes + measures.pairs <= (size_t) (reader->end - reader->start),
			"The counts exceed the size of the value");

	return (QdGraph){.node_count = (uint32_t) nodes,
					 .leaf_count = (uint32_t) leaves,
					 .input_count = (uint32_t) inputs,
					 .output_count = measures.terms,
					 .line_count = measures.pairs};
}

QdGraph
qd_unpack_inputs(const char *bytes, size_t length)
{
	Reader reader = {.start = bytes, .next = bytes, .end = bytes + length};
	uint32_t count = get_counts(&reader).input_count;

	return (QdGraph){.input_count = count, .inputs = get_names(&reader, count)};
}

QdGraph
qd_unpack(const char *bytes, size_t length)
{
	Reader reader = {.start = bytes, .next = bytes, .end = bytes + length};
	QdGraph graph = get_counts(&reader);

	graph.nodes = QD_NEW(QdNode, graph.node_count);
	get_leaves(&reader, &graph);
	get_operations(&reader, &graph);
	get_lines(&reader, &graph);
	require(&reader, reader.next == reader.end, "Bytes follow the last line");
	return graph;
}

/* Passes the graph through a builder, like one that came as text. */
static QdGraph
rebuild(const QdGraph *graph)
{
	QdBuilder builder = {0};
	QdRef *refs = QD_NEW(QdRef, graph->node_count);

	qd_expect_nodes(&builder, graph->node_count);

	for (QdRef ref = 0; ref < graph->node_count; ref++)
	{
		const QdNode *node = &graph->nodes[ref];
		QdRef operands[3] = {0};

		qd_tick(ref);
		for (int i = 0; i < qd_arity(node); i++)
			operands[i] = refs[node->operand[i]];
		if (qd_computes_with_text(&builder, node->op, operands))
			fail("A text is the operand of a computation.");
		refs[ref] = ref < graph->leaf_count
						? qd_copy_leaf(&builder, graph, ref)
						: qd_operation(&builder, node->op, operands[0], operands[1], operands[2]);
	}
	qd_copy_lines(&builder, graph, refs);
	qd_free(refs);

	for (size_t i = 0; i < builder.lines.count; i++)
		if (builder.lines.items[i].guard != QD_NO_REF &&
			qd_may_be_text(&builder, builder.lines.items[i].guard))
			fail("A text is the guard of a line.");
	return qd_finish(&builder, NULL);
}

QdGraph
qd_unpack_untrusted(const char *bytes, size_t length)
{
	QdGraph claimed = qd_unpack(bytes, length);
	QdGraph graph = rebuild(&claimed);
	QdBuffer again = {0};

	qd_free(claimed.nodes);
	qd_pack(&graph, &again);
	if (again.count != length || memcmp(again.items, bytes, length) != 0)
		fail("Its version or measures are wrong, or its nodes are repeated, unused or out of "
			 "order.");
	qd_free(again.items);
	return graph;
}
