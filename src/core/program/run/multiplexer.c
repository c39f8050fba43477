/*
 * Selects that pick by a pointer's root, among values that are worked out for each of its places.
 * They have the shape of the root's own selects if it is a tree of them, and else of a binary
 * search.
 */
#include "core/program/run/choices.h"
#include "core/program/run/indirection.h"

typedef QD_VECTOR(QdRef) Refs;

/* The arguments of qd_multiplex. */
typedef struct Multiplexer
{
	QdMachine *machine;
	QdIndirection pointer;
	QdScalar type;
	QdPlaceFunction function;
	const void *context;
} Multiplexer;

/* For a value that the root cannot have here, as opposed to one where the access is undefined. */
#define IMPOSSIBLE ((QdValue){.kind = QD_INDETERMINATE})

QdRef
qd_test_root(QdMachine *machine, const QdIndirection *pointer, QdOp op, double value)
{
	return qd_make(machine, op, pointer->root, qd_number(&machine->builder, value), 0);
}

static QdValue
visit_at(const Multiplexer *mux, double value)
{
	const QdIndirection *pointer = &mux->pointer;

	qd_spend_step(mux->machine);
	if (value < pointer->range.low || value > pointer->range.high)
		return IMPOSSIBLE;
	if (!(value >= pointer->first && value <= pointer->last))
		return QD_NO_VALUE;
	return mux->function(mux->machine, qd_place_at(mux->machine, pointer, value), mux->context);
}

/* One value for two, of which either may be IMPOSSIBLE. */
static QdValue
join(const Multiplexer *mux, QdRef condition, QdValue if_true, QdValue if_false)
{
	if (if_true.kind == IMPOSSIBLE.kind || if_false.kind == IMPOSSIBLE.kind)
		return if_true.kind == IMPOSSIBLE.kind ? if_false : if_true;
	return qd_merge_values(mux->machine, condition, if_true, if_false, mux->type,
						   (uint32_t) mux->pointer.range.guess);
}

/* Lists the root's selects and numbers, each before its arms, if they are a tree of a fair size. */
static bool
list_tree(QdMachine *machine, const QdIndirection *pointer, Refs *tree)
{
	double most = 4 * (pointer->last - pointer->first) + 32;
	Refs stack = {0};
	bool is_tree = true;

	qd_push(&stack, pointer->root);
	while (stack.count > 0 && is_tree)
	{
		QdRef ref = qd_pop(&stack);
		const QdNode *node = qd_node(machine, ref);

		qd_spend_step(machine);
		qd_push(tree, ref);
		for (int arm = 2; arm >= 1 && node->op == QD_SELECT; arm--)
			qd_push(&stack, node->operand[arm]);
		is_tree = (node->op == QD_SELECT || node->op == QD_NUMBER) && (double) tree->count <= most;
	}
	qd_free(stack.items);
	return is_tree;
}

/* Takes the list from its end, so that both arms of a select are on the stack when it comes. */
static QdValue
follow_tree(const Multiplexer *mux, Refs *tree)
{
	QD_VECTOR(QdValue) stack = {0};
	QdValue value = QD_NO_VALUE;

	while (tree->count > 0)
	{
		QdNode node = *qd_node(mux->machine, qd_pop(tree));

		if (node.op == QD_NUMBER)
			value = visit_at(mux, qd_node_number(&node));
		else
		{
			QdValue if_true = qd_pop(&stack);

			value = join(mux, node.operand[0], if_true, qd_pop(&stack));
		}
		qd_push(&stack, value);
	}
	qd_free(stack.items);
	return value;
}

/* A binary search among the values from "start" to before "end". */
static QdValue
search(const Multiplexer *mux, QdRootValues values, size_t start, size_t end)
{
	size_t middle = start + (end - start) / 2;

	if (end - start == 1)
		return visit_at(mux, qd_root_value(values, start));

	QdValue below = search(mux, values, start, middle);
	QdValue above = search(mux, values, middle, end);

	return join(mux,
				qd_test_root(mux->machine, &mux->pointer, QD_LESS, qd_root_value(values, middle)),
				below, above);
}

/* The same among all of them; the result is undefined where the root lies outside. */
static QdValue
search_all(const Multiplexer *mux)
{
	QdMachine *machine = mux->machine;
	const QdIndirection *pointer = &mux->pointer;
	QdRootValues values = qd_root_values(machine, pointer);
	QdValue value = values.count > 0 ? search(mux, values, 0, values.count) : QD_NO_VALUE;

	if (pointer->range.low < pointer->first)
		value =
			join(mux, qd_test_root(machine, pointer, QD_LESS, pointer->first), QD_NO_VALUE, value);
	if (pointer->range.high > pointer->last)
		value = join(mux, qd_test_root(machine, pointer, QD_GREATER, pointer->last), QD_NO_VALUE,
					 value);
	return value;
}

QdValue
qd_multiplex(QdMachine *machine, QdIndirection pointer, QdScalar type, QdPlaceFunction function,
			 const void *context)
{
	Multiplexer mux = {.machine = machine,
					   .pointer = pointer,
					   .type = type,
					   .function = function,
					   .context = context};
	Refs tree = {0};
	QdValue value =
		list_tree(machine, &pointer, &tree) ? follow_tree(&mux, &tree) : search_all(&mux);

	qd_free(tree.items);
	return value.kind == IMPOSSIBLE.kind ? QD_NO_VALUE : value;
}
