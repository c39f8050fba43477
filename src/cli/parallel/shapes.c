/* Describes the entry's variables to the driver, by their types and the params. */
#include "cli/parallel/adapter.h"
#include "cli/parallel/driver/protocol.h"

#define MAX_SHAPES_SIZE (64 << 20)

/* Integers that are data may be divisors or indices, so they are small and not 0. */
#define LEAST_INTEGER 1
#define INTEGER_CHOICES 7

/* The way from a variable down to one of its parts. */
typedef struct Descent
{
	const char *name;
	const QdType *type;
	const QdParam *given;
	int64_t offset;
	int64_t row_length;
	bool is_kept;
	const struct Descent *outer;
} Descent;

static void write_shape(QdBuffer *shapes, const Descent *descent);

static Descent
part_of(const Descent *whole, const QdType *type)
{
	Descent part = *whole;

	part.type = type;
	part.offset = 0;
	part.outer = whole;
	return part;
}

static void
append_given(QdBuffer *values, const Descent *descent, const QdParam *given)
{
	int64_t value;

	if (given->kind == QD_PARAM_ARRAY)
		for (uint32_t i = 0; i < given->count; i++)
			append_given(values, descent, &given->items[i]);
	else if (given->kind == QD_PARAM_STRING && qd_is_character(descent->type))
		for (size_t i = 0; i <= strlen(given->text); i++)
			qd_append_bytes(values, &(int64_t){given->text[i]}, sizeof(int64_t));
	else
	{
		value = qd_require_integer(given, descent->name);
		qd_append_bytes(values, &value, sizeof(value));
	}
}

static void
write_number(QdBuffer *shapes, const Descent *descent, QdLayout shape)
{
	bool is_truth = descent->type->scalar == QD_BOOL;
	QdBuffer values = {0};

	shape.kind = qd_is_integer_type(descent->type) ? QD_LAYOUT_INTEGER : QD_LAYOUT_FLOATING;
	if (descent->given && shape.kind == QD_LAYOUT_INTEGER)
		append_given(&values, descent, descent->given);
	shape.given_count = (int64_t) (values.count / sizeof(int64_t));
	shape.is_kept = descent->is_kept && shape.given_count == 0;
	shape.least = is_truth ? 0 : LEAST_INTEGER;
	shape.choices = is_truth ? 2 : INTEGER_CHOICES;
	shape.row_length = descent->row_length;
	qd_append_bytes(shapes, &shape, sizeof(shape));
	qd_append_bytes(shapes, qd_string(&values), values.count);
}

/* A list or a tree goes on only as far as the params spell it out. */
static bool
leads_anywhere(const Descent *pointer, const QdType *element)
{
	if (element->size == 0 || (pointer->given && pointer->given->kind == QD_PARAM_NULL))
		return false;
	for (const Descent *outer = pointer; outer && !pointer->given; outer = outer->outer)
		if (outer->type == element && element->kind == QD_TYPE_STRUCT)
			return false;
	return true;
}

static void
write_pointer(QdBuffer *shapes, const Descent *descent, QdLayout shape)
{
	const QdType *element = descent->type->of;

	/* Rows of a variable length are one long row. */
	while (element->kind == QD_TYPE_ARRAY && element->size == 0)
		element = element->of;

	Descent part = part_of(descent, element);

	if (element->kind == QD_TYPE_POINTER && descent->given &&
		descent->given->kind == QD_PARAM_ARRAY)
		qd_fail(QD_UNSUPPORTED, .message = qd_format("\"%s\" is given row by row", descent->name));
	shape.kind = QD_LAYOUT_POINTER;
	shape.is_kept = descent->is_kept;
	shape.part_count = !shape.is_kept && leads_anywhere(descent, element);
	qd_append_bytes(shapes, &shape, sizeof(shape));
	if (shape.part_count > 0)
		write_shape(shapes, &part);
}

static void
write_array(QdBuffer *shapes, const Descent *descent, const QdType *element, QdLayout shape)
{
	Descent part = part_of(descent, element);

	shape.kind = QD_LAYOUT_ARRAY;
	shape.part_count = 1;
	qd_append_bytes(shapes, &shape, sizeof(shape));
	if (descent->type->kind == QD_TYPE_ARRAY)
		part.row_length = shape.size / element->size;
	write_shape(shapes, &part);
}

static bool
has_shape(const QdType *type, size_t position)
{
	const QdMember *member = &type->members.items[position];

	return !member->is_bit_field && member->type->size > 0 && !(type->is_union && position > 0);
}

static void
write_struct(QdBuffer *shapes, const Descent *descent, QdLayout shape)
{
	const QdType *type = descent->type;

	if (descent->given && descent->given->kind == QD_PARAM_ARRAY)
		qd_fail(QD_UNSUPPORTED,
				.message = qd_format("\"%s\" is given struct by struct", descent->name));
	shape.kind = QD_LAYOUT_STRUCT;
	for (size_t i = 0; i < type->members.count; i++)
		shape.part_count += has_shape(type, i);
	qd_append_bytes(shapes, &shape, sizeof(shape));
	for (size_t i = 0; i < type->members.count; i++)
	{
		const QdMember *member = &type->members.items[i];
		Descent part = part_of(descent, member->type);

		part.offset = member->offset;
		if (member->name)
			part.given = qd_param_member(descent->given, member->name);

		/* A field is no matrix, though it may point to one. */
		if (member->type->kind == QD_TYPE_NUMBER)
			part.row_length = 0;
		if (has_shape(type, i))
			write_shape(shapes, &part);
	}
}

static void
write_shape(QdBuffer *shapes, const Descent *descent)
{
	const QdType *type = descent->type;
	QdLayout shape = {.offset = descent->offset, .size = type->size};

	if (shapes->count > MAX_SHAPES_SIZE)
		qd_fail(QD_LIMIT_EXCEEDED,
				.message = qd_format("\"%s\" has too many parts", descent->name));
	if (type->kind == QD_TYPE_POINTER)
		write_pointer(shapes, descent, shape);
	else if (type->kind == QD_TYPE_ARRAY)
		write_array(shapes, descent, type->of, shape);
	else if (type->kind == QD_TYPE_STRUCT)
		write_struct(shapes, descent, shape);
	else
		write_number(shapes, descent, shape);
}

QdBuffer
qd_write_shapes(const QdAdapter *adapter, const QdParam *params, int64_t row_length)
{
	QdBuffer shapes = {0};

	for (size_t i = 0; i < adapter->variables.count; i++)
	{
		const QdDrivenVariable *variable = &adapter->variables.items[i];
		bool is_scalar = variable->count == 0 && variable->type->kind == QD_TYPE_NUMBER;
		Descent descent = {
			.name = variable->name,
			.type = variable->type,
			.given = qd_param_member(params, variable->name),
			.row_length = is_scalar ? 0 : row_length,
			.is_kept = variable->is_initialised ||
					   (variable->is_global && is_scalar && qd_is_integer_type(variable->type))};

		if (variable->count == 0)
		{
			write_shape(&shapes, &descent);
			continue;
		}
		descent.row_length = variable->columns;
		write_array(&shapes, &descent, variable->type,
					(QdLayout){.size = variable->count * variable->type->size});
	}
	return shapes;
}
