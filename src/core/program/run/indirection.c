/* Making pointers that depend on data, and computing with them. */
#include "core/program/run/indirection.h"

#include "core/program/run/choices.h"
#include "core/program/run/interface.h"

/* The arguments of qd_offset_by_data, but for the pointer. */
typedef struct Offset
{
	QdValue index;
	int64_t stride;
	int64_t extent;
} Offset;

/* A comparison or subtraction of pointers, but for the operand whose places are gone through. */
typedef struct Operation
{
	int op;
	QdValue other;
	bool other_is_first;
} Operation;

QdIndirections *
qd_indirections(QdMachine *machine)
{
	if (!machine->indirections)
		machine->indirections = QD_ZEROED(QdIndirections, 1);
	return machine->indirections;
}

static QdValue
indirect_pointer(QdMachine *machine, QdIndirection indirection, int32_t offset)
{
	uint32_t id =
		qd_intern_key(&qd_indirections(machine)->indirections, &indirection, sizeof(indirection));

	return (QdValue){.kind = QD_INDIRECT, .address = {.object = id, .offset = offset}};
}

QdIndirection
qd_indirection_of(QdMachine *machine, QdValue pointer)
{
	QdIndirection indirection = ((const QdIndirection *) qd_indirections(machine)
									 ->indirections.bytes.items)[pointer.address.object];

	indirection.base += pointer.address.offset;
	return indirection;
}

static QdValue
offset_at(QdMachine *machine, QdAddress place, const void *context)
{
	const Offset *offset = context;

	if (qd_object(machine, place.object)->size == 0)
		return QD_NO_VALUE;
	return qd_offset_by_data(machine, qd_pointer_value(place.object, place.offset), offset->index,
							 offset->stride, offset->extent);
}

/* With two roots, as in m[i][j], the result picks from the table. */
static QdValue
offset_indirect(QdMachine *machine, QdValue pointer, Offset offset)
{
	pointer =
		qd_multiplex(machine, qd_confine(machine, pointer, 0), QD_ADDRESS, offset_at, &offset);
	return pointer.kind == QD_UNSET ? qd_zero_of(QD_ADDRESS) : pointer;
}

QdValue
qd_offset_by_data(QdMachine *machine, QdValue pointer, QdValue index, int64_t stride,
				  int64_t extent)
{
	QdRange range = qd_range_of(machine, index, QD_INT64);

	if (range.input.object && qd_is_single_integer(machine, range.input))
		qd_fail_not_known(machine, range, "index");
	if (pointer.kind == QD_INDIRECT)
		return offset_indirect(machine, pointer,
							   (Offset){.index = index, .stride = stride, .extent = extent});
	qd_object_behind(machine, pointer);

	QdAffine form = qd_affine_form(machine, index.ref);
	double scale = form.scale * (double) stride;
	double base = form.shift * (double) stride;

	if (scale == 0 || !(fabs(scale) <= INT32_MAX && fabs(base) <= 0x1p52))
		qd_fail_not_known(machine, range, "index");
	if (qd_first_visit(&qd_indirections(machine)->indices, &index.ref, sizeof(index.ref)))
		machine->tally.overhead += (uint64_t) form.operations;

	QdIndirection to = {.range = qd_derived_range(range, range, -0x1p53, 0x1p53),
						.base = (int64_t) base,
						.scale = (int64_t) scale,
						.root = form.root,
						.object = pointer.address.object};

	qd_clip(&to.range.low, &to.range.high, form.scale, form.shift, range.low, range.high);
	to.first = to.range.low;
	to.last = to.range.high;
	if (extent != INT64_MAX)
		qd_clip(&to.first, &to.last, form.scale, form.shift, 0, (double) extent - 1);
	return indirect_pointer(machine, to, pointer.address.offset);
}

static QdValue
number_in_table(QdMachine *machine, QdAddress place, const void *context)
{
	(void) context;
	return qd_integer_value(
		qd_intern_key(&qd_indirections(machine)->places, &place, sizeof(place)));
}

/* A pointer as a number that picks from the table. */
static QdValue
table_root(QdMachine *machine, QdValue pointer)
{
	if (pointer.kind == QD_POINTER)
		return number_in_table(machine, pointer.address, NULL);
	if (pointer.kind != QD_INDIRECT)
		return QD_NO_VALUE;

	QdIndirection to = qd_confine(machine, pointer, 0);

	if (to.object == QD_NULL_OBJECT && to.base == 0)
		return qd_with_range(machine, qd_data_value(to.root), to.range);
	return qd_multiplex(machine, to, QD_INT64, number_in_table, NULL);
}

QdValue
qd_select_pointer(QdMachine *machine, QdRef condition, QdValue if_true, QdValue if_false,
				  uint32_t guess)
{
	QdValue first = table_root(machine, if_true);
	QdValue second = table_root(machine, if_false);
	QdValue root = qd_merge_values(machine, condition, first, second, QD_INT64, guess);

	if (root.kind != QD_DATA)
		return if_true;

	QdRange range = qd_range_of(machine, root, QD_INT64);

	return indirect_pointer(
		machine,
		(QdIndirection){.range = range, .first = range.low, .last = range.high, .root = root.ref},
		0);
}

static QdValue
compute_at(QdMachine *machine, QdAddress place, const void *context)
{
	const Operation *operation = context;
	QdValue known = qd_pointer_value(place.object, place.offset);
	QdValue other = operation->other;

	if (other.kind == QD_POINTER && other.address.object != place.object &&
		operation->op != QD_EQUAL && operation->op != QD_NOT_EQUAL)
		return QD_NO_VALUE;
	return operation->other_is_first ? qd_compute_on_pointers(machine, operation->op, other, known)
									 : qd_compute_on_pointers(machine, operation->op, known, other);
}

QdValue
qd_compute_on_indirect(QdMachine *machine, int op, QdValue a, QdValue b)
{
	bool a_is_known = a.kind != QD_INDIRECT;
	Operation operation = {.op = op, .other = a_is_known ? a : b, .other_is_first = a_is_known};
	QdIndirection to = qd_indirection_of(machine, a_is_known ? b : a);

	/* As "end = x + *n" is. Nothing says how far the array goes, so a loop up to it would not end.
	 */
	if (to.range.input.object && qd_object(machine, to.object)->is_open &&
		to.last - to.first > UINT8_MAX)
		qd_fail_not_known(machine, to.range, "this pointer");

	QdValue value = qd_multiplex(machine, qd_confine(machine, a_is_known ? b : a, 0),
								 qd_compares(op) ? QD_BOOL : QD_INT64, compute_at, &operation);

	return value.kind == QD_UNSET ? qd_data_value(qd_number(&machine->builder, NAN)) : value;
}

QdAddress
qd_require_address(QdMachine *machine, QdValue pointer)
{
	if (pointer.kind == QD_INDIRECT)
		qd_fail_not_known(machine, qd_indirection_of(machine, pointer).range, "this pointer");
	return pointer.address;
}
