/* C's pointers: their arithmetic, and the checks on every access through one. */
#include "core/program/run/arithmetic.h"
#include "core/program/run/choices.h"
#include "core/program/run/interface.h"
#include "core/program/run/memory.h"

const char *
qd_accessed_name(const QdMachine *machine, const QdObject *object)
{
	return machine->current->name ? machine->current->name : object->info->name;
}

QdObject *
qd_object_behind(QdMachine *machine, QdValue pointer)
{
	QdObject *object = qd_object(machine, pointer.address.object);

	if (pointer.address.object == QD_NULL_OBJECT)
		qd_fail_here(machine, QD_BAD_INDEX, "Point it at an array first.",
					 "\"%s\" is a null pointer", qd_accessed_name(machine, object));
	if (object == qd_object(machine, QD_DEAD_OBJECT) || pointer.address.object == QD_FUNCTIONS)
		qd_fail_here(machine, QD_BAD_INDEX, "It was freed, or has gone out of scope.",
					 "\"%s\" points to memory that cannot be used",
					 qd_accessed_name(machine, object));
	return object;
}

static _Noreturn void
fail_index(QdMachine *machine, const char *name, int64_t index, const char *hint)
{
	qd_fail_if_bound_is_input(machine);
	qd_fail_here(machine, QD_BAD_INDEX, hint, "index %lld of \"%s\" is out of range",
				 (long long) index, name);
}

static const char *
pointer_name(QdMachine *machine, QdValue pointer)
{
	return qd_accessed_name(machine, qd_object(machine, qd_some_place(machine, pointer).object));
}

void
qd_reconsider_size(QdMachine *machine, const QdObject *object)
{
	if (object->interface && object->interface->parent && object->rank == 0 &&
		object->type->kind == QD_TYPE_STRUCT && !object->interface->given)
	{
		uint32_t guess =
			qd_guess_by_name(machine->guesses, QD_GUESS_ONE_STRUCT, object->interface->path);

		if (qd_level(machine->guesses, guess) == 0)
			qd_revise(machine->guesses, guess, 1);
	}
}

void
qd_check_bounds(QdMachine *machine, const QdObject *object, int64_t offset, int64_t bytes,
				int64_t index)
{
	if (offset >= 0 && offset + bytes <= QD_MIN(object->size, INT32_MAX))
		return;

	const char *name = qd_accessed_name(machine, object);
	int64_t element_size = object->type ? QD_MAX(object->type->size, 1) : 1;

	if (offset < 0)
		fail_index(machine, name, index,
				   qd_format("That is before the start of \"%s\".", object->info->name));
	if (offset + bytes <= object->size)
		qd_fail_here(machine, QD_LIMIT_EXCEEDED, "Use smaller parameters.",
					 "\"%s\" is used beyond its first 2 GB", name);
	qd_reconsider_size(machine, object);
	fail_index(machine, name, index,
			   qd_format("That is past the end of \"%s\", which has %lld %s in all.",
						 object->info->name, (long long) (object->size / element_size),
						 object->type ? "elements" : "bytes"));
}

/* An operand that must not depend on data. */
static int64_t
known_extent(QdMachine *machine, QdOperand operand, QdValue pointer)
{
	QdValue value = qd_read(machine, operand);

	if (value.kind == QD_DATA)
		qd_fail_not_known(machine, qd_range_of(machine, value, QD_INT64),
						  qd_format("extent of \"%s\"", pointer_name(machine, pointer)));
	return value.integer;
}

