/* Making objects, giving them cells, and ending them. */
#include "core/program/run/interface.h"
#include "core/program/run/memory.h"

/* The widest number or pointer has 2^3 bytes. */
#define COARSEST_SHIFT 3

uint32_t
qd_add_object(QdMachine *machine, const QdObjectInfo *info)
{
	QdObject *object = QD_NEW(QdObject, 1);

	*object = (QdObject){.info = info, .epoch = machine->epoch};
	if (machine->program->rules->has_integer_types)
		object->shift = COARSEST_SHIFT;
	qd_push(&machine->objects, object);
	return (uint32_t) machine->objects.count - 1;
}

/* Gives the object a cell for every 2^shift bytes. What it holds stays at its offset. */
static void
refine(QdObject *object, int shift)
{
	int growth = object->shift - shift;
	size_t count = object->cells.count;

	object->shift = shift;
	if (count == 0)
		return;

	QdValue *cells = QD_ZEROED(QdValue, count << growth);

	for (size_t i = 0; i < count; i++)
	{
		qd_tick(i);
		cells[i << growth] = object->cells.items[i];
	}
	qd_free(object->cells.items);
	object->cells.items = cells;
	object->cells.count = object->cells.capacity = count << growth;
}

void
qd_set_element_type(QdObject *object, const QdType *type)
{
	int shift = __builtin_ctz(QD_MAX(type->granule, 1));

	object->type = type;
	if (object->rank == 1)
		object->extents[0] = (int32_t) QD_MIN(object->size / QD_MAX(type->size, 1), INT32_MAX);
	if (shift < object->shift && object->info->storage != QD_HEAP)
		refine(object, shift);
}

void
qd_touch(QdObject *object, int64_t offset, QdScalar type)
{
	int size = qd_scalar_size(type);

	if (size < 1 << object->shift)
		refine(object, __builtin_ctz(size));

	size_t count = (size_t) ((offset + size - 1) >> object->shift) + 1;

	if (count <= object->cells.count)
		return;
	qd_reserve(&object->cells, count);
	if (count == object->cells.count + 1)
		object->cells.items[count - 1] = QD_NO_VALUE;
	else
		qd_fill(object->cells.items + object->cells.count, 0,
				(count - object->cells.count) * sizeof(QdValue));
	object->cells.count = count;
}

QdAddress
qd_state_cell(QdMachine *machine, uint32_t number)
{
	qd_touch(qd_object(machine, QD_PATH_STATE), number, QD_UNTYPED);
	return (QdAddress){.object = QD_PATH_STATE, .offset = (int32_t) number};
}

/* Finishes a declared object, whose rank and extents are set, with this many elements. */
static void
lay_out(QdMachine *machine, uint32_t id, int64_t count)
{
	QdObject *object = qd_object(machine, id);
	const QdType *type = object->info->type;

	object->is_open = object->info->is_open || object->info->is_sparse;
	if (object->info->is_open && count > 0)
	{
		object->extents[0] = (int32_t) (INT32_MAX / count);
		count *= object->extents[0];
	}
	object->size = object->info->is_sparse ? INT32_MAX : count * (type ? type->size : 1);
	if (type && type->is_flexible)
		object->size = QD_MAX(object->size, object->info->storage == QD_LOCAL ? 0 : INT32_MAX);
	if (type)
		qd_set_element_type(object, type);
	if (object->info->storage != QD_LOCAL)
		qd_set_up_interface(machine, id);
}

QdValue
qd_declare(QdMachine *machine)
{
	const QdInstruction *instruction = machine->current;
	uint32_t id = qd_add_object(machine, &machine->program->objects.items[instruction->number]);
	QdObject *object = qd_object(machine, id);

	object->rank = (int) instruction->list_length;
	lay_out(machine, id, qd_read_extents(machine, object, object->extents));
	return qd_pointer_value(id, 0);
}

static void
add_static_object(QdMachine *machine, const QdStaticObject *declared)
{
	uint32_t id = qd_add_object(machine, &machine->program->objects.items[declared->info]);
	QdObject *object = qd_object(machine, id);
	int64_t count = 1;

	object->rank = declared->rank;
	memcpy(object->extents, declared->extents, sizeof(object->extents));
	for (int i = 0; i < object->rank; i++)
		count *= object->extents[i];
	lay_out(machine, id, count);
}

static void
write_static_value(QdMachine *machine, uint32_t id, QdChange change)
{
	change.address.object = id;
	qd_touch(qd_object(machine, id), change.address.offset, change.value.type);
	qd_write(machine, change.address, change.value);
}

/*
 * A global keeps a copy of its initialiser, for a path that has not written an output. If it may be
 * an input or a parameter, that copy is the only one, and reading a cell decides which it is.
 */
static void
set_static_value(QdMachine *machine, QdChange change)
{
	const QdObject *global = qd_object(machine, change.address.object);
	QdInterface *interface = global->interface;

	if (interface && !interface->defaults)
		interface->defaults = qd_add_object(machine, global->info);
	if (interface)
		write_static_value(machine, interface->defaults, change);
	if (!interface || !(interface->has_inputs || interface->given))
		write_static_value(machine, change.address.object, change);
}

void
qd_set_up_memory(QdMachine *machine)
{
	static const QdObjectInfo no_info = {.name = "memory"};
	const QdProgram *program = machine->program;

	while (machine->objects.count < QD_FIRST_STATIC_OBJECT)
		qd_object(machine, qd_add_object(machine, &no_info))->shift = 0;
	qd_touch(qd_object(machine, QD_REGISTERS),
			 (int64_t) program->functions.items[0].registers.count, QD_UNTYPED);
	qd_enter_frame(machine, (QdFrame){0});

	for (size_t i = 0; i < program->statics.count; i++)
	{
		qd_tick(i);
		add_static_object(machine, &program->statics.items[i]);
	}
	for (size_t i = 0; i < program->static_values.count; i++)
	{
		qd_tick(i);
		set_static_value(machine, program->static_values.items[i]);
	}
}

static void
free_object(QdObject *object)
{
	if (object->interface)
	{
		qd_free(object->interface->listed.items);
		qd_free(object->interface->pointees.items);
		qd_free(object->interface);
	}
	qd_free(object->cells.items);
	qd_free(object);
}

/* An object that is older than the last choice stays, since the other edge may need it. */
void
qd_release(QdMachine *machine, uint32_t id)
{
	QdObject *object = qd_object(machine, id);
	QdObject *dead = qd_object(machine, QD_DEAD_OBJECT);

	if (object == dead || object->epoch != machine->epoch || object->is_pinned)
		return;
	free_object(object);
	machine->objects.items[id] = dead;
}

void
qd_free_memory(QdMachine *machine)
{
	for (size_t id = QD_REGISTERS; id < machine->objects.count; id++)
	{
		qd_tick(id);
		if (qd_object(machine, id) != qd_object(machine, QD_DEAD_OBJECT))
			free_object(qd_object(machine, id));
	}
	qd_free(machine->objects.items);
}
