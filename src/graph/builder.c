#include "graph/builder.h"

#include "base/buffer.h"

static bool
same_node(const QdNode *a, const QdNode *b)
{
	return memcmp(a, b, sizeof(QdNode)) == 0;
}

static void
check_room(size_t count, const char *what)
{
	if (count >= QD_MAX_NODES)
		qd_fail(QD_LIMIT_EXCEEDED, qd_format("determinant has more than %d %s", QD_MAX_NODES, what),
				.hint = "Study the algorithm at a smaller size.");
	qd_tick(count);
}

static QdRef
append_node(QdBuilder *builder, const QdNode *node)
{
	QdRef ref = (QdRef) builder->nodes.count;

	check_room(ref, "nodes");
	qd_push(&builder->nodes, *node);
	qd_push(&builder->first_user, QD_NO_REF);
	builder->operation_count += node->op >= QD_FIRST_OPERATION;
	return ref;
}

static QdRef
find_or_append(QdBuilder *builder, const QdNode *node)
{
	uint64_t hash = qd_hash_mix(0, (uint64_t) node->operand[0] << 32 | node->operand[1]);
	QdProbe probe =
		qd_probe(&builder->index, qd_hash_mix(hash, (uint64_t) node->op << 32 | node->operand[2]));
	QdRef ref;

	while (qd_probe_next(&probe, &ref))
		if (same_node(&builder->nodes.items[ref], node))
			return ref;
	ref = append_node(builder, node);
	qd_probe_insert(&probe, ref);
	return ref;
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
	return find_or_append(builder, &(QdNode){QD_INPUT, {name_id}});
}

QdRef
qd_number(QdBuilder *builder, double number)
{
	QdNode node = qd_number_node(number);

	return find_or_append(builder, &node);
}

QdRef
qd_truth(QdBuilder *builder, bool truth)
{
	return find_or_append(builder, &(QdNode){.op = truth ? QD_TRUE : QD_FALSE});
}

QdRef
qd_text(QdBuilder *builder, const char *text, size_t length)
{
	QdNode node = {QD_TEXT, {qd_intern_string(&builder->strings, text, length)}};
	QdRef ref = find_or_append(builder, &node);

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
	return find_or_append(builder, node);
}

QdRef
qd_operation(QdBuilder *builder, QdOp op, QdRef a, QdRef b, QdRef c)
{
	QdNode node = {op, {a, b, c}};
	QdRef newest = QD_MAX(QD_MAX(a, b), c);
	QdRef ref = builder->first_user.items[newest];

	if (ref == QD_NO_REF)
	{
		ref = append_node(builder, &node);
		builder->first_user.items[newest] = ref;
	}
	else if (!same_node(&builder->nodes.items[ref], &node))
		ref = find_or_append(builder, &node);

	if (op == QD_SELECT && (qd_may_be_text(builder, b) || qd_may_be_text(builder, c)))
		qd_intern_key(&builder->text_holders, &ref, sizeof(ref));
	return ref;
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
	check_room(builder->lines.count, "lines");
	qd_push(&builder->lines, (QdLine){name_id, guard, value});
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