/* The current instruction's a + b * stride + displacement. */
static QdValue
advance(QdMachine *machine, QdValue pointer, int64_t stride)
{
	const QdInstruction *instruction = machine->current;
	QdValue index = qd_read(machine, instruction->b);
	bool has_extent = instruction->extent != QD_ZERO;
	int64_t extent = has_extent ? known_extent(machine, instruction->extent, pointer) : INT64_MAX;
	int64_t distance = 0;

	if (index.kind == QD_DATA)
	{
		if (machine->branching != QD_BRANCHES_SELECT)
			qd_fail_not_known(machine, qd_range_of(machine, index, QD_INT64),
							  qd_format("index of \"%s\"", pointer_name(machine, pointer)));
		pointer = qd_offset_by_data(machine, pointer, index, stride, extent);
		index = qd_integer_value(0);
	}
	else if (has_extent && (index.integer < 0 || index.integer >= extent))
		fail_index(machine, pointer_name(machine, pointer), index.integer,
				   qd_format("It must be at least 0 and less than %lld.", (long long) extent));
	else if (index.integer < INT32_MIN || index.integer > INT32_MAX)
		fail_index(machine, pointer_name(machine, pointer), index.integer,
				   "Look for an unsigned subtraction below zero.");

	if (__builtin_mul_overflow(index.integer, stride, &distance) ||
		__builtin_add_overflow(distance, instruction->displacement, &distance) ||
		__builtin_add_overflow(pointer.address.offset, distance, &pointer.address.offset))
		fail_index(machine, pointer_name(machine, pointer), index.integer,
				   "Only the first 2 GB of an array can be used.");
	return pointer;
}

QdValue
qd_offset(QdMachine *machine)
{
	QdValue pointer = qd_read(machine, machine->current->a);

	return advance(machine, pointer, known_extent(machine, machine->current->c, pointer));
}

QdValue
qd_locate(QdMachine *machine)
{
	const QdInstruction *instruction = machine->current;
	QdValue pointer = qd_read(machine, instruction->a);
	int size = qd_scalar_size(instruction->type);

	if (pointer.kind == QD_POINTER)
		qd_object_behind(machine, pointer);
	pointer = advance(machine, pointer, instruction->stride);
	if (pointer.kind == QD_INDIRECT)
		return pointer;

	QdObject *object = qd_object(machine, pointer.address.object);

	qd_check_bounds(machine, object, pointer.address.offset, size,
					qd_read(machine, instruction->b).integer);
	if (pointer.address.offset & (size - 1))
		qd_refuse_type(machine, pointer.address.object);
	qd_touch(object, pointer.address.offset, instruction->type);
	return pointer;
}

void
qd_fail_unset_pick(QdMachine *machine, QdValue pointer)
{
	qd_fail_unset_name(machine, qd_format("whichever element of \"%s\" the data picks",
										  pointer_name(machine, pointer)));
}

/* Memory takes the first type that it is converted to. A char * often stands for void *. */
QdValue
qd_retype(QdMachine *machine)
{
	QdValue pointer = qd_fetch(machine, machine->current->a);

	if (pointer.kind != QD_POINTER || pointer.address.object < QD_FIRST_STATIC_OBJECT)
		return pointer;

	QdObject *object = qd_object(machine, pointer.address.object);
	const QdType *shape = machine->current->shape;
	bool is_heap = object->info->storage == QD_HEAP;

	if (pointer.address.offset != 0 || !(is_heap || object->interface) ||
		(object->type && !(is_heap && object->type->size == 1 && object->cells.count == 0)))
		return pointer;
	if (is_heap)
		qd_set_element_type(object, shape);
	else
		qd_set_pointee_type(machine, object, shape);
	return pointer;
}

QdValue
qd_compute_on_pointers(QdMachine *machine, int op, QdValue a, QdValue b)
{
	bool is_same_object = a.address.object == b.address.object;
	QdValue result;

	if (a.kind == QD_INDIRECT || b.kind == QD_INDIRECT)
		return qd_compute_on_indirect(machine, op, a, b);
	if (!is_same_object && (op == QD_EQUAL || op == QD_NOT_EQUAL))
		return qd_truth_value(op == QD_NOT_EQUAL);
	qd_fail_if_undefined(machine, is_same_object
									  ? qd_integer_operation(op, QD_INT64, a.address.offset,
															 b.address.offset, &result)
									  : "the pointers point into different arrays");
	return result;
}
