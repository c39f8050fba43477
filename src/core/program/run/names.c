/*
 * The names of inputs and outputs, and their places in params. Both follow the C data: a walk from
 * an object's type down to an offset adds an index for each array and a field for each struct.
 * In "struct body { double x[3], m; } *p", offset 40 is p(2).x(2), and its path is "p.x".
 */
#include "core/program/run/interface.h"
#include "core/program/run/memory.h"

/* Array dimensions in a row, of which params may give some flat. */
typedef struct Dimensions
{
	int rank;
	int32_t index[QD_MAX_RANK]; /* from 1 */
	int32_t extents[QD_MAX_RANK];
	int64_t element; /* row by row, from 0 */
} Dimensions;

QdInterface *
qd_name_object(QdObject *object, const char *name)
{
	if (!object->interface)
	{
		object->interface = QD_NEW(QdInterface, 1);
		*object->interface = (QdInterface){.name.base = name, .path = name};
	}
	return object->interface;
}

static const char *
intern_scratch(QdMachine *machine)
{
	uint32_t id = qd_intern_string(&machine->bases, machine->scratch.items, machine->scratch.count);

	return machine->bases.strings.items[id];
}

static _Noreturn void
fail_long_name(const QdMachine *machine, const QdComponent *component)
{
	qd_fail_here(machine, QD_LIMIT_EXCEEDED, "Use a shorter list, or fold some indices into one.",
				 "the name of \"%s\" would have more than %d indices or %d bytes",
				 qd_excerpt(component->path, strlen(component->path)), QD_MAX_RANK,
				 QD_MAX_NAME_LENGTH);
}

static void
add_field(QdMachine *machine, QdComponent *component, const char *field)
{
	QdBuffer *text = &machine->scratch;
	int unmarked = qd_rank(&component->name);

	text->count = 0;
	qd_append(text, component->name.base);
	for (const char *at = component->name.base; *at; at++)
		unmarked -= *at == QD_INDEX_MARK[0];
	while (unmarked-- > 0)
		qd_append(text, QD_INDEX_MARK);
	qd_append(text, QD_FIELD_MARK);
	qd_append(text, field);
	if (text->count > QD_MAX_NAME_LENGTH)
		fail_long_name(machine, component);
	component->name.base = intern_scratch(machine);

	text->count = 0;
	qd_append(text, component->path);
	qd_append(text, ".");
	qd_append(text, field);
	component->path = intern_scratch(machine);
	component->given = qd_param_member(component->given, field);
	component->count = 0;
}

/* A string ends with a zero, as in C. */
static void
find_given_character(QdComponent *component, int64_t element)
{
	const char *text = component->given->text;

	qd_poll();
	component->given_count = (int64_t) strlen(text) + 1;
	component->is_past_given = element >= component->given_count;
	component->given = component->is_past_given ? NULL : &component->character;
	if (component->given)
		component->character = (QdParam){
			.kind = QD_PARAM_INTEGER, .integer = qd_wrap(text[element], component->type->scalar)};
}

/* Numbers may be given flat or in rows. If both sides have rows, they must be alike. */
static void
find_given_number(QdMachine *machine, QdComponent *component, const Dimensions *dimensions)
{
	const QdParam *given = component->given;
	int64_t count = 1;
	int rank = 0;

	if (given->kind == QD_PARAM_STRING && qd_is_character(component->type))
	{
		find_given_character(component, dimensions->element);
		return;
	}
	for (const QdParam *row = given; count > 0 && row->kind == QD_PARAM_ARRAY; row = row->items)
	{
		if (rank > 0 && dimensions->rank > 1 &&
			(rank >= dimensions->rank || row->count != (uint32_t) dimensions->extents[rank]))
			qd_fail_here(machine, QD_BAD_ARGUMENT, "Give rows of the declared length.",
						 "parameter \"%s\" has another shape than its declaration",
						 component->path);
		count *= row->count;
		rank++;
	}
	component->given_count = count;
	component->is_past_given = count == 0 || dimensions->element >= count;
	component->given = NULL;
	if (component->is_past_given)
		return;
	for (int64_t rest = dimensions->element; rank-- > 0; rest %= count)
	{
		count /= given->count;
		given = &given->items[rest / count];
	}
	component->given = given;
}

/* One struct, or what one pointer points to, may stand for an array of one. */
static const QdParam *
given_element(const QdParam *given, const Dimensions *dimensions)
{
	if (given->kind != QD_PARAM_ARRAY)
		return dimensions->element == 0 ? given : NULL;
	for (int i = 0; given && i < dimensions->rank; i++)
		given = given->kind == QD_PARAM_ARRAY && (uint32_t) dimensions->index[i] <= given->count
					? &given->items[dimensions->index[i] - 1]
					: NULL;
	return given;
}

