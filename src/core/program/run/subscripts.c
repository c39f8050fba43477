/* Extents and indices that an instruction lists: a declaration's, or a flowchart's subscripts. */
#include "core/program/run/arithmetic.h"
#include "core/program/run/interface.h"
#include "core/program/run/memory.h"

/* The key of a cell in a sparse array. */
typedef struct Subscripts
{
	int32_t rank;
	int32_t index[QD_MAX_RANK];
} Subscripts;

/* "what" is "index" or "extent". */
static _Noreturn void
fail_not_whole(QdMachine *machine, const QdObject *object, QdValue value, const char *what)
{
	if (value.kind == QD_DATA)
		qd_fail_not_known(machine, qd_range_of(machine, value, QD_UNTYPED),
						  qd_format("%s of \"%s\"", what, object->info->name));

	double number = qd_known_number(value);

	qd_fail_here(machine, QD_BAD_INDEX,
				 number == floor(number) ? "Use smaller parameters."
										 : "Round it with floor or ceil.",
				 "%s %s of \"%s\" is %s", what, qd_format_number(number), object->info->name,
				 number == floor(number) ? "out of range" : "not a whole number");
}

static inline int32_t
whole_number(QdMachine *machine, const QdObject *object, QdValue value, const char *what)
{
	double number = qd_known_number(value);

	if (!qd_is_known(value) || !(fabs(number) <= QD_MAX_INDEX) || number != (int32_t) number)
		fail_not_whole(machine, object, value, what);
	return (int32_t) number;
}

int32_t
qd_read_extents(QdMachine *machine, const QdObject *object, int32_t *extents)
{
	int32_t count = 1;

	for (uint32_t i = 0; i < machine->current->list_length; i++)
	{
		extents[i] =
			whole_number(machine, object, qd_read(machine, qd_listed(machine, i)), "extent");
		if (extents[i] < machine->program->rules->counts_from_one)
			qd_fail_here(machine, QD_BAD_ARGUMENT, "Give parameters that make it at least 1.",
						 "array \"%s\" has an extent of %d", object->info->name, extents[i]);
		if (__builtin_mul_overflow(count, extents[i], &count))
			qd_fail_here(machine, QD_LIMIT_EXCEEDED, "Use smaller parameters.",
						 "array \"%s\" has more than %d elements", object->info->name, INT32_MAX);
	}
	return count;
}

const char *
qd_format_subscripted(const char *name, const int32_t *indices, int rank)
{
	QdBuffer text = {0};

	qd_append(&text, name);
	for (int i = 0; i < rank; i++)
		qd_append_format(&text, "%c%d", i == 0 ? '(' : ',', indices[i]);
	qd_append(&text, rank > 0 ? ")" : "");
	return qd_string(&text);
}

static _Noreturn void
fail_out_of_range(QdMachine *machine, const QdObject *object, const Subscripts *subscripts)
{
	const char *name = object->info->name;

	qd_fail_here(machine, QD_BAD_INDEX,
				 qd_format("Indices start at 1, and the last element is %s.",
						   qd_format_subscripted(name, object->extents, object->rank)),
				 "index out of range: %s",
				 qd_format_subscripted(name, subscripts->index, subscripts->rank));
}

/* Returns the element's offset. */
static inline int32_t
touch_element(QdMachine *machine, QdObject *object, const Subscripts *subscripts)
{
	int32_t offset = 0;

	if (object->info->is_sparse)
		offset = (int32_t) qd_intern_key(&object->subscripts, subscripts, sizeof(Subscripts));
	for (int i = 0; i < object->rank; i++)
	{
		if (subscripts->index[i] < 1 || subscripts->index[i] > object->extents[i])
			fail_out_of_range(machine, object, subscripts);
		offset = offset * object->extents[i] + (subscripts->index[i] - 1);
	}
	if ((size_t) offset >= object->cells.count)
		qd_touch(object, offset, QD_UNTYPED);
	return offset;
}

/* Under branches => 'select', a merged index into an array with extents selects its element. */
static bool
selects_element(QdMachine *machine, const QdObject *object, QdValue index)
{
	return index.kind == QD_DATA && index.range != 0 && object->rank > 0 &&
		   isfinite(qd_range_of(machine, index, QD_UNTYPED).high);
}

/* Moves a pointer, which is at the element with 1 for each such index, by those indices. */
static QdValue
offset_by_merged_indices(QdMachine *machine, const QdObject *object, QdValue pointer)
{
	int64_t stride = 1;

	for (int i = object->rank; i-- > 0; stride *= object->extents[i])
	{
		QdValue index = qd_read(machine, qd_listed(machine, i));

		if (index.kind != QD_DATA)
			continue;
		index = qd_whole_on_data(machine, QD_SUBTRACT, index, qd_real_value(1), qd_real_value(0));
		pointer = qd_offset_by_data(machine, pointer, index, stride, object->extents[i]);
	}
	return pointer;
}

QdValue
qd_listed_element(QdMachine *machine, uint32_t id)
{
	QdObject *object = qd_object(machine, id);
	Subscripts subscripts = {.rank = (int32_t) machine->current->list_length};
	bool selects = false;

	for (int i = 0; i < subscripts.rank; i++)
	{
		QdValue index = qd_fetch(machine, qd_listed(machine, i));
		bool is_merged = selects_element(machine, object, index);

		subscripts.index[i] = is_merged ? 1 : whole_number(machine, object, index, "index");
		selects |= is_merged;
	}

	QdValue pointer = qd_pointer_value(id, touch_element(machine, object, &subscripts));

	return selects ? offset_by_merged_indices(machine, object, pointer) : pointer;
}

static void
split_number(int rank, const int32_t *extents, int64_t element, int32_t *indices)
{
	for (int i = rank; i-- > 1; element /= extents[i])
		indices[i] = (int32_t) (element % extents[i]) + 1;
	if (rank > 0)
		indices[0] = (int32_t) element + 1;
}

int
qd_indices_of(const QdObject *object, int64_t element, int32_t *indices)
{
	if (!object->info->is_sparse)
	{
		split_number(object->rank, object->extents, element, indices);
		return object->rank;
	}

	const Subscripts *key = (const Subscripts *) object->subscripts.bytes.items + element;

	memcpy(indices, key->index, sizeof(key->index));
	return key->rank;
}

void
qd_publish(QdMachine *machine, uint32_t id)
{
	QdObject *object = qd_object(machine, id);
	int32_t extents[QD_MAX_RANK] = {0};
	int32_t count = qd_read_extents(machine, object, extents);

	if (count > machine->options->limits.operations)
		qd_fail_here(machine, QD_LIMIT_EXCEEDED,
					 "Use smaller parameters, or raise qdet.max_operations.",
					 "output \"%s\" has more than %d elements", object->info->name,
					 machine->options->limits.operations);
	for (int32_t i = 0; i < count; i++)
	{
		Subscripts subscripts = {.rank = object->rank};

		qd_tick((size_t) i);
		split_number(object->rank, extents, i, subscripts.index);
		qd_add_output(
			machine,
			(QdAddress){.object = id, .offset = touch_element(machine, object, &subscripts)},
			QD_UNTYPED);
	}
}
