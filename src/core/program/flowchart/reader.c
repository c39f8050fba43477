/* From JSON to blocks that are known to be well connected. */
#include <stdlib.h>
#include <strings.h>

#include "core/base/unicode.h"
#include "core/program/flowchart/flowchart.h"
#include "core/program/flowchart/json.h"

#define FLOWCHART_HINT                                                                             \
	"A flowchart is {\"Vertices\": [{\"Id\", \"Type\", \"Content\"}, ...], "                       \
	"\"Edges\": [{\"From\", \"To\", \"Type\"}, ...]}."
#define EDGES_HINT                                                                                 \
	"A decision has one edge of type 0 (false) and one of type 1 (true). An end block has none, "  \
	"and any other block has one of type 2."

#define fail(hint, ...) qd_fail(QD_MALFORMED_TEXT, qd_format(__VA_ARGS__), NULL, hint)

enum
{
	EDGE_FALSE,
	EDGE_TRUE,
	EDGE_PLAIN
};

static const char *const block_types[] = {"start", "end", "process", "decision", "input", "output"};
static const char *const edge_types[] = {"false", "true", "normal"};

typedef struct Reader
{
	QdStringSet ids; /* block i has id i */
	QD_VECTOR(QdBlock) blocks;
} Reader;

/* 7, 7.0 and "7" all give "7". NULL if the member is neither a number nor a string. */
static const char *
member_as_text(json_t *object, const char *key)
{
	json_t *value = qd_json_member(object, key);

	if (json_is_integer(value))
		return qd_format("%lld", (long long) json_integer_value(value));
	if (json_is_real(value))
		return qd_format_number(json_real_value(value));
	if (!json_is_string(value))
		return NULL;

	const char *text = json_string_value(value);
	const char *end = text + json_string_length(value);

	text = qd_skip_blanks(text, end);
	while (end > text && end[-1] == ' ')
		end--;
	return qd_copy_string(text, (size_t) (end - text));
}

/* A type is given by its number or by its name. Returns -1 for anything else. */
static int
read_type(json_t *object, const char *const *names, int count)
{
	const char *text = member_as_text(object, "Type");

	for (int i = 0; text && i < count; i++)
		if ((text[0] == '0' + i && text[1] == '\0') || strcasecmp(text, names[i]) == 0)
			return i;
	return -1;
}

static json_t *
member_as_array(json_t *root, const char *key)
{
	json_t *array = qd_json_member(root, key);

	if (!json_is_array(array))
		fail(FLOWCHART_HINT, "flowchart has no array \"%s\"", key);
	return array;
}

static void
read_block(Reader *reader, json_t *vertex)
{
	const char *id = member_as_text(vertex, "Id");
	int type = read_type(vertex, block_types, QD_LENGTH(block_types));
	const char *content = member_as_text(vertex, "Content");

	if (!id)
		fail(FLOWCHART_HINT, "vertex number %zu has no \"Id\"", reader->blocks.count + 1);

	const char *shown = qd_excerpt(id, strlen(id));

	if (qd_intern_string(&reader->ids, id, strlen(id)) < reader->blocks.count)
		fail("Give each block an Id of its own.", "block %s is defined twice", shown);
	if (type < 0)
		fail("The types are 0 start, 1 end, 2 process, 3 decision, 4 input and 5 output.",
			 "block %s has no valid \"Type\"", shown);
	if (!content && type > QD_BLOCK_END)
		fail(FLOWCHART_HINT, "block %s has no \"Content\"", shown);
	content = content ? content : "";
	qd_push(&reader->blocks,
			(QdBlock){.type = type,
					  .content = {.text = content, .length = strlen(content), .block = shown},
					  .next = {QD_NOWHERE, QD_NOWHERE}});
}

static uint32_t
read_edge_end(Reader *reader, json_t *edge, const char *key, size_t number)
{
	const char *id = member_as_text(edge, key);

	if (!id)
		fail(FLOWCHART_HINT, "edge number %zu has no \"%s\"", number, key);

	uint32_t block = qd_intern_string(&reader->ids, id, strlen(id));

	if (block == reader->blocks.count)
		fail("\"From\" and \"To\" each give the \"Id\" of a vertex.",
			 "edge number %zu names block %s, which does not exist", number,
			 qd_excerpt(id, strlen(id)));
	return block;
}

