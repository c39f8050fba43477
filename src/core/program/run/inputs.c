/*
 * What a cell holds before the program writes it. In the caller's objects, and in a global that is
 * only read here or is set elsewhere:
 *
 *     a floating number         is an input
 *     an integer in an array    is as params give it, or else an input
 *     any other integer         is a parameter
 *     a pointer                 points to a new object of the same kind, unless params say null
 *
 * Any other global starts as C says, though params can still set its integers.
 */
#include "core/program/run/arithmetic.h"
#include "core/program/run/interface.h"
#include "core/program/run/memory.h"

/* An array as short as this, such as int grid[3], may well be a few sizes. */
#define MOST_SIZES 8

static uint32_t
info_number(const QdMachine *machine, const QdObjectInfo *info)
{
	return (uint32_t) (info - machine->program->objects.items);
}

uint32_t
qd_global_guess(const QdMachine *machine, const QdObjectInfo *info)
{
	return qd_guess(machine->guesses, QD_GUESS_GLOBAL_UNWRITTEN, info_number(machine, info), 0);
}

static bool
is_floating_array(const QdObject *object)
{
	return object->rank > 0 && !qd_is_integer_type(object->type) &&
		   object->type->kind != QD_TYPE_POINTER;
}

bool
qd_is_set_by_others(const QdMachine *machine, const QdObject *global)
{
	const QdGlobalUse *use = &global->info->use;
	QdGuesses *guesses = machine->guesses;

	return use->is_set_elsewhere ||
		   (!use->has_initialiser && is_floating_array(global) &&
			qd_level(guesses, qd_guess(guesses, QD_GUESS_ZEROS_MEANT, 0, 0)) > 0);
}

static bool
global_has_inputs(const QdMachine *machine, const QdObject *global)
{
	const QdGlobalUse *use = &global->info->use;

	if (qd_is_set_by_others(machine, global))
		return true;
	return !machine->program->starts_at_main && !use->has_initialiser && !use->is_set_by_entry &&
		   qd_level(machine->guesses, qd_global_guess(machine, global->info)) == 0;
}

/* Decides which writes are outputs, by what has been learnt of an object of this name. */
static void
decide_outputs(QdMachine *machine, QdInterface *interface)
{
	QdGuesses *guesses = machine->guesses;
	const char *path = interface->path;
	bool is_status = path == machine->program->result_name && !machine->program->returns_variously;

	if ((machine->takes_all_writes && !is_status) || qd_is_marked_output(machine, path) ||
		qd_level(guesses, qd_guess_by_name(guesses, QD_GUESS_UNMARKED, path)) > 0)
		interface->has_outputs = interface->has_integer_outputs = true;
	if (qd_level(guesses, qd_guess_by_name(guesses, QD_GUESS_INTEGERS_UNREAD, path)) > 0)
		interface->has_integer_outputs = true;
}

void
qd_set_up_interface(QdMachine *machine, uint32_t id)
{
	QdObject *object = qd_object(machine, id);
	const QdObjectInfo *info = object->info;
	QdInterface *interface = qd_name_object(object, info->name);

	object->is_pinned = true;
	interface->has_inputs = info->storage == QD_ARGUMENT ||
							(info->storage == QD_GLOBAL && global_has_inputs(machine, object));
	if (machine->program->rules->declares_outputs)
		return;
	if (info->parameter)
		interface->given = machine->arguments[info->parameter - 1];
	interface->has_outputs = info->storage != QD_GLOBAL;

	/* A returned integer is more often a status than a result. */
	interface->has_integer_outputs =
		info->storage == QD_RETURNED && !qd_is_integer_type(object->type);
	decide_outputs(machine, interface);
}

void
qd_set_pointee_type(QdMachine *machine, QdObject *object, const QdType *type)
{
	const QdInterface *interface = object->interface;
	const QdParam *given = interface->given;
	bool is_one = interface->parent && qd_object(machine, interface->parent)->info->points_to_one &&
				  !qd_object(machine, interface->parent)->interface->parent;

	if (type->kind == QD_TYPE_STRUCT && !type->is_complex && given)
		is_one = given->kind == QD_PARAM_OBJECT && !type->is_subscripted;
	else if (type->kind == QD_TYPE_STRUCT && !type->is_complex)
		is_one |= !type->is_subscripted &&
				  qd_level(machine->guesses, qd_guess_by_name(machine->guesses, QD_GUESS_ONE_STRUCT,
															  interface->path)) == 0;
	if (given && !object->type)
		qd_check_param(given, &(QdType){.kind = QD_TYPE_POINTER, .of = type}, interface->path);
	object->rank = !is_one && !type->is_flexible;
	object->is_open = !is_one || type->is_flexible;
	object->size = object->is_open ? INT32_MAX : type->size;
	qd_set_element_type(object, type);
}