/* Goes through the array dimensions of the component's type, which continue those given. */
static void
add_indices(QdMachine *machine, QdComponent *component, Dimensions *dimensions, int64_t *offset)
{
	int rank = qd_rank(&component->name);

	for (; component->type && component->type->kind == QD_TYPE_ARRAY;
		 component->type = component->type->of)
	{
		int64_t size = component->type->of->size;

		if (dimensions->rank == QD_MAX_RANK)
			fail_long_name(machine, component);
		dimensions->extents[dimensions->rank] = (int32_t) (component->type->size / size);
		dimensions->index[dimensions->rank++] = (int32_t) (*offset / size) + 1;
		dimensions->element = dimensions->element * (component->type->size / size) + *offset / size;
		*offset %= size;
	}
	if (dimensions->rank == 0)
		return;
	if (rank + dimensions->rank > QD_MAX_RANK)
		fail_long_name(machine, component);
	memcpy(component->name.index + rank, dimensions->index, dimensions->rank * sizeof(int32_t));
	component->count =
		dimensions->rank == 1 && !component->is_in_array ? dimensions->extents[0] : 0;
	component->is_in_array = true;
	if (component->given && component->type->kind == QD_TYPE_NUMBER)
		find_given_number(machine, component, dimensions);
	else if (component->given)
		component->given = given_element(component->given, dimensions);
}

void
qd_find_component(QdMachine *machine, QdAddress address, QdScalar type, QdComponent *component)
{
	const QdObject *object = qd_object(machine, address.object);
	const QdInterface *interface = object->interface;
	int64_t offset = object->type ? qd_offset_in_element(object, address.offset) : 0;
	Dimensions dimensions = {.element = address.offset};

	if (type != QD_UNTYPED && !(object->type && qd_scalar_at(object->type, offset, type)))
		qd_refuse_type(machine, address.object);
	*component = (QdComponent){.name = interface->name,
							   .type = object->type,
							   .path = interface->path,
							   .is_in_array = interface->is_in_array,
							   .given = interface->given};
	if (object->type)
		dimensions.element = (address.offset - offset) / QD_MAX(object->type->size, 1);
	dimensions.rank = qd_indices_of(object, dimensions.element, dimensions.index);
	memcpy(dimensions.extents, object->extents, sizeof(dimensions.extents));
	add_indices(machine, component, &dimensions, &offset);

	while (component->type && component->type->kind == QD_TYPE_STRUCT)
	{
		const QdMember *member = qd_member_at(component->type, offset, type);

		if (component->given && component->given->kind == QD_PARAM_ARRAY)
			component->given = component->given->count > 0 ? component->given->items : NULL;
		if (member->name)
			add_field(machine, component, member->name);
		component->type = member->type;
		offset -= member->offset;
		add_indices(machine, component, &(Dimensions){0}, &offset);
	}
}

/* Appends the indices and fields from a type down to an offset, as C writes them. */
static void
append_designators(QdBuffer *text, const QdType *type, int64_t offset)
{
	while (type->kind == QD_TYPE_STRUCT || (type->kind == QD_TYPE_ARRAY && type->of->size > 0))
	{
		if (type->kind == QD_TYPE_ARRAY)
		{
			type = type->of;
			qd_append_format(text, "[%lld]", (long long) (offset / type->size));
			offset %= type->size;
			continue;
		}

		const QdMember *member = qd_member_at(type, offset, QD_UNTYPED);

		if (!member)
			return;
		if (member->name)
			qd_append_format(text, ".%s", member->name);
		type = member->type;
		offset -= member->offset;
	}
}

const char *
qd_format_element(const QdMachine *machine, QdAddress address)
{
	const QdObject *object = qd_object(machine, address.object);
	int64_t offset = object->type ? qd_offset_in_element(object, address.offset) : 0;
	int64_t element =
		(address.offset - offset) / (object->type ? QD_MAX(object->type->size, 1) : 1);
	int32_t indices[QD_MAX_RANK];
	int rank = qd_indices_of(object, element, indices);
	QdBuffer text = {0};

	if (machine->program->rules->counts_from_one)
		return qd_format_subscripted(object->info->name, indices, rank);
	if (object->info->storage == QD_HEAP)
	{
		if (object->type)
			append_designators(&text, object->type, offset);
		return qd_format("element %lld%s of the memory behind \"%s\"", (long long) element,
						 qd_string(&text), qd_accessed_name(machine, object));
	}
	qd_append(&text, object->interface ? object->interface->path : object->info->name);
	for (int i = 0; i < rank; i++)
		qd_append_format(&text, "[%d]", indices[i] - 1);
	if (object->type)
		append_designators(&text, object->type, offset);
	return qd_format("\"%s\"", qd_string(&text));
}
