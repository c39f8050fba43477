/*
 * Hash-consing: each distinct node is made once. One table of all nodes would miss the cache on
 * every lookup, so an operation is looked for through its newest operand, in up to three steps.
 *
 * With the leaves a, b and c as nodes 0, 1 and 2:
 *
 *     a * c    first_user[c] is empty, so the node is new. It becomes node 3 and c's first user.
 *     a * c    first_user[c] is this very node: 3.
 *     b * c    It is not c's first user, so it can only be a later user. But newest_partner[b] says
 *              that no later user has b with an operand as new as c. So it is new: node 4. It is
 *              listed as unindexed, and newest_partner[b] becomes c.
 *     b * c    Now newest_partner[b] rules nothing out. The later users of c's segment are put into
 *              its hash table, and the lookup finds node 4.
 *
 * Most operations end at the first step, and in a matrix product the others end at the second.
 * Leaves have a hash table of their own.
 */
#include "core/graph/builder.h"

#include "core/base/buffer.h"

/* So many consecutive nodes share one hash table of their later users. */
#define SEGMENT 256

static inline bool
same_node(const QdNode *a, QdNode b)
{
	return a->op == b.op && a->operand[0] == b.operand[0] && a->operand[1] == b.operand[1] &&
		   a->operand[2] == b.operand[2];
}

/* Fails if one more node or line would be too many. */
static void
check_limit(size_t count, const char *what)
{
	if (count >= QD_MAX_NODES)
		qd_fail(QD_LIMIT_EXCEEDED, qd_format("determinant has more than %d %s", QD_MAX_NODES, what),
				.hint = "Study the algorithm at a smaller size.");
	qd_tick(count);
}

void
qd_expect_nodes(QdBuilder *builder, size_t count)
{
	qd_reserve(&builder->nodes, count + SEGMENT);
	qd_reserve(&builder->first_user, count + SEGMENT);
	qd_reserve(&builder->newest_partner, count + SEGMENT);
}

/* Makes room for a segment of nodes, none of which has a user yet. */
static void
begin_segment(QdBuilder *builder)
{
	check_limit(builder->nodes.count, "nodes");
	qd_expect_nodes(builder, builder->nodes.count);
	memset(builder->newest_partner.items + builder->nodes.count, 0, SEGMENT * sizeof(QdRef));
	memset(builder->first_user.items + builder->nodes.count, 0xFF, SEGMENT * sizeof(QdRef));
	qd_push(&builder->later_users, (QdLaterUsers){0});
}

/* Adds a node that is known to be new. */
static inline QdRef
append_node(QdBuilder *builder, QdNode node)
{
	QdRef ref = (QdRef) builder->nodes.count;

	if (ref % SEGMENT == 0)
		begin_segment(builder);
	builder->nodes.items[ref] = node;

	builder->nodes.count++;
	builder->operation_count += node.op >= QD_FIRST_OPERATION;
	return ref;
}

/* Starts a lookup of the node in a hash table. */
static inline QdProbe
probe_for(QdIndex *index, QdNode node)
{
	uint64_t hash = qd_hash_mix(0, (uint64_t) node.operand[0] << 32 | node.operand[1]);

	return qd_probe(index, qd_hash_mix(hash, (uint64_t) node.op << 32 | node.operand[2]));
}

/* Looks the node up in a hash table, and adds it to that and to the graph if it is new. */
static inline QdRef
find_or_append(QdBuilder *builder, QdIndex *index, QdNode node)
{
	QdProbe probe = probe_for(index, node);
	QdRef ref;

	while (qd_probe_next(&probe, &ref))
		if (same_node(&builder->nodes.items[ref], node))
			return ref;

	/* In this order, because a new segment may move the index. */
	qd_probe_insert(&probe, builder->nodes.count);
	return append_node(builder, node);
}

/* Brings a segment's table up to date, and then looks the node up there. */
static QdRef
find_later_user(QdBuilder *builder, QdLaterUsers *users, QdNode node)
{
	while (users->unindexed.count > 0)
	{
		QdRef ref = qd_pop(&users->unindexed);
		QdProbe probe = probe_for(&users->index, builder->nodes.items[ref]);
		QdRef other;

		qd_tick(users->unindexed.count + 1);
		while (qd_probe_next(&probe, &other))
			continue;
		qd_probe_insert(&probe, ref);
	}
	return find_or_append(builder, &users->index, node);
}

/* The one leaf that equals this node. */
static QdRef
intern_leaf(QdBuilder *builder, QdNode node)
{
	return find_or_append(builder, &builder->leaves, node);
}

uint32_t
qd_name_id(QdBuilder *builder, const QdName *name)
{
	uint32_t base = qd_intern_string(&builder->strings, name->base, strlen(name->base));
	QdName key = *name;

	key.base = builder->strings.strings.items[base];
	return qd_intern_key(&builder->names, &key, sizeof(key));
}

