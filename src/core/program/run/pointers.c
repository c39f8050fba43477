/* C's pointers and heap. A pointer is an array and an offset, so every access is checked. */
#include "core/program/run/machine.h"

static const char *
accessed_name(const QdMachine *machine, const QdArray *array)
{
	return machine->current->name ? machine->current->name : array->info->name;
}

static QdArray *
array_behind(QdMachine *machine, QdValue pointer)
{
	QdArray *array = machine->arrays.items[pointer.address.array];

	if (array == machine->arrays.items[QD_NULL_ARRAY])
		qd_fail_here(machine, QD_BAD_INDEX, "Point it at an array first.",
					 "\"%s\" is a null pointer", accessed_name(machine, array));
	if (array == machine->arrays.items[QD_GONE_ARRAY])
		qd_fail_here(machine, QD_BAD_INDEX, "It was freed, has gone out of scope, or is a string.",
					 "\"%s\" points to memory that cannot be used", accessed_name(machine, array));
	return array;
}

static _Noreturn void
fail_data(QdMachine *machine, const char *what)
{
	qd_fail_here(
		machine, QD_BAD_INDEX,
		"It must follow from the parameters. To pick an element by its data, set the index "
		"in an if statement.",
		"%s depends on input data", what);
}

static _Noreturn void
fail_index(QdMachine *machine, const QdArray *array, int64_t index, const char *hint)
{
	qd_fail_here(machine, QD_BAD_INDEX, hint, "index %lld of \"%s\" is out of range",
				 (long long) index, accessed_name(machine, array));
}

static int64_t
checked_index(QdMachine *machine, const QdArray *array)
{
	QdValue index = qd_read(machine, machine->current->b);

	if (index.kind == QD_DATA)
		fail_data(machine, qd_format("index of \"%s\"", accessed_name(machine, array)));
	if (machine->current->extent != QD_ZERO)
	{
		int64_t extent = qd_read(machine, machine->current->extent).integer;

		if (index.integer < 0 || index.integer >= extent)
			fail_index(machine, array, index.integer,
					   qd_format("It must be at least 0 and less than %lld.", (long long) extent));
	}
	if (index.integer < INT32_MIN || index.integer > INT32_MAX)
		fail_index(machine, array, index.integer, "Look for an unsigned subtraction below zero.");
	return index.integer;
}

static void
touch_range(QdMachine *machine, QdArray *array, int64_t index, int64_t first, int64_t count)
{
	if (first < 0)
		fail_index(machine, array, index,
				   qd_format("That is before the start of \"%s\".", array->info->name));
	if (first + count > array->size)
		fail_index(machine, array, index,
				   qd_format("That is past the end of \"%s\", which has %lld elements in all.",
							 array->info->name, (long long) array->size));
	if (count > 0)
		qd_touch(array, (size_t) (first + count - 1));
}

QdAddress
qd_locate(QdMachine *machine)
{
	QdValue pointer = qd_read(machine, machine->current->a);

	if (machine->current->list_length > 0)
		return qd_element(machine, pointer.address.array);

	QdArray *array = array_behind(machine, pointer);
	int64_t index = checked_index(machine, array);

	touch_range(machine, array, index, pointer.address.offset + index, 1);
	return (QdAddress){pointer.address.array, (int32_t) (pointer.address.offset + index)};
}

QdValue
qd_offset(QdMachine *machine)
{
	QdValue pointer = qd_read(machine, machine->current->a);
	const QdArray *array = machine->arrays.items[pointer.address.array];
	int64_t index = checked_index(machine, array);
	QdValue stride = qd_read(machine, machine->current->c);
	int64_t distance;

	if (stride.kind == QD_DATA)
		fail_data(machine, qd_format("extent of \"%s\"", accessed_name(machine, array)));
	if (__builtin_mul_overflow(index, stride.integer, &distance) ||
		__builtin_add_overflow(pointer.address.offset, distance, &pointer.address.offset))
		fail_index(machine, array, index, "An array has fewer than 2^31 elements.");
	return pointer;
}

static int64_t
byte_count(QdMachine *machine, QdOperand operand)
{
	QdValue count = qd_read(machine, operand);

	if (count.kind == QD_DATA)
		fail_data(machine, "size of memory");
	if (count.integer < 0 || count.integer > INT32_MAX * (int64_t) sizeof(double))
		qd_fail_here(machine, QD_LIMIT_EXCEEDED,
					 "Look for a negative size, or use smaller parameters.",
					 "size %llu is too large", (unsigned long long) count.integer);
	return count.integer;
}

QdValue
qd_allocate(QdMachine *machine)
{
	const QdInstruction *instruction = machine->current;
	uint32_t id = qd_add_array(machine, &machine->program->arrays.items[instruction->number]);

	if (__builtin_mul_overflow(byte_count(machine, instruction->a),
							   byte_count(machine, instruction->b),
							   &machine->arrays.items[id]->size))
		machine->arrays.items[id]->size = INT64_MAX;
	return qd_pointer_value(id, 0);
}