static void
read_edge(Reader *reader, json_t *edge, size_t number)
{
	QdBlock *from = &reader->blocks.items[read_edge_end(reader, edge, "From", number)];
	uint32_t to = read_edge_end(reader, edge, "To", number);
	bool decides = from->type == QD_BLOCK_DECISION;
	const char *id = from->content.block;
	int type = qd_json_member(edge, "Type") ? read_type(edge, edge_types, QD_LENGTH(edge_types))
											: EDGE_PLAIN;

	if (from->type == QD_BLOCK_END)
		fail(EDGES_HINT, "block %s is an end block but has an outgoing edge", id);
	if (type < 0 || decides == (type == EDGE_PLAIN))
		fail(EDGES_HINT, "block %s has an outgoing edge of the wrong \"Type\"", id);
	if (from->next[type == EDGE_TRUE] != QD_NOWHERE)
		fail(EDGES_HINT, "block %s has two %s edges", id, decides ? edge_types[type] : "outgoing");
	from->next[type == EDGE_TRUE] = to;
}

static uint32_t
check_blocks_and_find_start(const Reader *reader)
{
	uint32_t start = QD_NOWHERE;

	for (uint32_t i = 0; i < reader->blocks.count; i++)
	{
		const QdBlock *block = &reader->blocks.items[i];
		const char *id = block->content.block;

		for (int edge = 0; edge < 2 && block->type == QD_BLOCK_DECISION; edge++)
			if (block->next[edge] == QD_NOWHERE)
				fail(EDGES_HINT, "block %s has no %s edge", id, edge_types[edge]);
		if (block->type != QD_BLOCK_END && block->next[0] == QD_NOWHERE)
			fail(EDGES_HINT, "block %s has no outgoing edge", id);
		if (block->type == QD_BLOCK_START && start != QD_NOWHERE)
			fail("Keep one block of type 0.", "block %s is a second start block", id);
		if (block->type == QD_BLOCK_START)
			start = i;
	}
	if (start == QD_NOWHERE)
		fail("Add a block of type 0.", "flowchart has no start block");
	return start;
}

/* Depth first, true edge first. Blocks that cannot be reached come last. */
static QdFlowchart
in_flow_order(const Reader *reader, uint32_t start)
{
	QdFlowchart flowchart = {.blocks = QD_NEW(QdBlock, reader->blocks.count)};
	uint32_t *place_plus_one = QD_ZEROED(uint32_t, reader->blocks.count);
	QD_VECTOR(uint32_t) stack = {0};

	for (uint32_t i = (uint32_t) reader->blocks.count; i-- > 0;)
		qd_push(&stack, i);
	qd_push(&stack, start);
	while (stack.count > 0)
	{
		uint32_t i = qd_pop(&stack);

		if (i == QD_NOWHERE || place_plus_one[i] != 0)
			continue;
		flowchart.blocks[flowchart.block_count++] = reader->blocks.items[i];
		place_plus_one[i] = flowchart.block_count;
		qd_push(&stack, reader->blocks.items[i].next[EDGE_FALSE]);
		qd_push(&stack, reader->blocks.items[i].next[EDGE_TRUE]);
	}
	for (uint32_t i = 0; i < flowchart.block_count; i++)
		for (int edge = 0; edge < 2; edge++)
			if (flowchart.blocks[i].next[edge] != QD_NOWHERE)
				flowchart.blocks[i].next[edge] = place_plus_one[flowchart.blocks[i].next[edge]] - 1;
	return flowchart;
}

QdFlowchart
qd_read_flowchart(const QdSource *source)
{
	json_t *root = qd_parse_json(source);
	json_t *vertices = member_as_array(root, "Vertices");
	json_t *edges = member_as_array(root, "Edges");
	Reader reader = {0};

	for (size_t i = 0; i < json_array_size(vertices); i++)
	{
		qd_tick(i);
		read_block(&reader, json_array_get(vertices, i));
	}
	for (size_t i = 0; i < json_array_size(edges); i++)
	{
		qd_tick(i);
		read_edge(&reader, json_array_get(edges, i), i + 1);
	}
	return in_flow_order(&reader, check_blocks_and_find_start(&reader));
}
