/*
 * Whether a path's outputs are sure to be defined. A run that decides on something undefined has no
 * result to agree with, so whatever the path's decisions could not do without counts as defined.
 */
#include "core/program/run/machine.h"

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

typedef struct QdDoubts
{
	const QdMachine *machine;
	bool *suspect; /* has an operation under it that can be undefined */
	uint32_t *parent;
	QdRef *newest_condition; /* on the way to each node of the tree of paths */
	uint8_t *marks;
	QD_VECTOR(QdRef) marked;
	size_t wanted_count;
	int64_t scans_left;
} Doubts;

static bool
can_be_undefined(const QdBuilder *builder, const QdNode *node)
{
	if (node->op == QD_NUMBER)
		return isnan(qd_node_number(node));
	if (node->op == QD_DIVIDE && builder->nodes.items[node->operand[1]].op == QD_NUMBER)
		return !qd_is_true(qd_node_number(&builder->nodes.items[node->operand[1]]));
	return qd_ops[node->op].partial;
}

QdDoubts *
qd_new_doubts(const QdMachine *machine)
{
	const QdBuilder *builder = &machine->builder;
	const QdPaths *paths = &machine->paths;
	Doubts *doubts = QD_NEW(Doubts, 1);

	*doubts =
		(Doubts){machine,
				 QD_NEW(bool, builder->nodes.count),
				 QD_ZEROED(uint32_t, paths->nodes.count),
				 QD_ZEROED(QdRef, paths->nodes.count),
				 QD_ZEROED(uint8_t, builder->nodes.count),
				 .scans_left = LEAST_SCANNED + SCANS_OF_THE_GRAPH * (int64_t) builder->nodes.count};
	for (size_t ref = 0; ref < builder->nodes.count; ref++)
	{
		const QdNode *node = &builder->nodes.items[ref];

		qd_tick(ref);
		doubts->suspect[ref] = can_be_undefined(builder, node);
		for (int i = 0; i < qd_arity(node); i++)
			doubts->suspect[ref] |= doubts->suspect[node->operand[i]];
	}
	for (uint32_t id = 1; id < paths->nodes.count; id++)
	{
		const QdPathNode *fork = &paths->nodes.items[id];

		qd_tick(id);
		for (int edge = 0; edge < 2; edge++)
			if (fork->child[edge] != 0)
			{
				doubts->parent[fork->child[edge]] = id;
				doubts->newest_condition[fork->child[edge]] =
					QD_MAX(doubts->newest_condition[id], fork->condition);
			}
	}
	return doubts;
}

static void
mark(Doubts *doubts, QdRef ref, int marks)
{
	if (!doubts->suspect[ref])
		return;
	if (doubts->marks[ref] == 0)
		qd_push(&doubts->marked, ref);
	doubts->wanted_count += marks & ~doubts->marks[ref] & WANTED;
	doubts->marks[ref] |= marks;
}

/* A false & and a true | can do without either operand, and a select without either arm. */
static void
mark_needed_operands(Doubts *doubts, const QdNode *node, int marks)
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
		mark(doubts, node->operand[i], DEFINED | truth);
}

/* Scans from the newest node down, and only as far as something is wanted. */
static bool
wanted_are_defined(Doubts *doubts, uint32_t below, QdRef ref)
{
	const QdBuilder *builder = &doubts->machine->builder;

	for (; doubts->wanted_count > 0; ref--)
	{
		for (; doubts->parent[below] && doubts->newest_condition[below] >= ref;
			 below = doubts->parent[below])
		{
			const QdPathNode *fork = &doubts->machine->paths.nodes.items[doubts->parent[below]];

			qd_tick((size_t) doubts->scans_left--);
			mark(doubts, fork->condition,
				 DEFINED | (fork->child[true] == below ? IS_TRUE : IS_FALSE));
		}

		const QdNode *node = &builder->nodes.items[ref];
		int marks = doubts->marks[ref];

		qd_tick((size_t) doubts->scans_left);
		if (--doubts->scans_left < 0 || (marks == WANTED && can_be_undefined(builder, node)))
			return false;
		doubts->wanted_count -= marks & WANTED;
		if (marks & DEFINED)
			mark_needed_operands(doubts, node, marks);
		for (int i = 0; marks == WANTED && i < qd_arity(node); i++)
			mark(doubts, node->operand[i], WANTED);
	}
	return true;
}

bool
qd_surely_answers(QdDoubts *doubts, uint32_t end)
{
	const QdPaths *paths = &doubts->machine->paths;
	const QdPathNode *path = &paths->nodes.items[end];
	QdRef newest = doubts->newest_condition[end];

	doubts->wanted_count = 0;
	for (uint32_t i = path->first_value; i < path->first_value + path->value_count; i++)
	{
		qd_tick(i);
		mark(doubts, paths->values.items[i], WANTED);
		newest = QD_MAX(newest, paths->values.items[i]);
	}

	bool answers = wanted_are_defined(doubts, end, newest);

	while (doubts->marked.count > 0)
		doubts->marks[qd_pop(&doubts->marked)] = 0;
	return answers;
}