static uint32_t
add_pointee(QdMachine *machine, uint32_t parent_id, const QdComponent *component)
{
	const QdObject *parent = qd_object(machine, parent_id);
	uint32_t id = qd_add_object(machine, parent->info);
	QdObject *object = qd_object(machine, id);
	QdInterface *interface = qd_name_object(object, component->path);

	*interface = (QdInterface){.name = component->name,
							   .path = component->path,
							   .is_in_array = component->is_in_array,
							   .given = component->given,
							   .parent = parent_id,
							   .has_inputs = parent->info->storage != QD_RETURNED,
							   .is_marked_data = parent->interface->is_marked_data,
							   .stays_data = parent->interface->stays_data,
							   .has_outputs = parent->interface->has_outputs,
							   .has_integer_outputs = parent->info->storage == QD_RETURNED};
	decide_outputs(machine, interface);

	/* As if it had been there from the start. */
	object->epoch = 0;
	object->is_pinned = object->is_open = true;
	object->size = INT32_MAX;
	if (component->type->of->size > 0)
		qd_set_pointee_type(machine, object, component->type->of);
	return id;
}

uint32_t
qd_original_pointee(QdMachine *machine, QdAddress address)
{
	QdInterface *interface = qd_object(machine, address.object)->interface;
	size_t position = (size_t) address.offset / sizeof(void *);

	while (interface->pointees.count <= position)
	{
		qd_tick(interface->pointees.count + 1);
		qd_push(&interface->pointees, QD_NULL_OBJECT);
	}
	if (interface->pointees.items[position] == QD_NULL_OBJECT)
	{
		QdComponent component;

		qd_find_component(machine, address, QD_ADDRESS, &component);
		interface->pointees.items[position] = add_pointee(machine, address.object, &component);
	}
	return interface->pointees.items[position];
}

static QdValue
input_for(QdMachine *machine, QdAddress address, const QdComponent *component)
{
	const QdObject *object = qd_object(machine, address.object);
	QdRef ref = qd_input(&machine->builder, qd_name_id(&machine->builder, &component->name));

	if (!component->type || !qd_is_integer_type(component->type))
		return qd_data_value(ref);

	QdRange range = qd_range_of_type(component->type->scalar);

	/* The first element stands for all, so that there are few distinct ranges. */
	if (object->info->parameter && !object->interface->is_marked_data)
		range.input = (QdAddress){.object = address.object,
								  .offset = (int32_t) qd_offset_in_element(object, address.offset)};
	return qd_integer_input(machine, ref, range);
}

QdValue
qd_input_at(QdMachine *machine, QdAddress address, QdScalar type)
{
	QdComponent component;

	qd_find_component(machine, address, type, &component);

	QdValue value = input_for(machine, address, &component);

	return component.type && component.type->scalar != type
			   ? qd_convert_data(machine, value, component.type->scalar, type)
			   : value;
}

/* The component at a QdRange's "input". In a union, it is the widest integer there. */
static void
find_integer_component(QdMachine *machine, QdAddress address, QdComponent *component)
{
	static const QdScalar widths[] = {QD_INT64, QD_INT32, QD_INT16, QD_INT8};
	const QdObject *object = qd_object(machine, address.object);
	int64_t offset = qd_offset_in_element(object, address.offset);
	size_t i = 0;

	while (i + 1 < QD_LENGTH(widths) && !qd_scalar_at(object->type, offset, widths[i]))
		i++;
	qd_find_component(machine, address, widths[i], component);
}

bool
qd_is_single_integer(QdMachine *machine, QdAddress address)
{
	const QdObject *object = qd_object(machine, address.object);

	return object->is_open && qd_is_integer_type(object->type) && !object->interface->is_in_array &&
		   !object->interface->was_indexed && !object->info->is_walked && object->cells.count == 1;
}

void
qd_fail_missing_at(QdMachine *machine, QdAddress address, const char *hint)
{
	QdComponent component;

	find_integer_component(machine, address, &component);

	QdMissingParam missing = {.kind = QD_MISSING_INTEGER, .path = component.path};

	if (component.count > 0 && component.count <= MOST_SIZES)
		missing.count = (int) component.count;
	else if (component.is_in_array && !qd_is_single_integer(machine, address))
		missing.kind = QD_MISSING_INDICES;
	else if (component.is_in_array && qd_is_character(component.type))
		missing.count = 1;
	qd_fail_missing(machine, missing, component.type,
					qd_format("%s Give it in params, or if it is data, add #pragma qdet data(%s).",
							  hint, component.path));
}

