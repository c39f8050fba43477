/*
 * Outputs behind pointers. An output is named by how the caller reaches it once the entry has
 * returned, and the entry may have changed that: it returns new memory, or exchanges the rows of a
 * double **M. So at a path's end, what each such pointer leads to is copied into the object that
 * bears the pointer's name. After M[0] and M[1] have been exchanged, the old second row is written
 * to M(1,...), and the old first row to M(2,...).
 */
#include "core/program/run/interface.h"
#include "core/program/run/memory.h"

/* A pointer of the caller's, and where it points now. */
typedef struct Escape
{
	QdAddress slot;
	QdValue pointer;
	QdValue next; /* the pointer that follows it in memory, where the next row may start */
} Escape;

typedef struct Copying
{
	QdMachine *machine;
	QD_VECTOR(Escape) waiting;
	QdChanges moves;
	QdKeySet visited; /* structs, which may form a cycle */
	uint32_t table;   /* the last object whose rows were measured, and the longest of them: */
	int64_t longest;
} Copying;

/* The caller's rows are as long as the run has found any of them to be. */
static int64_t
longest_row(Copying *copying, uint32_t table_id)
{
	const QdInterface *table = qd_object(copying->machine, table_id)->interface;

	if (copying->table == table_id)
		return copying->longest;
	copying->table = table_id;
	copying->longest = 0;
	for (size_t i = 0; i < table->pointees.count; i++)
	{
		qd_tick(i);
		copying->longest =
			QD_MAX(copying->longest,
				   qd_touched_size(qd_object(copying->machine, table->pointees.items[i])));
	}
	return copying->longest;
}

static bool
has_inputs(const QdObject *object)
{
	return object->interface && object->interface->has_inputs;
}

/* How many bytes from this place on belong to the pointer. */
static int64_t
length_behind(Copying *copying, const Escape *escape, QdAddress from, const QdObject *target)
{
	const QdObject *source = qd_object(copying->machine, from.object);
	int64_t end =
		source->info->starts_zero && !source->is_open ? source->size : qd_touched_size(source);

	if (has_inputs(source) && source->interface->parent)
		end = longest_row(copying, source->interface->parent);
	if (escape->next.kind == QD_POINTER && escape->next.address.object == from.object &&
		escape->next.address.offset > from.offset && !has_inputs(source))
		end = QD_MIN(end, escape->next.address.offset);
	return QD_MIN(QD_MIN(end, source->size) - from.offset, QD_MIN(target->size, INT32_MAX - 8));
}

/* The number or pointer so far behind the escaped one, or QD_UNSET if there is none to move. */
static QdValue
value_behind(QdMachine *machine, QdValue pointer, int64_t offset, QdScalar type, bool is_row)
{
	pointer.address.offset += (int32_t) offset;
	if (pointer.kind == QD_INDIRECT)
		return qd_load_indirect(machine, pointer, type);

	QdObject *source = qd_object(machine, pointer.address.object);

	if (pointer.address.offset % qd_scalar_size(type) != 0)
		qd_refuse_type(machine, pointer.address.object);
	qd_touch(source, pointer.address.offset, type);
	if (has_inputs(source) && !is_row && qd_cell(machine, pointer.address)->kind == QD_UNSET)
		return QD_NO_VALUE;
	return qd_peek(machine, pointer.address, type);
}

/* Whether the escape needs no output: text, or a returned pointer into an argument. */
static bool
is_no_output(QdMachine *machine, const Escape *escape, QdAddress from, const QdType *type)
{
	const QdObject *source = qd_object(machine, from.object);
	const QdObject *holder = qd_object(machine, escape->slot.object);

	if (from.object < QD_FIRST_STATIC_OBJECT || from.offset < 0 || source->size == 0 ||
		type->kind == QD_TYPE_FUNCTION || (type->size == 1 && source->info->storage != QD_HEAP))
		return true;
	return holder->info->storage == QD_RETURNED && source->info->storage == QD_ARGUMENT;
}

