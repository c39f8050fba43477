/* Arrays: their cells, the names of their elements, and the checks on indices. */
#include "core/program/run/machine.h"

/* The key of a cell in a sparse array. */
typedef struct Subscripts
{
	int32_t rank;
	int32_t index[QD_MAX_RANK];
} Subscripts;

uint32_t
qd_add_array(QdMachine *machine, const QdArrayInfo *info)
{
	QdArray *array = QD_ZEROED(QdArray, 1);

	array->info = info;
	array->type = info->type;
	array->epoch = machine->epoch;
	qd_push(&machine->arrays, array);
	return (uint32_t) machine->arrays.count - 1;
}

void
qd_touch(QdArray *array, size_t offset)
{
	if (offset < array->cells.count)
		return;
	qd_reserve(&array->cells, offset + 1);
	qd_fill(array->cells.items + array->cells.count, 0,
			(offset + 1 - array->cells.count) * sizeof(QdValue));
	array->cells.count = offset + 1;
}

static _Noreturn void
fail_not_whole(QdMachine *machine, const QdArray *array, QdValue value, const char *what)
{
	if (value.kind == QD_DATA)
		qd_fail_here(machine, QD_BAD_INDEX,
					 "An index must follow from the parameters. To pick an element by its data, "
					 "use a decision that sets the index.",
					 "%s of \"%s\" depends on input data", what, array->info->name);

	double number = qd_known_number(value);

	qd_fail_here(machine, QD_BAD_INDEX,
				 number == floor(number) ? "Use smaller parameters."
										 : "Round it with floor or ceil.",
				 "%s %s of \"%s\" is %s", what, qd_format_number(number), array->info->name,
				 number == floor(number) ? "out of range" : "not a whole number");
}

static inline int32_t
listed_whole_number(QdMachine *machine, const QdArray *array, uint32_t i, const char *what)
{
	QdValue value = qd_read_listed(machine, i);
	double number = qd_known_number(value);

	if (!qd_is_known(value) || !(fabs(number) <= QD_MAX_INDEX) || number != (int32_t) number)
		fail_not_whole(machine, array, value, what);
	return (int32_t) number;
}

/* Returns the number of elements. */
static int32_t
read_extents(QdMachine *machine, const QdArray *array, int32_t *extents)
{
	const QdInstruction *instruction = machine->current;
	int32_t least = machine->program->language == QD_C ? 0 : 1;
	int32_t size = 1;

	for (uint32_t i = 0; i < instruction->list_length; i++)
	{
		extents[i] = listed_whole_number(machine, array, i, "extent");
		if (extents[i] < least)
			qd_fail_here(machine, QD_BAD_ARGUMENT, "Give parameters that make it at least 1.",
						 "array \"%s\" has an extent of %d", array->info->name, extents[i]);
		if (__builtin_mul_overflow(size, extents[i], &size))
			qd_fail_here(machine, QD_LIMIT_EXCEEDED, "Use smaller parameters.",
						 "array \"%s\" has more than %d elements", array->info->name, INT32_MAX);
	}
	return size;
}

QdValue
qd_declare(QdMachine *machine)
{
	uint32_t id = qd_add_array(machine, &machine->program->arrays.items[machine->current->number]);
	QdArray *array = machine->arrays.items[id];

	array->rank = (int) machine->current->list_length;
	array->size = array->info->is_sparse ? INT32_MAX : read_extents(machine, array, array->extents);
	if (array->info->is_open && array->size > 0)
	{
		array->extents[0] = (int32_t) (INT32_MAX / array->size);
		array->size *= array->extents[0];
	}
	if (array->info->parameter)
		qd_check_argument_shape(machine, array);
	if (array->rank == 0)
		qd_touch(array, 0);
	return qd_pointer_value(id, 0);
}

static const char *
format_element(const QdArray *array, const Subscripts *subscripts)
{
	QdBuffer text = {0};

	qd_append(&text, array->info->name);
	for (int i = 0; i < subscripts->rank; i++)
		qd_append_format(&text, "%c%d", i == 0 ? '(' : ',', subscripts->index[i]);
	qd_append(&text, subscripts->rank > 0 ? ")" : "");
	return qd_string(&text);
}