/* One question for an initial value. */
typedef struct Query
{
	QdMachine *machine;
	QdObject *object;
	QdAddress address;
	QdScalar type;
	bool is_quiet;
	QdComponent component;
} Query;

/* Whether the query is the program's own first of this kind about the object. */
static bool
deserves_notice(const Query *query, const void *topic)
{
	return !query->is_quiet && qd_is_first_mention(query->machine, topic, query->object);
}

/* As C has it: what the initialiser says, or zero, or nothing. */
static QdValue
own_value(const Query *query)
{
	QdMachine *machine = query->machine;
	const QdObjectInfo *info = query->object->info;
	const QdInterface *interface = query->object->interface;

	if (interface && interface->defaults)
	{
		qd_touch(qd_object(machine, interface->defaults), query->address.offset, query->type);
		return qd_peek(machine,
					   (QdAddress){.object = interface->defaults, .offset = query->address.offset},
					   query->type);
	}
	if (!info->starts_zero || (interface && interface->parent))
		return QD_NO_VALUE;
	if (interface && info->storage == QD_GLOBAL && !info->use.has_initialiser &&
		!machine->program->starts_at_main && query->type != QD_ADDRESS &&
		deserves_notice(query, __func__))
	{
		machine->tally.reads_unset_array |= is_floating_array(query->object);
		qd_notice(machine, machine->current->place,
				  qd_format("If the caller sets it, %s#pragma qdet data(%s).",
							qd_is_floating(query->type) ? "add " : "give it in params, or add ",
							info->name),
				  "\"%s\" is read before anything sets it, and so is 0", info->name);
	}
	return qd_zero_of(query->type);
}

/* Whether the source gives a global that other code may set a value to go by. */
static bool
has_default(const Query *query)
{
	const QdGlobalUse *use = &query->object->info->use;

	return query->object->info->storage == QD_GLOBAL && !query->object->interface->parent &&
		   (use->has_initialiser || use->is_only_tested || use->constant_at.source);
}

static QdValue
default_integer(const Query *query)
{
	const QdGlobalUse *use = &query->object->info->use;
	bool is_constant = use->constant_at.source != NULL;
	Query quiet = *query;

	quiet.is_quiet = true;

	QdValue value =
		is_constant ? qd_integer_value(qd_wrap(use->constant, query->type)) : own_value(&quiet);

	if (value.kind >= QD_INTEGER && !query->is_quiet &&
		qd_is_first_mention(query->machine, __func__, query->component.path))
		qd_notice(query->machine, is_constant ? use->constant_at : query->machine->current->place,
				  "Give it in params for another value.", "\"%s\" is taken to be %lld, %s",
				  query->component.path, (long long) value.integer,
				  is_constant ? "as it is set outside the entry" : "as when the program starts");
	return value;
}

/* Reading integers as data makes the ones that are written outputs, as floating ones are. */
static void
note_integer_data(const Query *query)
{
	QdInterface *interface = query->object->interface;
	QdGuesses *guesses = query->machine->guesses;

	interface->was_indexed |= query->machine->current->b != QD_ZERO;
	if (interface->has_integer_outputs)
		return;

	uint32_t guess = qd_guess_by_name(guesses, QD_GUESS_INTEGERS_UNREAD, interface->path);

	/* Other rows of the same array may have been written. */
	if (qd_raise_level(guesses, guess, 1) &&
		(interface->has_other_writes || interface->is_in_array))
		qd_revise(guesses, guess, 1);
	interface->has_integer_outputs = true;
}

static QdValue
initial_integer(const Query *query)
{
	QdMachine *machine = query->machine;
	const QdComponent *component = &query->component;

	if (!component->is_in_array && !query->object->interface->is_marked_data)
	{
		if (has_default(query))
			return default_integer(query);
		if (!query->is_quiet)
			qd_fail_missing(machine,
							(QdMissingParam){.kind = QD_MISSING_INTEGER, .path = component->path},
							component->type,
							qd_format("It is read before the entry sets it. Give it in params, or "
									  "add #pragma qdet data(%s).",
									  component->path));
	}
	if (!query->is_quiet)
		note_integer_data(query);
	return qd_input_at(machine, query->address, query->type);
}

/* Whether the pointer leads to a struct of a type that it is reached through, as in a list. */
static bool
is_link(const Query *query)
{
	for (const QdObject *object = query->object; object->interface;
		 object = qd_object(query->machine, object->interface->parent))
		if (object->type == query->component.type->of)
			return true;
	return false;
}

