/*
 * Whether a path's outputs are sure to be defined, which paths.c asks before it shortens a guard.
 *
 * A run that decides on something undefined has no result to agree with, so whatever the path's
 * conditions could not do without counts as defined. After "x = a / b; if (x < eps) break;" the
 * output x is safe, although a division can be undefined: the condition x < eps needed it.
 *
 * What is proved for one exit of a loop is kept for the later ones. Otherwise a sum over the
 * iterations would be scanned from its start at each of them.
 */
#include "core/program/run/choices.h"

enum
{
	WANTED = 1, /* must be defined, for the outputs to be */
	DEFINED = 2,
	IS_TRUE = 4,
	IS_FALSE = 8
};

/* Past this much scanning the answer is no, which only lengthens a guard. */
#define SCANS_OF_THE_GRAPH 64
#define LEAST_SCANNED 100000000

struct QdDefinedness
{
	const QdMachine *machine;
	bool *may_be_undefined;  /* for each node: it has a partial operation under it */
	uint32_t *parent;        /* of each node of the tree of paths */
	QdRef *newest_condition; /* on the way to each node of the tree of paths */
	uint32_t *preorder;      /* of the tree of paths, in which a node's subtree follows it */
	uint32_t *subtree_size;
	uint32_t *proved_below; /* for each node: a fork below which it is defined on all paths, or 0 */
	uint8_t *marks;
	QD_VECTOR(QdRef) marked;
	size_t wanted_count;
	int64_t scans_left;
};

static bool
can_be_undefined(const QdBuilder *builder, const QdNode *node)
{
	if (node->op == QD_NUMBER)
		return isnan(qd_node_number(node));
	if (node->op == QD_DIVIDE && builder->nodes.items[node->operand[1]].op == QD_NUMBER)
		return !qd_is_true(qd_node_number(&builder->nodes.items[node->operand[1]]));
	return qd_ops[node->op].partial;
}

/* Numbers the tree of paths, whose parents are set. A child comes after its parent. */
static void
number_in_preorder(QdDefinedness *analysis)
{
	const QdPaths *paths = &analysis->machine->paths;

	for (size_t id = paths->nodes.count; id-- > 1; qd_tick(id))
		analysis->subtree_size[analysis->parent[id]] += ++analysis->subtree_size[id];
	for (uint32_t id = 1; id < paths->nodes.count; qd_tick(++id))
	{
		uint32_t next = analysis->preorder[id] + 1;

		for (int edge = 0; edge < 2; edge++)
		{
			uint32_t child = paths->nodes.items[id].child[edge];

			if (child != 0)
			{
				analysis->preorder[child] = next;
				next += analysis->subtree_size[child];
			}
		}
	}
}

QdDefinedness *
qd_analyse_definedness(const QdMachine *machine)
{
	const QdBuilder *builder = &machine->builder;
	const QdPaths *paths = &machine->paths;
	QdDefinedness *analysis = QD_NEW(QdDefinedness, 1);

	*analysis = (QdDefinedness){.machine = machine,
								.may_be_undefined = QD_NEW(bool, builder->nodes.count),
								.parent = QD_ZEROED(uint32_t, paths->nodes.count),
								.newest_condition = QD_ZEROED(QdRef, paths->nodes.count),
								.preorder = QD_ZEROED(uint32_t, paths->nodes.count),
								.subtree_size = QD_ZEROED(uint32_t, paths->nodes.count),
								.proved_below = QD_ZEROED(uint32_t, builder->nodes.count),
								.marks = QD_ZEROED(uint8_t, builder->nodes.count),
								.scans_left = LEAST_SCANNED +
											  SCANS_OF_THE_GRAPH * (int64_t) builder->nodes.count};
	for (size_t ref = 0; ref < builder->nodes.count; ref++)
	{
		const QdNode *node = &builder->nodes.items[ref];

		qd_tick(ref);
		analysis->may_be_undefined[ref] = can_be_undefined(builder, node);
		for (int i = 0; i < qd_arity(node); i++)
			analysis->may_be_undefined[ref] |= analysis->may_be_undefined[node->operand[i]];
	}
	for (uint32_t id = 1; id < paths->nodes.count; id++)
	{
		const QdPathNode *fork = &paths->nodes.items[id];

		qd_tick(id);
		for (int edge = 0; edge < 2; edge++)
			if (fork->child[edge] != 0)
			{
				analysis->parent[fork->child[edge]] = id;
				analysis->newest_condition[fork->child[edge]] =
					QD_MAX(analysis->newest_condition[id], fork->condition);
			}
	}
	number_in_preorder(analysis);
	return analysis;
}

