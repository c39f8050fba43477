/*
 * Which writes make outputs. A floating number that is written through an argument or returned is
 * one. So is an integer, if its array was read as data, and whatever a pragma names. If that comes
 * to nothing, the run starts over and takes every write that the caller could see, and what is
 * printed.
 */
#include "core/program/run/arithmetic.h"
#include "core/program/run/interface.h"
#include "core/program/run/memory.h"

/* Where a cell is in its interface's "listed". Unlike its position, that never changes. */
static size_t
listed_position(const QdObject *object, int64_t offset)
{
	return (size_t) (object->type ? offset / QD_MAX(object->type->granule, 1) : offset);
}

/* Marks a cell as listed. Returns false if it was already. */
static bool
list_cell(QdMachine *machine, QdAddress address, QdScalar type)
{
	QdObject *object = qd_object(machine, address.object);
	QdInterface *interface = qd_name_object(object, object->info->name);
	size_t position = listed_position(object, address.offset);

	if (position >= interface->listed.count)
	{
		qd_reserve(&interface->listed, position + 1);
		qd_fill(interface->listed.items + interface->listed.count, 0,
				position + 1 - interface->listed.count);
		interface->listed.count = position + 1;
	}

	int before = interface->listed.items[position];

	/* An output has one name, so a union that is one keeps to one member. */
	if (before != 0 && !qd_are_compatible(before - 1, type))
		qd_refuse_type(machine, address.object);
	interface->listed.items[position] = type + 1;
	return before == 0;
}

void
qd_add_output(QdMachine *machine, QdAddress address, QdScalar type)
{
	if (list_cell(machine, address, type))
		qd_push(&machine->outputs, (QdOutput){.address = address, .type = type});
}

bool
qd_is_marked_output(const QdMachine *machine, const char *path)
{
	for (size_t i = 0; i < machine->program->outputs.count; i++)
	{
		const char *marked = machine->program->outputs.items[i];
		size_t length = strlen(marked);

		qd_tick(i + 1);
		if (strncmp(path, marked, length) == 0 && (path[length] == '\0' || path[length] == '.'))
			return true;
	}
	return false;
}

/* A global was taken for an input on the guess that the entry only reads it. */
static void
note_global_write(QdMachine *machine, QdObject *global)
{
	QdInterface *interface = global->interface;

	if (!interface->has_inputs || interface->parent || interface->is_marked_data ||
		qd_is_set_by_others(machine, global))
		return;

	uint32_t guess = qd_global_guess(machine, global->info);

	if (interface->was_read)
		qd_revise(machine->guesses, guess, 1);
	qd_raise_level(machine->guesses, guess, 1);
	interface->has_inputs = false;
}

static bool
is_output(QdMachine *machine, QdAddress address, QdScalar type)
{
	const QdObject *object = qd_object(machine, address.object);
	const QdInterface *interface = object->interface;
	QdComponent component;

	if (interface->has_outputs && (!qd_is_integral(type) || interface->has_integer_outputs))
		return true;
	if (machine->program->outputs.count == 0 || qd_is_own(object))
		return false;
	qd_find_component(machine, address, type, &component);
	return qd_is_marked_output(machine, component.path);
}

QdValue
qd_note_write(QdMachine *machine, QdAddress address, QdScalar type, QdValue value)
{
	QdObject *object = qd_object(machine, address.object);
	QdInterface *interface = object->interface;

	if (machine->program->rules->declares_outputs)
		return value;
	if (object->info->storage == QD_GLOBAL)
		note_global_write(machine, object);
	if (interface->stays_data && qd_is_known(value) && qd_cell(machine, address)->kind == QD_UNSET)
		value = qd_input_at(machine, address, type);

	if (!is_output(machine, address, type))
		interface->has_other_writes = true;
	else if (!object->type ||
			 !qd_scalar_at(object->type, qd_offset_in_element(object, address.offset), type))
		qd_refuse_type(machine, address.object);
	else if (type != QD_ADDRESS)
		qd_add_output(machine, address, type);
	else if (list_cell(machine, address, type))
		qd_push(&machine->escapes, address);
	return value;
}

/* Whether evaluating would show true or false for it, as for a select that picks a comparison. */
static bool
may_show_truth(QdMachine *machine, QdRef root)
{
	QD_VECTOR(QdRef) stack = {0};
	QdKeySet visited = {0};
	bool found = false;

	qd_push(&stack, root);
	while (stack.count > 0 && !found)
	{
		QdRef ref = qd_pop(&stack);
		const QdNode *node = qd_node(machine, ref);

		qd_spend_step(machine);
		found = qd_ops[node->op].gives_truth;
		if (node->op == QD_SELECT && qd_first_visit(&visited, &ref, sizeof(ref)))
			for (int arm = 1; arm <= 2; arm++)
				qd_push(&stack, node->operand[arm]);
	}
	qd_free(stack.items);
	qd_free(visited.bytes.items);
	qd_free(visited.index.slots);
	return found;
}

