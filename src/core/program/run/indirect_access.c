/* Loads and stores through a pointer that depends on data. */
#include "core/program/run/choices.h"
#include "core/program/run/indirection.h"

/* Touches the place, unless an access there is undefined. */
static bool
reach(QdMachine *machine, QdAddress place, QdScalar type)
{
	QdObject *object = qd_object(machine, place.object);
	int size = qd_scalar_size(type);

	if (place.offset < 0 || (int64_t) place.offset + size > QD_MIN(object->size, INT32_MAX))
		return false;
	if (place.offset % size != 0)
		qd_refuse_type(machine, place.object);
	qd_touch(object, place.offset, type);
	return true;
}

static QdValue
load_at(QdMachine *machine, QdAddress place, const void *context)
{
	QdScalar type = *(const QdScalar *) context;

	return reach(machine, place, type) ? qd_try_load(machine, place, type) : QD_NO_VALUE;
}

QdValue
qd_load_indirect(QdMachine *machine, QdValue pointer, QdScalar type)
{
	qd_indirections(machine)->last_read = pointer;
	return qd_multiplex(machine, qd_confine(machine, pointer, qd_scalar_size(type)), type, load_at,
						&type);
}

/*
 * In "h[k] += w" the value is a select over all of h, plus w. Each place may just as well add w to
 * itself, which does not wait for the others. Returns the operand that is the old value, or -1.
 */
static int
updated_operand(QdMachine *machine, QdValue pointer, QdScalar type, QdValue value)
{
	if (value.kind != QD_DATA || qd_indirections(machine)->last_read.integer != pointer.integer ||
		qd_indirections(machine)->last_read.kind != QD_INDIRECT ||
		qd_ops[qd_node(machine, value.ref)->op].chain == QD_NO_OP)
		return -1;

	QdValue old = qd_load_indirect(machine, pointer, type);
	const QdNode *node = qd_node(machine, value.ref);

	for (int i = 0; i < 2 && old.kind == QD_DATA; i++)
		if (node->operand[i] == old.ref)
			return i;
	return -1;
}

/* What "update" would be with this old value for that operand, where the condition holds. */
static QdValue
update_one(QdMachine *machine, QdValue update, int operand, QdValue old, QdScalar type,
		   QdRef condition)
{
	QdNode node = *qd_node(machine, update.ref);
	const QdNode *other = qd_node(machine, node.operand[!operand]);
	bool counts = node.op == QD_ADD && other->op == QD_NUMBER && qd_node_number(other) == 1;
	QdValue value = update;

	if (counts && qd_is_integral(type))
	{
		QdRange before = qd_range_of(machine, old, type);
		QdRange after = qd_range_of(machine, update, type);

		return qd_with_range(machine,
							 qd_compute_binary(machine, QD_ADD, old, qd_data_value(condition)),
							 qd_derived_range(after, before, before.low, before.high + 1));
	}
	node.operand[operand] = qd_node_of(machine, old);
	value.ref = qd_make(machine, node.op, node.operand[0], node.operand[1], 0);
	return qd_merge_values(machine, condition, value, old, type, 0);
}

void
qd_store_indirect(QdMachine *machine, QdValue pointer, QdScalar type, QdValue value)
{
	int operand = updated_operand(machine, pointer, type, value);
	QdIndirection to = qd_confine(machine, pointer, qd_scalar_size(type));
	QdRootValues values = qd_root_values(machine, &to);

	machine->tally.overhead += operand >= 0;
	machine->stores_by_data = true;
	for (size_t i = 0; i < values.count; i++, qd_spend_step(machine))
	{
		QdAddress place = qd_place_at(machine, &to, qd_root_value(values, i));

		if (!reach(machine, place, type))
			continue;

		QdRef condition = qd_test_root(machine, &to, QD_EQUAL, qd_root_value(values, i));
		QdValue old = qd_peek(machine, place, type);

		qd_store(
			machine, place, type,
			operand >= 0 && (old.kind == QD_DATA || qd_is_known(old))
				? update_one(machine, value, operand, old, type, condition)
				: qd_merge_values(machine, condition, value, old, type, (uint32_t) to.range.guess));
	}
	machine->stores_by_data = false;
}
