/*
 * From a builder's nodes, in the order they were asked for, to the canonical graph of graph.h.
 *
 * Nodes that no line needs are dropped, the leaves are sorted, and the operations are numbered as a
 * depth-first walk of the lines finishes them. So y = b * 2 + sqrt(a) becomes
 *
 *     0: a    1: b    2: the number 2    3: b * 2    4: sqrt(a)    5: their sum
 *
 * in whichever order its parts were made.
 */
#include "core/base/sort.h"
#include "core/graph/builder.h"

/* Marks a node that some line needs and that has no place in the graph yet. */
#define NEEDED (QD_NO_REF - 1)

#define LOOK_AHEAD 1024

typedef QD_VECTOR(QdRef) RefVector;

typedef struct Renumbering
{
	const QdBuilder *builder;
	QdGraph graph;
	QdRef *new_ref;
	RefVector stack;
} Renumbering;

/* Marks what the lines need, lists the leaves among it, and returns how much there is. */
static uint32_t
mark_needed(Renumbering *renumbering, RefVector *leaves)
{
	const QdBuilder *builder = renumbering->builder;
	uint32_t count = 0;

	for (size_t i = 0; i < builder->lines.count; i++)
	{
		const QdLine *line = &builder->lines.items[i];

		qd_tick(i);
		renumbering->new_ref[line->value] = NEEDED;
		if (line->guard != QD_NO_REF)
			renumbering->new_ref[line->guard] = NEEDED;
	}
	for (QdRef ref = (QdRef) builder->nodes.count; ref-- > 0;)
	{
		const QdNode *node = &builder->nodes.items[ref];

		qd_tick(ref);
		if (renumbering->new_ref[ref] != NEEDED)
			continue;
		count++;
		if (qd_arity(node) == 0)
			qd_push(leaves, ref);
		for (int i = 0; i < qd_arity(node); i++)
			renumbering->new_ref[node->operand[i]] = NEEDED;
	}

	/* Programs tend to read their inputs in order, which the sort is quick to see. */
	for (size_t i = 0; i < leaves->count / 2; i++)
	{
		QdRef first = leaves->items[i];

		leaves->items[i] = leaves->items[leaves->count - 1 - i];
		leaves->items[leaves->count - 1 - i] = first;
	}
	return count;
}

/* The canonical order: by kind, and then by name, text or bits. */
static int
compare_leaves(uint32_t a, uint32_t b, const void *context)
{
	const QdBuilder *builder = context;
	const QdNode *left = &builder->nodes.items[a];
	const QdNode *right = &builder->nodes.items[b];

	if (left->op != right->op)
		return QD_COMPARE(left->op, right->op);
	if (left->op == QD_INPUT)
		return qd_compare_names(qd_builder_name(builder, left->operand[0]),
								qd_builder_name(builder, right->operand[0]));
	if (left->op == QD_TEXT)
		return strcmp(builder->strings.strings.items[left->operand[0]],
					  builder->strings.strings.items[right->operand[0]]);
	return QD_COMPARE(qd_double_bits(qd_node_number(left)), qd_double_bits(qd_node_number(right)));
}

/* Arrays are read in turns, but each mostly in order. Apart, they leave the sort little to do. */
static void
group_by_array(const QdBuilder *builder, RefVector *leaves)
{
	enum
	{
		GROUPS = 61
	};
	size_t starts[GROUPS + 1] = {0};
	uint8_t *groups = QD_NEW(uint8_t, leaves->count);
	QdRef *grouped = QD_NEW(QdRef, leaves->count);

	for (size_t i = 0; i < leaves->count; qd_tick(++i))
	{
		const QdNode *node = &builder->nodes.items[leaves->items[i]];
		const char *base =
			node->op == QD_INPUT ? qd_builder_name(builder, node->operand[0])->base : NULL;

		groups[i] = (uintptr_t) base % GROUPS;
		starts[groups[i] + 1]++;
	}
	for (int group = 0; group < GROUPS; group++)
		starts[group + 1] += starts[group];
	for (size_t i = 0; i < leaves->count; qd_tick(++i))
		grouped[starts[groups[i]]++] = leaves->items[i];
	qd_free(groups);
	qd_free(leaves->items);
	*leaves = (RefVector){.items = grouped, .count = leaves->count, .capacity = leaves->count};
}

/* Sorts the leaves into the graph, and makes its lists of inputs and texts. */
static void
place_leaves(Renumbering *renumbering, RefVector *leaves)
{
	const QdBuilder *builder = renumbering->builder;
	QdGraph *graph = &renumbering->graph;

	group_by_array(builder, leaves);
	qd_sort(leaves->items, leaves->count, compare_leaves, builder);
	graph->inputs = QD_NEW(QdName, leaves->count);
	graph->texts = QD_NEW(const char *, builder->strings.strings.count);

	for (size_t i = 0; i < leaves->count; i++)
	{
		QdNode node = builder->nodes.items[leaves->items[i]];

		qd_tick(i);
		if (node.op == QD_INPUT)
		{
			graph->inputs[graph->input_count] = *qd_builder_name(builder, node.operand[0]);
			node.operand[0] = graph->input_count++;
		}
		else if (node.op == QD_TEXT)
		{
			graph->texts[graph->text_count] = builder->strings.strings.items[node.operand[0]];
			node.operand[0] = graph->text_count++;
		}
		renumbering->new_ref[leaves->items[i]] = graph->node_count;
		graph->nodes[graph->node_count++] = node;
	}
	graph->leaf_count = graph->node_count;
}