/* Gives a target that is still unused the element type and the rows of its source. */
static void
adopt_shape(QdMachine *machine, QdObject *target, const QdObject *source, QdAddress from)
{
	if (!target->type && source->type)
		qd_set_pointee_type(machine, target, source->type);
	if (target->type && source->info->storage == QD_HEAP && from.offset == 0 && source->type &&
		source->type->size == target->type->size && qd_touched_size(source) > target->size)
		qd_reconsider_size(machine, target);
	if (target->cells.count > 0 || from.offset != 0 || source->type != target->type)
		return;
	if (source->rank > 1 && target->rank == 1)
	{
		target->rank = source->rank;
		memcpy(target->extents, source->extents, sizeof(target->extents));
	}
}

static void
list_moves(Copying *copying, Escape escape)
{
	QdMachine *machine = copying->machine;
	QdComponent slot;

	qd_find_component(machine, escape.slot, QD_ADDRESS, &slot);
	if (escape.pointer.kind == QD_DEFERRED && slot.type->of->size > 1)
		qd_revise(machine->guesses, escape.pointer.guess, QD_KEEP_APART);
	if (!qd_is_pointer(escape.pointer))
		return;

	QdAddress from = qd_some_place(machine, escape.pointer);

	if (is_no_output(machine, &escape, from, slot.type->of))
		return;

	uint32_t id = qd_original_pointee(machine, escape.slot);
	QdObject *target = qd_object(machine, id);

	adopt_shape(machine, target, qd_object(machine, from.object), from);
	if (!target->type ||
		(escape.pointer.kind == QD_POINTER && from.object == id && from.offset == 0))
		return;

	bool is_row = target->type->kind != QD_TYPE_STRUCT;
	int64_t length = length_behind(copying, &escape, from, target);

	if (!is_row && !qd_first_visit(&copying->visited, &from, sizeof(from)))
		return;
	target->interface->has_outputs = true;
	for (int64_t offset = 0; offset < length; offset += target->type->granule)
	{
		const QdType *part =
			qd_scalar_at(target->type, qd_offset_in_element(target, offset), QD_UNTYPED);
		QdChange move = {.address = {.object = id, .offset = (int32_t) offset}};

		qd_spend_step(machine);
		if (!part || offset + part->size > length)
			continue;
		if (copying->moves.count > (size_t) machine->options->limits.operations)
			qd_fail_here(machine, QD_LIMIT_EXCEEDED,
						 "Use smaller parameters, or raise qdet.max_operations.",
						 "output \"%s\" has more than %d elements", slot.path,
						 machine->options->limits.operations);
		move.value = value_behind(machine, escape.pointer, offset, part->scalar, is_row);
		move.value.type = part->scalar;
		if (part->kind == QD_TYPE_POINTER)
			qd_push(&copying->waiting,
					(Escape){.slot = move.address,
							 .pointer = move.value,
							 .next = offset + 2 * part->size <= length && is_row
										 ? value_behind(machine, escape.pointer,
														offset + part->size, QD_ADDRESS, is_row)
										 : QD_NO_VALUE});
		else if (move.value.kind != QD_UNSET)
			qd_push(&copying->moves, move);
	}
}

void
qd_copy_escaped(QdMachine *machine)
{
	Copying copying = {.machine = machine};

	for (size_t i = 0; i < machine->escapes.count; i++)
	{
		QdAddress slot = machine->escapes.items[i];
		const QdObject *holder = qd_object(machine, slot.object);
		QdAddress next = qd_address_after(slot, sizeof(void *));
		bool has_next =
			holder->type->kind == QD_TYPE_POINTER && next.offset < qd_touched_size(holder);

		qd_tick(i);
		if (qd_cell(machine, slot)->is_written)
			qd_push(&copying.waiting,
					(Escape){.slot = slot,
							 .pointer = qd_peek(machine, slot, QD_ADDRESS),
							 .next = has_next ? *qd_cell(machine, next) : QD_NO_VALUE});
	}

	/* Everything is read before anything is written, since rows may have changed places. */
	for (size_t i = 0; i < copying.waiting.count; i++)
		list_moves(&copying, copying.waiting.items[i]);
	for (size_t i = 0; i < copying.moves.count; i++)
	{
		QdChange move = copying.moves.items[i];

		qd_tick(i);
		qd_touch(qd_object(machine, move.address.object), move.address.offset, move.value.type);
		qd_store(machine, move.address, move.value.type, move.value);
	}
	qd_free(copying.waiting.items);
	qd_free(copying.moves.items);
	qd_free(copying.visited.bytes.items);
	qd_free(copying.visited.index.slots);
}
