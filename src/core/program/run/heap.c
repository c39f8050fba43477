/* malloc and its kin; and memcpy and memset, which also copy and clear structs. */
#include "core/program/run/arithmetic.h"
#include "core/program/run/interface.h"
#include "core/program/run/memory.h"

static int64_t
byte_count(QdMachine *machine, QdOperand operand)
{
	QdValue count = qd_read(machine, operand);

	if (count.kind == QD_DATA)
		qd_fail_not_known(machine, qd_range_of(machine, count, QD_UINT64), "size of memory");
	if (count.integer < 0 || count.integer > INT32_MAX * (int64_t) sizeof(double))
		qd_fail_here(machine, QD_LIMIT_EXCEEDED,
					 "Look for a negative size, or use smaller parameters.",
					 "size %llu is too large", (unsigned long long) count.integer);
	return count.integer;
}

static QdValue
allocate(QdMachine *machine, int64_t size)
{
	uint32_t id =
		qd_add_object(machine, &machine->program->objects.items[machine->current->number]);

	qd_object(machine, id)->size = size;
	qd_object(machine, id)->rank = 1;
	return qd_pointer_value(id, 0);
}

QdValue
qd_allocate(QdMachine *machine)
{
	int64_t size;

	if (__builtin_mul_overflow(byte_count(machine, machine->current->a),
							   byte_count(machine, machine->current->b), &size))
		size = INT64_MAX;
	return allocate(machine, size);
}

/* Checks that the bytes can be used, and returns a place that the pointer can point to. */
static QdAddress
checked_place(QdMachine *machine, QdValue pointer, int64_t bytes)
{
	QdAddress place = qd_some_place(machine, pointer);

	if (pointer.kind == QD_POINTER)
	{
		const QdObject *object = qd_object_behind(machine, pointer);
		int64_t element_size = object->type ? QD_MAX(object->type->size, 1) : 1;

		qd_check_bounds(machine, object, place.offset, bytes, (bytes - 1) / element_size);
	}
	return place;
}

/* The pointer so many bytes on, ready for an access of this type. */
static QdValue
part_of(QdMachine *machine, QdValue pointer, int64_t offset, QdScalar type, int64_t bytes)
{
	pointer.address.offset += (int32_t) offset;
	if (pointer.kind != QD_POINTER)
		return pointer;

	QdObject *object = qd_object(machine, pointer.address.object);

	if (offset + qd_scalar_size(type) > bytes)
		qd_fail_here(machine, QD_UNSUPPORTED, "Multiply the count by the size of an element.",
					 "%lld bytes are not whole elements of \"%s\"", (long long) bytes,
					 qd_accessed_name(machine, object));
	if (pointer.address.offset % qd_scalar_size(type) != 0)
		qd_refuse_type(machine, pointer.address.object);
	qd_touch(object, pointer.address.offset, type);
	return pointer;
}

/* A range must not start in the middle of a number, or that would be skipped in silence. */
static void
check_start(QdMachine *machine, QdAddress place)
{
	for (QdAddress at = {.object = place.object, .offset = place.offset & -8};
		 at.offset < place.offset; at.offset++)
		if (at.offset + qd_scalar_size(qd_type_at(machine, at)) > place.offset)
			qd_refuse_type(machine, place.object);
}

/* Copying the caller's struct must not ask for parameters that the copy never uses. */
static QdValue
value_to_copy(QdMachine *machine, QdValue pointer, QdScalar type)
{
	if (pointer.kind == QD_INDIRECT)
		return qd_load_indirect(machine, pointer, type);

	QdObject *object = qd_object(machine, pointer.address.object);
	QdValue cell = *qd_cell(machine, pointer.address);

	/* An observer must hear of the read, but it is no reason to miss a parameter. */
	qd_tell(machine, (QdEvent){.kind = QD_READS, .address = pointer.address, .type = type});
	if (cell.kind == QD_UNREAD && cell.type == type)
		return cell;
	if (cell.kind != QD_UNSET || !object->interface || !object->interface->has_inputs ||
		qd_is_floating(type))
		return qd_try_load(machine, pointer.address, type);
	object->is_pinned = true;
	return (QdValue){.kind = QD_UNREAD, .address = pointer.address};
}

/* Reads everything before it writes anything, since the two may overlap. */
static void
copy(QdMachine *machine, QdValue to, QdValue from, int64_t bytes)
{
	QdAddress source = checked_place(machine, from, bytes);
	QdAddress target = checked_place(machine, to, bytes);
	QdObject *source_object = qd_object(machine, source.object);
	QdObject *target_object = qd_object(machine, target.object);
	QdChanges parts = {0};

	if (!target_object->type && source_object->type && target.offset == 0 &&
		!target_object->interface)
		qd_set_element_type(target_object, source_object->type);
	if (!source_object->type && source_object->interface)
		qd_refuse_type(machine, source.object);
	check_start(machine, source);

	for (int64_t done = 0; done < bytes; qd_spend_step(machine))
	{
		QdScalar type = qd_type_at(machine, qd_address_after(source, done));

		/* Memory that has no type yet holds zeros or nothing, which suits any type. */
		if (type == QD_UNTYPED && !source_object->type)
			type = qd_type_at(machine, qd_address_after(target, done));
		if (type != QD_UNTYPED)
		{
			QdValue value = value_to_copy(machine, part_of(machine, from, done, type, bytes), type);

			value.type = type;
			qd_push(&parts, (QdChange){.address.offset = (int32_t) done, .value = value});
		}
		done += qd_scalar_size(type);
	}
	for (size_t i = 0; i < parts.count; i++)
	{
		QdValue value = parts.items[i].value;
		QdScalar type = value.type;

		qd_tick(i + 1);
		if (value.kind == QD_UNREAD && to.kind == QD_INDIRECT)
			value = qd_initial_value(machine, value.address, type);
		qd_store_through(machine, part_of(machine, to, parts.items[i].address.offset, type, bytes),
						 type, value);
	}
	qd_free(parts.items);
}

