/* Inputs that arise while the program runs: rand, clocks, scanf and "#pragma qdet data". */
#include "core/program/run/arithmetic.h"
#include "core/program/run/interface.h"
#include "core/program/run/memory.h"

/* The next input of the current instruction's series: rand(1), rand(2) and so on. */
static QdRef
next_of_series(QdMachine *machine, uint32_t series)
{
	QdAddress counter = qd_state_cell(machine, QD_STATE_DRAWN + series);
	int64_t count = qd_cell(machine, counter)->integer + 1;
	QdName name = {.base = machine->program->texts.strings.items[series],
				   .index = {(uint32_t) count}};

	if (count > machine->options->limits.operations)
		qd_fail_here(machine, QD_LIMIT_EXCEEDED,
					 "Look for a loop that reads until the input ends: here it never does.",
					 "program reads more than %d inputs", machine->options->limits.operations);
	qd_write(machine, counter, qd_integer_value(count));
	return qd_input(&machine->builder, qd_name_id(&machine->builder, &name));
}

QdValue
qd_draw(QdMachine *machine)
{
	const QdInstruction *instruction = machine->current;
	QdRef input = next_of_series(machine, instruction->number);
	QdRange range = qd_range_of_type(instruction->type);

	if (!qd_is_integral(instruction->type))
		return qd_data_value(input);
	if (instruction->b != QD_ZERO)
		range = (QdRange){.low = qd_known_number(qd_read(machine, instruction->a)),
						  .high = qd_known_number(qd_read(machine, instruction->b))};
	return qd_integer_input(machine, input, range);
}

QdValue
qd_read_clock(QdMachine *machine)
{
	uint32_t guess = qd_guess(machine->guesses, QD_GUESS_CLOCK_UNUSED, 0, 0);

	if (qd_level(machine->guesses, guess) > 0)
		return qd_draw(machine);
	return (QdValue){.kind = QD_DEFERRED, .guess = guess};
}

/* Whether the cell's own name is still free for an input. */
static bool
has_free_name(QdMachine *machine, QdAddress address, QdScalar type)
{
	const QdObject *object = qd_object(machine, address.object);
	size_t node_count = machine->builder.nodes.count;
	QdComponent component;

	if (!object->type)
		return false;
	qd_find_component(machine, address, type, &component);
	return qd_input(&machine->builder, qd_name_id(&machine->builder, &component.name)) >=
		   node_count;
}

/* An input is named after where it goes. If that is read into again, the name is scanf(k). */
void
qd_scan(QdMachine *machine)
{
	const QdInstruction *instruction = machine->current;
	QdAddress address = qd_require_address(machine, qd_locate(machine));
	QdObject *object = qd_object(machine, address.object);
	QdScalar type = instruction->type;
	const QdParameter *parameter =
		instruction->c
			? &machine->program->parameters.items[qd_read(machine, instruction->c).integer]
			: NULL;
	const QdParam *given =
		parameter ? machine->arguments[parameter - machine->program->parameters.items] : NULL;
	QdValue value;

	qd_name_object(object, instruction->name);
	if (given)
		value = qd_given_value(machine, given, parameter->type, parameter->name);
	else if (has_free_name(machine, address, type))
		value = qd_input_at(machine, address, type);
	else if (qd_is_integral(type))
		value = qd_integer_input(machine, next_of_series(machine, instruction->number),
								 qd_range_of_type(type));
	else
		value = qd_data_value(next_of_series(machine, instruction->number));

	/* If it turns out to be a size, the error is to name it. */
	if (parameter && !given)
	{
		QdRange range = qd_range_of(machine, value, type);

		object->is_pinned = true;
		range.input = address;
		value = qd_with_range(machine, value, range);
	}
	qd_store(machine, address, type, value);
}

static void mark_object(QdMachine *machine, uint32_t id, bool lasts, int depth);

/* Marks the object that a pointer in marked data points to, under the pointer's name. */
static void
mark_pointee(QdMachine *machine, QdAddress pointer, uint32_t id, bool lasts, int depth)
{
	QdObject *object = qd_object(machine, id);
	QdComponent component;

	if (id < QD_FIRST_STATIC_OBJECT || object->size == 0 || depth > QD_MAX_RANK ||
		(object->interface && object->interface->is_marked_data && !object->interface->parent &&
		 object->info->storage != QD_HEAP))
		return;
	if (!object->interface)
	{
		qd_find_component(machine, pointer, QD_ADDRESS, &component);
		qd_name_object(object, component.path)->name = component.name;
	}
	mark_object(machine, id, lasts, depth + 1);
}

/* Known numbers are forgotten, so that the next read finds an input. */
static void
mark_object(QdMachine *machine, uint32_t id, bool lasts, int depth)
{
	QdObject *object = qd_object(machine, id);

	object->is_pinned = true;
	object->interface->has_inputs = object->interface->is_marked_data = true;
	object->interface->stays_data |= lasts;
	for (size_t i = 0; i < object->cells.count; i++, qd_spend_step(machine))
	{
		QdAddress address = {.object = id, .offset = (int32_t) (i << object->shift)};
		QdValue cell = object->cells.items[i];

		if (cell.kind == QD_POINTER && cell.address.object != id)
			mark_pointee(machine, address, cell.address.object, lasts, depth);
		else if (qd_is_known(cell) || cell.kind == QD_DEFERRED)
			qd_write(machine, address, QD_NO_VALUE);
	}
}

/* For a member of a struct, whose other members stay as they are. */
static void
mark_part(QdMachine *machine, QdAddress start, const QdType *shape)
{
	QdObject *object = qd_object(machine, start.object);

	qd_check_bounds(machine, object, start.offset, shape->size, 0);
	for (int64_t offset = 0; offset < shape->size; offset += shape->granule, qd_spend_step(machine))
	{
		const QdType *part = qd_scalar_at(shape, offset, QD_UNTYPED);
		QdAddress address = qd_address_after(start, offset);

		if (!part || part->kind != QD_TYPE_NUMBER)
			continue;
		qd_touch(object, address.offset, part->scalar);
		if (qd_cell(machine, address)->kind == QD_DATA)
			continue;

		QdValue input = qd_input_at(machine, address, part->scalar);

		input.type = part->scalar;
		qd_write(machine, address, input);
	}
}

void
qd_mark_data(QdMachine *machine)
{
	const QdInstruction *instruction = machine->current;
	QdAddress address = qd_require_address(machine, qd_read(machine, instruction->a));
	QdObject *object = qd_object_behind(machine, qd_pointer_value(address.object, 0));

	if (!object->type)
		qd_set_element_type(object, qd_element_type(instruction->shape));
	qd_name_object(object, instruction->name);
	if ((instruction->number & QD_MARK_ARRAY) || instruction->shape->size == object->size)
		mark_object(machine, address.object, instruction->number & QD_MARK_LASTING, 0);
	else
		mark_part(machine, address, instruction->shape);
}