static QdValue
initial_pointer(const Query *query)
{
	QdMachine *machine = query->machine;
	const QdComponent *component = &query->component;
	bool is_function = component->type->of->kind == QD_TYPE_FUNCTION;

	if (component->given && component->given->kind == QD_PARAM_NULL)
		return qd_zero_of(QD_ADDRESS);
	if (component->given && is_function)
		return qd_given_value(machine, component->given, component->type, component->path);
	if (!component->given && has_default(query) && (is_function || own_value(query).integer != 0))
	{
		if (deserves_notice(query, __func__))
			qd_notice(machine, machine->current->place,
					  is_function ? "For another function, name it in params." : NULL,
					  "\"%s\" is taken to be as when the program starts", component->path);
		return own_value(query);
	}
	if (component->given || !(is_function || is_link(query)))
		return qd_pointer_value(qd_original_pointee(machine, query->address), 0);
	if (query->is_quiet)
		return QD_NO_VALUE;
	qd_fail_missing(
		machine,
		(QdMissingParam){.kind = is_function ? QD_MISSING_FUNCTION : QD_MISSING_LINK,
						 .path = component->path},
		NULL,
		is_function ? "It points to a function. In params, give the name of one that the source "
					  "defines, or of one in math.h, as a string."
					: "Params give the shape of a list or a tree: {} for another node, and null "
					  "for none, as in {\"head\": {\"next\": {\"next\": null}}}.");
}

static QdValue
given_integer(const Query *query)
{
	QdMachine *machine = query->machine;
	const QdComponent *component = &query->component;

	if (component->is_past_given && query->is_quiet)
		return QD_NO_VALUE;
	if (component->is_past_given)
		qd_fail_here(machine, QD_BAD_INDEX,
					 qd_format("Parameter \"%s\" was given %lld element%s.", component->path,
							   (long long) component->given_count,
							   component->given_count == 1 ? "" : "s"),
					 "index out of range: %s", qd_format_element(machine, query->address));

	QdValue value = qd_given_value(machine, component->given, component->type, component->path);

	if (component->given_count > 1 && !query->is_quiet)
	{
		machine->tally.given_array = component->path;
		machine->tally.given_count++;
	}
	value.integer = qd_wrap(value.integer, query->type);
	value.is_from_array = component->given_count > 1;
	value.is_from_iterations =
		strcmp(component->path, QD_ITERATIONS) == 0 && !component->is_in_array;
	return value;
}

static QdValue
initial_value(QdMachine *machine, QdAddress address, QdScalar type, bool is_quiet)
{
	Query query = {.machine = machine,
				   .object = qd_object(machine, address.object),
				   .address = address,
				   .type = type,
				   .is_quiet = is_quiet};
	QdInterface *interface = query.object->interface;
	const QdComponent *component = &query.component;

	if (!interface || !(interface->has_inputs || interface->given))
		return own_value(&query);
	qd_find_component(machine, address, type, &query.component);
	if (qd_is_integral(type) && (component->given || component->is_past_given) &&
		!interface->is_marked_data)
		return given_integer(&query);
	if (!interface->has_inputs && !component->given)
		return own_value(&query);
	interface->was_read = true;
	if (type == QD_ADDRESS)
		return initial_pointer(&query);
	return qd_is_integral(type) ? initial_integer(&query) : input_for(machine, address, component);
}

/* Whether the object is a plain array of floating inputs, as most are, or a flowchart's. */
static bool
holds_only_inputs(const QdObject *object, QdScalar type)
{
	const QdInterface *interface = object->interface;

	return interface && interface->has_inputs && interface->name.index[0] == 0 &&
		   (object->type ? object->type->scalar == type && qd_is_floating(type)
						 : type == QD_UNTYPED);
}

QdValue
qd_initial_value(QdMachine *machine, QdAddress address, QdScalar type)
{
	const QdObject *object = qd_object(machine, address.object);

	if (!holds_only_inputs(object, type))
		return initial_value(machine, address, type, false);

	/* The same answer, without the walk through types and params. */
	QdName name = object->interface->name;

	object->interface->was_read = true;
	qd_indices_of(object, address.offset / qd_scalar_size(type), (int32_t *) name.index);
	return qd_data_value(qd_input(&machine->builder, qd_name_id(&machine->builder, &name)));
}

QdValue
qd_quiet_initial_value(QdMachine *machine, QdAddress address, QdScalar type)
{
	return initial_value(machine, address, type, true);
}