static QdRef
node_for_output(QdMachine *machine, QdValue value, QdScalar type)
{
	if (value.kind == QD_DEFERRED)
		qd_revise(machine->guesses, value.guess,
				  qd_is_integral(type) &&
						  qd_level(machine->guesses, value.guess) < QD_SELECT_BETWEEN
					  ? QD_SELECT_BETWEEN
					  : QD_KEEP_APART);
	if (value.kind == QD_UNSET)
		return qd_number(&machine->builder, NAN);
	if (type == QD_UNTYPED)
		return qd_node_of(machine, value);
	if (type == QD_BOOL)
		return qd_node_of(machine, qd_is_known(value) ? qd_truth_value(value.integer) : value);
	if (qd_is_integral(type))
		value = qd_as_number(machine, qd_integer_as_real(value, type));

	QdRef ref = qd_node_of(machine, value);

	return machine->has_mixed_selects && may_show_truth(machine, ref)
			   ? qd_make(machine, QD_ADD, ref, qd_number(&machine->builder, 0), 0)
			   : ref;
}

QdRef
qd_output_node(QdMachine *machine, QdOutput output)
{
	QdValue value = output.type == QD_UNTYPED ? qd_load(machine, output.address, output.type)
											  : qd_peek(machine, output.address, output.type);

	return node_for_output(machine, value, output.type);
}

QdRef
qd_initial_output_node(QdMachine *machine, QdOutput output)
{
	return node_for_output(machine, qd_quiet_initial_value(machine, output.address, output.type),
						   output.type);
}

static bool
holds_unlisted_data(const QdObject *object)
{
	const QdInterface *interface = object->interface;

	for (size_t i = 0; i < object->cells.count; i++)
	{
		const QdValue *cell = &object->cells.items[i];
		size_t position = listed_position(object, (int64_t) i << object->shift);

		qd_tick(i);
		if (cell->is_written && (cell->kind == QD_DATA || cell->kind == QD_DEFERRED) &&
			(position >= interface->listed.count || !interface->listed.items[position]))
			return true;
	}
	return false;
}

void
qd_list_left_out(QdMachine *machine, QdBuffer *names)
{
	const char *result = machine->program->result_name;

	for (size_t id = QD_FIRST_STATIC_OBJECT; id < machine->objects.count && names->count < 100;
		 id++)
	{
		const QdObject *object = qd_object(machine, id);
		const QdInterface *interface = object->interface;

		qd_tick(id);
		if (interface && interface->has_other_writes && !qd_is_own(object) &&
			holds_unlisted_data(object) && qd_is_first_mention(machine, __func__, interface->path))
		{
			qd_append_format(names, "%s%s", names->count > 0 ? ", " : "",
							 interface->path == result ? "return" : interface->path);
			machine->tally.leaves_out_writes |= interface->path != result;
		}
	}
	if (machine->tally.skipped_print)
		qd_append_format(names, "%sprintf", names->count > 0 ? ", " : "");
}

bool
qd_prints(const QdMachine *machine)
{
	return machine->takes_all_writes || qd_is_marked_output(machine, QD_PRINTED_NAME);
}

/* A known integer is an index or a size, and a time is no result. */
void
qd_print(QdMachine *machine)
{
	QdValue value = qd_fetch(machine, machine->current->a);
	QdScalar type = machine->current->type;

	if (!machine->liveness.prints || value.kind >= QD_INTEGER ||
		(value.kind == QD_DEFERRED &&
		 value.guess == qd_guess(machine->guesses, QD_GUESS_CLOCK_UNUSED, 0, 0)))
		return;

	QdAddress counter = qd_state_cell(machine, QD_STATE_PRINTED);
	int64_t count = qd_cell(machine, counter)->integer;
	QdAddress address = {.object = machine->program->printed,
						 .offset = (int32_t) (count * (int64_t) sizeof(double))};
	QdObject *printed = qd_object(machine, address.object);

	qd_check_bounds(machine, printed, count * (int64_t) sizeof(double), sizeof(double), count);
	qd_write(machine, counter, qd_integer_value(count + 1));
	qd_touch(printed, address.offset, QD_DOUBLE);
	qd_store(machine, address, QD_DOUBLE, qd_data_value(node_for_output(machine, value, type)));
}

/* The program's own object becomes an output as if a pointer to it were returned. */
void
qd_mark_output(QdMachine *machine)
{
	QdValue pointer = qd_read(machine, machine->current->a);
	QdAddress holder = qd_read(machine, machine->current->b).address;
	QdObject *object =
		qd_object_behind(machine, qd_pointer_value(qd_require_address(machine, pointer).object, 0));

	if (!qd_is_own(object))
	{
		uint32_t guess =
			qd_guess_by_name(machine->guesses, QD_GUESS_UNMARKED, object->interface->path);

		if (qd_level(machine->guesses, guess) == 0)
			qd_revise(machine->guesses, guess, 1);
		return;
	}
	object->is_pinned = true;
	qd_touch(qd_object(machine, holder.object), 0, QD_ADDRESS);
	qd_store(machine, holder, QD_ADDRESS, pointer);
}