QdRef
qd_input(QdBuilder *builder, uint32_t name_id)
{
	return intern_leaf(builder, (QdNode){.op = QD_INPUT, .operand = {name_id}});
}

QdRef
qd_number(QdBuilder *builder, double number)
{
	return intern_leaf(builder, qd_number_node(number));
}

QdRef
qd_truth(QdBuilder *builder, bool truth)
{
	return intern_leaf(builder, (QdNode){.op = truth ? QD_TRUE : QD_FALSE});
}

QdRef
qd_text(QdBuilder *builder, const char *text, size_t length)
{
	QdNode node = {.op = QD_TEXT, .operand = {qd_intern_string(&builder->strings, text, length)}};
	QdRef ref = intern_leaf(builder, node);

	qd_intern_key(&builder->text_holders, &ref, sizeof(ref));
	return ref;
}

QdRef
qd_copy_leaf(QdBuilder *builder, const QdGraph *graph, QdRef leaf)
{
	const QdNode *node = &graph->nodes[leaf];

	if (node->op == QD_INPUT)
		return qd_input(builder, qd_name_id(builder, &graph->inputs[leaf]));
	if (node->op == QD_TEXT)
		return qd_text(builder, graph->texts[node->operand[0]],
					   strlen(graph->texts[node->operand[0]]));
	return intern_leaf(builder, *node);
}

/* The one operation that equals this node, by the three steps above. */
static inline QdRef
intern_operation(QdBuilder *builder, QdNode node)
{
	QdRef newest = QD_MAX(QD_MAX(node.operand[0], node.operand[1]), node.operand[2]);
	QdRef oldest = QD_MIN(node.operand[0], node.operand[1]);
	QdRef first = builder->first_user.items[newest];
	QdLaterUsers *users = &builder->later_users.items[newest / SEGMENT];

	if (first == QD_NO_REF)
		builder->first_user.items[newest] = (QdRef) builder->nodes.count;
	else if (same_node(&builder->nodes.items[first], node))
		return first;
	else if (builder->newest_partner.items[oldest] >= newest)
		return find_later_user(builder, users, node);
	else
	{
		builder->newest_partner.items[oldest] = newest;
		qd_push(&users->unindexed, (QdRef) builder->nodes.count);
	}
	return append_node(builder, node);
}

QdRef
qd_operation(QdBuilder *builder, QdOp op, QdRef a, QdRef b, QdRef c)
{
	QdRef ref = intern_operation(builder, (QdNode){.op = op, .operand = {a, b, c}});

	if (op == QD_SELECT && (qd_may_be_text(builder, b) || qd_may_be_text(builder, c)))
		qd_intern_key(&builder->text_holders, &ref, sizeof(ref));
	return ref;
}

void
qd_end_lookups(QdBuilder *builder)
{
	for (size_t i = 0; i < builder->later_users.count; i++)
	{
		qd_tick(i);
		qd_free(builder->later_users.items[i].index.slots);
		qd_free(builder->later_users.items[i].unindexed.items);
	}
	qd_free(builder->later_users.items);
	qd_free(builder->newest_partner.items);
	qd_free(builder->leaves.slots);
}

bool
qd_may_be_text(QdBuilder *builder, QdRef ref)
{
	if (builder->text_holders.index.count == 0)
		return false;
	return builder->nodes.items[ref].op == QD_TEXT ||
		   (builder->nodes.items[ref].op == QD_SELECT &&
			qd_has_key(&builder->text_holders, &ref, sizeof(ref)));
}

bool
qd_computes_with_text(QdBuilder *builder, QdOp op, const QdRef *operands)
{
	int computed = op == QD_SELECT ? 1 : qd_ops[op].arity;

	for (int i = 0; i < computed; i++)
		if (qd_may_be_text(builder, operands[i]))
			return true;
	return false;
}

void
qd_add_line(QdBuilder *builder, uint32_t name_id, QdRef guard, QdRef value)
{
	check_limit(builder->lines.count, "lines");
	qd_push(&builder->lines, (QdLine){.output = name_id, .guard = guard, .value = value});
}

void
qd_copy_lines(QdBuilder *builder, const QdGraph *graph, const QdRef *refs)
{
	uint32_t *name_ids = QD_NEW(uint32_t, graph->output_count);

	for (uint32_t i = 0; i < graph->output_count; i++)
	{
		qd_tick(i);
		name_ids[i] = qd_name_id(builder, &graph->outputs[i]);
	}
	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		const QdLine *line = &graph->lines[i];

		qd_add_line(builder, name_ids[line->output],
					line->guard == QD_NO_REF ? QD_NO_REF : refs[line->guard], refs[line->value]);
	}
	qd_free(name_ids);
}
