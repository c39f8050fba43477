/*
 * Loading and storing numbers and pointers. A cell remembers the type that it was written as.
 * Reading memory as another type works where its bytes are known, and is refused where they are
 * data: a union is read as it was written.
 */
#include "core/program/run/arithmetic.h"
#include "core/program/run/interface.h"
#include "core/program/run/memory.h"

#define WIDEST_SCALAR 8

void
qd_refuse_type(const QdMachine *machine, uint32_t id)
{
	qd_fail_here(machine, QD_UNSUPPORTED,
				 "Data has no bytes: read it as the type that it was written as or declared with.",
				 "using the memory of \"%s\" as another type is not supported",
				 qd_accessed_name(machine, qd_object(machine, id)));
}

QdScalar
qd_type_at(const QdMachine *machine, QdAddress address)
{
	const QdObject *object = qd_object(machine, address.object);
	size_t position = (size_t) address.offset >> object->shift;

	if (position << object->shift == (size_t) address.offset && position < object->cells.count &&
		qd_is_set(object->cells.items[position]))
		return object->cells.items[position].type;

	const QdType *declared =
		object->type
			? qd_scalar_at(object->type, qd_offset_in_element(object, address.offset), QD_UNTYPED)
			: NULL;

	return declared ? declared->scalar : QD_UNTYPED;
}

/* Whether a value of the type may share bytes with one that starts in another cell. */
static bool
can_overlap(const QdObject *object, QdScalar type)
{
	return type != QD_UNTYPED && 1 << object->shift < WIDEST_SCALAR;
}

/* Nothing is wider than its alignment, so only a cell from here on can reach the address. */
static QdAddress
first_overlapping(QdAddress address)
{
	address.offset &= -WIDEST_SCALAR;
	return address;
}

/* Whether a cell holds something that reaches into the "size" bytes at the address. */
static bool
overlaps(const QdValue *cell, QdAddress at, QdAddress address, int size)
{
	return cell->kind != QD_UNSET && at.offset < address.offset + size &&
		   at.offset + qd_scalar_size(cell->type) > address.offset;
}

static bool
has_known_bytes(QdValue value)
{
	return qd_is_known(value) || (value.kind == QD_POINTER && value.integer == 0);
}

/*
 * Puts a value together from the bytes of the cells that overlap it. Returns QD_UNSET if none does,
 * and QD_INDETERMINATE if some bytes have no value.
 */
static QdValue
assemble(QdMachine *machine, QdAddress address, QdScalar type)
{
	const QdObject *object = qd_object(machine, address.object);
	int size = qd_scalar_size(type);
	uint64_t bytes = 0;
	int found = 0;

	for (QdAddress at = first_overlapping(address); at.offset - address.offset < size;
		 at.offset += 1 << object->shift)
	{
		const QdValue *cell = qd_cell(machine, at);
		int width = qd_scalar_size(cell->type);
		int distance = at.offset - address.offset;

		if (!overlaps(cell, at, address, size))
			continue;
		if (cell->kind == QD_INDETERMINATE)
			return *cell;
		if (!has_known_bytes(*cell))
			qd_refuse_type(machine, address.object);

		uint64_t part = qd_bytes_of(*cell, cell->type) & (UINT64_MAX >> (64 - 8 * width));

		bytes |= distance < 0 ? part >> (8 * -distance) : part << (8 * distance);
		found += width;
	}
	if (found == 0)
		return QD_NO_VALUE;
	if (found < size && !object->info->starts_zero)
		return (QdValue){.kind = QD_INDETERMINATE};
	if (type == QD_ADDRESS && bytes != 0)
		qd_refuse_type(machine, address.object);
	return type == QD_ADDRESS ? qd_zero_of(type) : qd_value_of_bytes(bytes, type);
}