void
qd_copy_memory(QdMachine *machine)
{
	QdValue to = qd_read(machine, machine->current->a);
	QdValue from = qd_read(machine, machine->current->b);
	int64_t bytes = byte_count(machine, machine->current->c);

	if (bytes > 0)
		copy(machine, to, from, bytes);
}

/* The type to fill the next bytes as: the declared one, or for memory without any the widest. */
static QdScalar
type_to_fill(QdMachine *machine, QdAddress address, int64_t bytes_left)
{
	const QdObject *object = qd_object(machine, address.object);
	QdScalar type = qd_type_at(machine, address);

	if (type != QD_UNTYPED || object->interface)
		return type;

	/* Padding, or the rest of a union. */
	int size = object->type ? QD_MAX(object->type->granule, 1) : (int) sizeof(uint64_t);

	while (size > 1 && (address.offset % size != 0 || size > bytes_left))
		size /= 2;
	return qd_unsigned_of_size(size);
}

void
qd_fill_memory(QdMachine *machine)
{
	QdValue to = qd_read(machine, machine->current->a);
	QdValue byte = qd_read(machine, machine->current->b);
	int64_t bytes = byte_count(machine, machine->current->c);

	if (bytes == 0)
		return;

	QdAddress target = checked_place(machine, to, bytes);
	const QdObject *object = qd_object(machine, target.object);
	uint64_t pattern = (uint8_t) byte.integer * (UINT64_MAX / 255);

	if (!object->type && object->interface)
		qd_refuse_type(machine, target.object);
	check_start(machine, target);
	for (int64_t done = 0; done < bytes; qd_spend_step(machine))
	{
		QdScalar type = type_to_fill(machine, qd_address_after(target, done), bytes - done);

		if (byte.kind == QD_DATA || (type == QD_ADDRESS && pattern != 0))
			qd_fail_here(machine, QD_UNSUPPORTED, "Set the elements in a loop.",
						 "memset of this array to this value is not supported");
		if (type != QD_UNTYPED)
			qd_store_through(machine, part_of(machine, to, done, type, bytes), type,
							 pattern == 0 ? qd_zero_of(type) : qd_value_of_bytes(pattern, type));
		done += qd_scalar_size(type);
	}
}

/* The object that free or realloc is given. The caller's memory may have come from malloc too. */
static QdObject *
allocated_object(QdMachine *machine, QdValue pointer)
{
	QdObject *object = qd_object_behind(machine, pointer);
	bool is_callers = object->interface && object->info->storage != QD_LOCAL &&
					  (object->interface->parent || object->is_open);

	if (!(object->info->storage == QD_HEAP || is_callers) || pointer.address.offset != 0)
		qd_fail_here(machine, QD_BAD_INDEX, "Free only what malloc or calloc returned.",
					 "\"%s\" cannot be freed", qd_accessed_name(machine, object));
	return object;
}

void
qd_free_object(QdMachine *machine)
{
	QdValue pointer = qd_fetch(machine, machine->current->a);

	/* Which of several objects it is does not matter, if none is used again. */
	if (pointer.kind == QD_POINTER && pointer.address.object != QD_NULL_OBJECT &&
		allocated_object(machine, pointer)->info->storage == QD_HEAP)
	{
		qd_tell(machine, (QdEvent){.kind = QD_FREES, .address = pointer.address});
		qd_release(machine, pointer.address.object);
	}
}

QdValue
qd_reallocate(QdMachine *machine)
{
	QdAddress address = qd_require_address(machine, qd_read(machine, machine->current->a));
	QdValue old = qd_pointer_value(address.object, address.offset);
	int64_t size = byte_count(machine, machine->current->b);

	if (address.object == QD_NULL_OBJECT)
		return allocate(machine, size);

	const QdObject *object = allocated_object(machine, old);

	/* The caller's array is as long as the run finds it to be, so it can grow in place. */
	if (object->info->storage != QD_HEAP)
		return old;

	QdValue pointer = allocate(machine, size);
	int64_t used = object->info->starts_zero ? object->size : qd_touched_size(object);
	int64_t kept = QD_MIN(QD_MIN(used, object->size), size);

	if (kept > 0)
		copy(machine, pointer, old, kept);
	qd_release(machine, address.object);
	return pointer;
}