static _Noreturn void
fail_out_of_range(QdMachine *machine, const QdArray *array, const Subscripts *subscripts)
{
	Subscripts last = {.rank = array->rank};

	memcpy(last.index, array->extents, sizeof(last.index));
	qd_fail_here(
		machine, QD_BAD_INDEX,
		qd_format("Indices start at 1, and the last element is %s.", format_element(array, &last)),
		"index out of range: %s", format_element(array, subscripts));
}

static inline int32_t
touch_element(QdMachine *machine, QdArray *array, const Subscripts *subscripts)
{
	int32_t offset = 0;

	if (array->info->is_sparse)
		offset = (int32_t) qd_intern_key(&array->subscripts, subscripts, sizeof(Subscripts));
	for (int i = 0; i < array->rank; i++)
	{
		if (subscripts->index[i] < 1 || subscripts->index[i] > array->extents[i])
			fail_out_of_range(machine, array, subscripts);
		offset = offset * array->extents[i] + (subscripts->index[i] - 1);
	}
	qd_touch(array, (size_t) offset);
	return offset;
}

QdAddress
qd_element(QdMachine *machine, uint32_t id)
{
	QdArray *array = machine->arrays.items[id];
	Subscripts subscripts = {.rank = (int32_t) machine->current->list_length};

	for (int i = 0; i < subscripts.rank; i++)
		subscripts.index[i] = listed_whole_number(machine, array, i, "index");
	return (QdAddress){id, touch_element(machine, array, &subscripts)};
}

static Subscripts
subscripts_within(int rank, const int32_t *extents, int32_t offset)
{
	Subscripts subscripts = {.rank = rank};

	for (int i = rank; i-- > 0; offset /= extents[i])
		subscripts.index[i] = offset % extents[i] + 1;
	return subscripts;
}

static Subscripts
subscripts_of(const QdArray *array, int32_t offset)
{
	if (array->info->is_sparse)
		return ((const Subscripts *) array->subscripts.bytes.items)[offset];
	return subscripts_within(array->rank, array->extents, offset);
}

void
qd_publish(QdMachine *machine, uint32_t id)
{
	QdArray *array = machine->arrays.items[id];
	int32_t extents[QD_MAX_RANK] = {0};
	int32_t size = read_extents(machine, array, extents);

	if (size > machine->options->limits.operations)
		qd_fail_here(machine, QD_LIMIT_EXCEEDED,
					 "Use smaller parameters, or raise qdet.max_operations.",
					 "output \"%s\" has more than %d elements", array->info->name,
					 machine->options->limits.operations);
	for (int32_t i = 0; i < size; i++)
	{
		Subscripts subscripts = subscripts_within(array->rank, extents, i);
		int32_t offset = touch_element(machine, array, &subscripts);

		qd_tick((size_t) i);
		qd_add_output(machine, (QdAddress){id, offset});
	}
}

QdName
qd_element_name(const QdMachine *machine, QdAddress address)
{
	const QdArray *array = machine->arrays.items[address.array];
	Subscripts subscripts = subscripts_of(array, address.offset);
	QdName name = {.base = array->info->name};

	memcpy(name.index, array->row_index, array->depth * sizeof(int32_t));
	memcpy(name.index + array->depth, subscripts.index, subscripts.rank * sizeof(int32_t));
	return name;
}

const char *
qd_format_element(const QdMachine *machine, QdAddress address)
{
	const QdArray *array = machine->arrays.items[address.array];
	Subscripts subscripts = subscripts_of(array, address.offset);
	QdBuffer text = {0};

	if (machine->program->language == QD_FLOWCHART)
		return format_element(array, &subscripts);
	if (array->info->is_heap)
		return qd_format("element %d of the memory behind \"%s\"", address.offset,
						 machine->current->name ? machine->current->name : array->info->name);
	qd_append(&text, array->info->name);
	for (int i = 0; i < subscripts.rank; i++)
		qd_append_format(&text, "[%d]", subscripts.index[i] - 1);
	return qd_format("\"%s\"", qd_string(&text));
}