/* New memory takes the type that it is first used as. */
static void
require_type(QdMachine *machine, QdArray *array, int type)
{
	if (array->type == QD_UNTYPED && type != QD_UNTYPED)
	{
		array->type = type;
		array->size /= qd_cell_size(type);
		if (array->size > INT32_MAX)
			qd_fail_here(machine, QD_LIMIT_EXCEEDED, "Use smaller parameters.",
						 "array has more than %d elements", INT32_MAX);
	}
	if (array->type != type || type == QD_UNTYPED)
		qd_fail_here(machine, QD_UNSUPPORTED, "Give each block of memory one element type.",
					 "using the memory of \"%s\" as another type is not supported",
					 accessed_name(machine, array));
}

QdValue
qd_retype(QdMachine *machine)
{
	QdValue pointer = qd_read(machine, machine->current->a);
	QdArray *array = machine->arrays.items[pointer.address.array];

	if (array != machine->arrays.items[QD_NULL_ARRAY] &&
		array != machine->arrays.items[QD_GONE_ARRAY])
		require_type(machine, array, machine->current->type);
	return pointer;
}

/* The number of cells in the instruction's count of bytes, all checked and touched. */
static int32_t
touch_bytes(QdMachine *machine, QdValue pointer, int type)
{
	QdArray *array = array_behind(machine, pointer);
	int64_t bytes = byte_count(machine, machine->current->c);
	int64_t count = bytes / qd_cell_size(type);

	require_type(machine, array, type);
	if (bytes % qd_cell_size(type) != 0)
		qd_fail_here(machine, QD_UNSUPPORTED, "Multiply the count by the size of an element.",
					 "%lld bytes are not whole elements of \"%s\"", (long long) bytes,
					 accessed_name(machine, array));
	touch_range(machine, array, count - 1, pointer.address.offset, count);
	machine->steps_left -= count;
	return (int32_t) count;
}

void
qd_copy_cells(QdMachine *machine)
{
	QdValue to = qd_read(machine, machine->current->a);
	QdValue from = qd_read(machine, machine->current->b);
	int type = array_behind(machine, from)->type;
	int32_t count = touch_bytes(machine, from, type);
	bool backwards = to.address.offset > from.address.offset;

	touch_bytes(machine, to, type);
	for (int32_t done = 0; done < count; done++)
	{
		int32_t i = backwards ? count - 1 - done : done;
		QdAddress source = {from.address.array, from.address.offset + i};
		QdValue value = *qd_cell(machine, source);
		const QdArrayInfo *info = machine->arrays.items[to.address.array]->info;

		/* Copying what is not set is harmless, unless the copy would then read as something. */
		qd_tick((size_t) done);
		if (value.kind == QD_UNSET)
			value = info->is_input || info->starts_zero || info->parameter
						? qd_load(machine, source)
						: qd_initial_value(machine, source);
		qd_store(machine, (QdAddress){to.address.array, to.address.offset + i}, value);
	}
}

void
qd_fill_cells(QdMachine *machine)
{
	QdValue to = qd_read(machine, machine->current->a);
	QdValue byte = qd_read(machine, machine->current->b);
	int type = array_behind(machine, to)->type;
	int32_t count = touch_bytes(machine, to, type);
	QdValue value = qd_zero_of(type);

	if (byte.kind == QD_DATA || (byte.integer != 0 && value.kind != QD_INTEGER))
		qd_fail_here(machine, QD_UNSUPPORTED, "Set the elements in a loop.",
					 "memset of this array to anything but 0 is not supported");
	if (byte.integer != 0)
		value.integer = qd_wrap((int64_t) ((uint8_t) byte.integer * (UINT64_MAX / 255)), type);
	for (int32_t i = 0; i < count; i++)
	{
		qd_tick((size_t) i);
		qd_store(machine, (QdAddress){to.address.array, to.address.offset + i}, value);
	}
}

/* An array that is older than the last choice stays, since the other edge may need it. */
void
qd_release(QdMachine *machine, QdValue pointer)
{
	QdArray **slot = &machine->arrays.items[pointer.address.array];

	if (*slot == machine->arrays.items[QD_GONE_ARRAY] || (*slot)->epoch != machine->epoch)
		return;
	qd_free((*slot)->cells.items);
	qd_free(*slot);
	*slot = machine->arrays.items[QD_GONE_ARRAY];
}

void
qd_free_array(QdMachine *machine)
{
	QdValue pointer = qd_read(machine, machine->current->a);

	if (pointer.address.array == QD_NULL_ARRAY)
		return;

	const QdArray *array = array_behind(machine, pointer);

	if (!array->info->is_heap || pointer.address.offset != 0)
		qd_fail_here(machine, QD_BAD_INDEX, "Free only what malloc or calloc returned.",
					 "\"%s\" cannot be freed", accessed_name(machine, array));
	qd_release(machine, pointer);
}