/* Stacks an operation until an operand of it has been placed. */
static inline void
push_waiting(RefVector *stack, size_t depth, QdRef ref)
{
	qd_reserve(stack, depth + 1);
	stack->items[depth] = ref;
	qd_tick(depth + 1);
}

/* Places the operations under root, each after its operands, and returns the root's new place. */
static QdRef
place_operations(Renumbering *renumbering, QdRef root)
{
	const QdNode *nodes = renumbering->builder->nodes.items;
	QdNode *placed = renumbering->graph.nodes;
	QdRef *new_ref = renumbering->new_ref;
	QdRef count = renumbering->graph.node_count;
	QdRef newest = (QdRef) renumbering->builder->nodes.count - 1;
	size_t depth = 0;

	if (root == QD_NO_REF)
		return QD_NO_REF;

	for (QdRef ref = root; new_ref[root] == NEEDED;)
	{
		for (; new_ref[nodes[ref].operand[0]] == NEEDED; ref = nodes[ref].operand[0])
			push_waiting(&renumbering->stack, depth++, ref);

		const QdNode *node = &nodes[ref];
		int arity = qd_arity(node);
		QdRef a = new_ref[node->operand[0]];
		QdRef b = arity > 1 ? new_ref[node->operand[1]] : 0;
		QdRef c = arity > 2 ? new_ref[node->operand[2]] : 0;

		if (b == NEEDED || c == NEEDED)
		{
			push_waiting(&renumbering->stack, depth++, ref);
			ref = node->operand[b == NEEDED ? 1 : 2];
			continue;
		}

		/* Lines tend to need nodes in the order they were made, but reach them from the far end. */
		__builtin_prefetch(nodes + QD_MIN(ref + LOOK_AHEAD, newest));
		qd_tick(count);
		placed[count] = (QdNode){.op = node->op, .operand = {a, b, c}};
		new_ref[ref] = count++;
		if (depth > 0)
			ref = renumbering->stack.items[--depth];
	}
	renumbering->graph.node_count = count;
	return new_ref[root];
}

/* Numbers the outputs by their first lines, and places what each line needs. */
static void
place_lines(Renumbering *renumbering)
{
	const QdBuilder *builder = renumbering->builder;
	QdGraph *graph = &renumbering->graph;
	uint32_t *output_plus_one = QD_ZEROED(uint32_t, builder->names.index.count);

	graph->lines = builder->lines.items;
	graph->line_count = (uint32_t) builder->lines.count;
	graph->outputs = QD_NEW(QdName, QD_MIN(builder->names.index.count, graph->line_count));

	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		QdLine *line = &graph->lines[i];

		qd_tick(i);
		if (output_plus_one[line->output] == 0)
		{
			graph->outputs[graph->output_count++] = *qd_builder_name(builder, line->output);
			output_plus_one[line->output] = graph->output_count;
		}
		line->output = output_plus_one[line->output] - 1;
		line->guard = place_operations(renumbering, line->guard);
		line->value = place_operations(renumbering, line->value);
	}
	qd_free(output_plus_one);
}

QdGraph
qd_finish(QdBuilder *builder, QdRef **renumbered)
{
	Renumbering renumbering = {.builder = builder};
	RefVector leaves = {0};

	/* The copy needs the room. */
	qd_end_lookups(builder);
	renumbering.new_ref = builder->first_user.items ? builder->first_user.items : QD_NEW(QdRef, 0);
	qd_fill(renumbering.new_ref, 0xFF, builder->nodes.count * sizeof(QdRef));

	renumbering.graph.nodes = QD_NEW(QdNode, mark_needed(&renumbering, &leaves));
	place_leaves(&renumbering, &leaves);
	place_lines(&renumbering);

	qd_free(leaves.items);
	qd_free(renumbering.stack.items);
	qd_free(builder->nodes.items);
	if (renumbered)
		*renumbered = renumbering.new_ref;
	else
		qd_free(renumbering.new_ref);
	*builder = (QdBuilder){0};
	return renumbering.graph;
}

void
qd_follow(QdFollowed *followed, const QdRef *become)
{
	for (size_t i = 0; followed && i < followed->count; i++)
	{
		qd_tick(i);
		if (followed->items[i] != QD_NO_REF)
			followed->items[i] = become[followed->items[i]];
	}
}

QdGraph
qd_finish_following(QdBuilder *builder, QdFollowed *followed)
{
	QdRef *renumbered = NULL;
	QdGraph graph = qd_finish(builder, followed ? &renumbered : NULL);

	qd_follow(followed, renumbered);
	return graph;
}