/* Whether an earlier path has proved the node defined on the path that ends here too. */
static bool
is_proved(const QdDefinedness *analysis, QdRef ref, uint32_t end)
{
	uint32_t fork = analysis->proved_below[ref];

	return fork != 0 && analysis->preorder[end] > analysis->preorder[fork] &&
		   analysis->preorder[end] < analysis->preorder[fork] + analysis->subtree_size[fork];
}

/* Whether a condition needs the same operands for either outcome, as all but & and | do. */
static bool
needs_the_same_either_way(const QdBuilder *builder, QdRef condition)
{
	const QdNode *node = &builder->nodes.items[condition];

	while (node->op == QD_NOT)
		node = &builder->nodes.items[node->operand[0]];
	return node->op != QD_AND && node->op != QD_OR;
}

static void
mark(QdDefinedness *analysis, QdRef ref, int marks)
{
	if (!analysis->may_be_undefined[ref])
		return;
	if (analysis->marks[ref] == 0)
		qd_push(&analysis->marked, ref);
	analysis->wanted_count += marks & ~analysis->marks[ref] & WANTED;
	analysis->marks[ref] |= marks;
}

/* A false & and a true | can do without either operand, and a select without either arm. */
static void
mark_needed_operands(QdDefinedness *analysis, const QdNode *node, int marks)
{
	int count = node->op == QD_SELECT ? 1 : qd_arity(node);
	int truth = 0;

	if (node->op == QD_NOT)
		truth = (marks & IS_TRUE ? IS_FALSE : 0) | (marks & IS_FALSE ? IS_TRUE : 0);
	else if (node->op == QD_AND || node->op == QD_OR)
	{
		truth = marks & (node->op == QD_AND ? IS_TRUE : IS_FALSE);
		count = truth ? count : 0;
	}
	for (int i = 0; i < count; i++)
		mark(analysis, node->operand[i], DEFINED | truth);
}

/* Scans from the newest node down, and only as far as something is wanted. */
static bool
wanted_are_defined(QdDefinedness *analysis, uint32_t end, QdRef ref)
{
	const QdBuilder *builder = &analysis->machine->builder;
	uint32_t below = end;

	for (; analysis->wanted_count > 0; ref--)
	{
		for (; analysis->parent[below] && analysis->newest_condition[below] >= ref;
			 below = analysis->parent[below])
		{
			const QdPathNode *fork = &analysis->machine->paths.nodes.items[analysis->parent[below]];

			qd_tick((size_t) analysis->scans_left--);
			mark(analysis, fork->condition,
				 DEFINED | (fork->child[true] == below ? IS_TRUE : IS_FALSE));
		}

		const QdNode *node = &builder->nodes.items[ref];
		int marks = analysis->marks[ref];
		bool is_open = marks == WANTED && !is_proved(analysis, ref, end);

		qd_tick((size_t) analysis->scans_left);
		if (--analysis->scans_left < 0 || (is_open && can_be_undefined(builder, node)))
			return false;
		analysis->wanted_count -= marks & WANTED;
		if (marks & DEFINED)
			mark_needed_operands(analysis, node, marks);
		for (int i = 0; is_open && i < qd_arity(node); i++)
			mark(analysis, node->operand[i], WANTED);
	}
	return true;
}

bool
qd_outputs_are_defined(QdDefinedness *analysis, uint32_t end)
{
	const QdPaths *paths = &analysis->machine->paths;
	const QdPathNode *path = &paths->nodes.items[end];
	QdRef newest = analysis->newest_condition[end];

	analysis->wanted_count = 0;
	for (uint32_t i = path->first_value; i < path->first_value + path->value_count; i++)
	{
		qd_tick(i);
		mark(analysis, paths->values.items[i], WANTED);
		newest = QD_MAX(newest, paths->values.items[i]);
	}

	bool answers = wanted_are_defined(analysis, end, newest);
	uint32_t fork = analysis->parent[end];
	bool holds_below_fork =
		answers && fork != 0 &&
		needs_the_same_either_way(&analysis->machine->builder, paths->nodes.items[fork].condition);

	while (analysis->marked.count > 0)
	{
		QdRef ref = qd_pop(&analysis->marked);

		if (holds_below_fork && (analysis->marks[ref] & WANTED) && !is_proved(analysis, ref, end))
			analysis->proved_below[ref] = fork;
		analysis->marks[ref] = 0;
	}
	return answers;
}