static QD_INLINE QdValue
load(QdMachine *machine, QdAddress address, QdScalar type, bool is_quiet)
{
	QdValue (*initial_value)(QdMachine *, QdAddress, QdScalar) =
		is_quiet ? qd_quiet_initial_value : qd_initial_value;
	QdValue value = *qd_cell(machine, address);
	QdScalar written_as = value.type;

	if (qd_is_set(value) && qd_are_compatible(written_as, type))
	{
		if (value.kind == QD_UNREAD)
			value = initial_value(machine, value.address, written_as);
		if (written_as != type && value.kind == QD_DATA)
			return qd_convert_data(machine, value, written_as, type);
		if (written_as != type && qd_is_known(value))
			value.integer = qd_wrap(value.integer, type);
		return value;
	}

	if (value.kind != QD_UNSET || can_overlap(qd_object(machine, address.object), type))
		value = assemble(machine, address, type);
	if (value.kind != QD_UNSET)
		return value.kind == QD_INDETERMINATE ? QD_NO_VALUE : value;
	value = initial_value(machine, address, type);
	if (is_quiet || value.kind == QD_UNSET)
		return value;

	/* The cell means what it meant before, so nothing goes on the trail. */
	QdValue *cell = qd_cell(machine, address);

	value.type = type;
	value.is_written = false;
	value.epoch = cell->epoch;
	return *cell = value;
}

QdValue
qd_try_load(QdMachine *machine, QdAddress address, QdScalar type)
{
	QdValue value = load(machine, address, type, false);

	qd_tell(machine, (QdEvent){.kind = QD_READS, .address = address, .type = type, .value = value});
	return value;
}

QdValue
qd_peek(QdMachine *machine, QdAddress address, QdScalar type)
{
	return load(machine, address, type, true);
}

QdValue
qd_load(QdMachine *machine, QdAddress address, QdScalar type)
{
	QdValue value = qd_try_load(machine, address, type);

	if (value.kind == QD_UNSET)
		qd_fail_unset_name(machine, qd_format_element(machine, address));
	return value;
}

/* Spreads a value that is about to be overwritten in part over all its cells. */
static void
split_into_cells(QdMachine *machine, QdAddress address)
{
	int step = 1 << qd_object(machine, address.object)->shift;
	QdScalar type = qd_unsigned_of_size(step);
	QdValue whole = *qd_cell(machine, address);

	for (int done = 0; done < qd_scalar_size(whole.type); done += step)
	{
		QdValue part = {.kind = QD_INDETERMINATE};

		if (has_known_bytes(whole))
			part = qd_value_of_bytes(qd_bytes_of(whole, whole.type) >> (8 * done), type);
		part.type = type;
		qd_write(machine, qd_address_after(address, done), part);
	}
}

/* Leaves no other cell with a part of these bytes. */
static void
clear_overlaps(QdMachine *machine, QdAddress address, int size)
{
	int step = 1 << qd_object(machine, address.object)->shift;

	for (QdAddress at = first_overlapping(address); at.offset - address.offset < size;
		 at.offset += step)
	{
		const QdValue *cell = qd_cell(machine, at);

		if (overlaps(cell, at, address, size) && qd_scalar_size(cell->type) > size)
			split_into_cells(machine, at);
		if (at.offset > address.offset && cell->kind != QD_UNSET)
			qd_write(machine, at, QD_NO_VALUE);
	}
}

void
qd_store(QdMachine *machine, QdAddress address, QdScalar type, QdValue value)
{
	const QdObject *object = qd_object(machine, address.object);

	qd_tell(machine, (QdEvent){.kind = machine->stores_by_data ? QD_MAY_WRITE : QD_WRITES,
							   .address = address,
							   .type = type,
							   .value = value});
	if (object->interface)
		value = qd_note_write(machine, address, type, value);
	if (can_overlap(object, type))
		clear_overlaps(machine, address, qd_scalar_size(type));
	if (value.kind == QD_UNSET)
		value.kind = QD_INDETERMINATE;
	if (value.kind == QD_REAL && !machine->tally.constant_array && value.real != 0 &&
		object->rank > 0 && !(object->interface && object->interface->was_read))
		machine->tally.constant_array =
			object->info->storage == QD_HEAP ? machine->current->name : object->info->name;
	value.type = type;
	value.is_written = true;
	value.is_visited = false;
	qd_write(machine, address, value);
}
