#include "cli/parallel/growth.h"

#include "core/program/sizes/constants.h"
#include "core/program/sizes/schemes.h"

typedef struct Integer
{
	const char *path;
	QdParamUse use;
	int64_t value;
	bool is_given;
} Integer;

typedef QD_VECTOR(Integer) Integers;

/* The type of a parameter or of its member, through any pointers; or NULL. */
static const QdType *
type_of_member(const QdProgram *program, const QdType *whole, const char *name)
{
	int32_t offset = 0;

	for (size_t i = 0; !whole && i < program->parameters.count; i++)
		if (strcmp(program->parameters.items[i].name, name) == 0)
			return program->parameters.items[i].type;
	while (whole && whole->kind != QD_TYPE_STRUCT)
		whole = whole->of;

	const QdMember *member = whole ? qd_find_member(whole, name, &offset) : NULL;

	return member ? member->type : NULL;
}

static void
list_integers(Integers *integers, const QdProgram *program, const QdType *whole,
			  const QdParam *object, const char *prefix)
{
	for (const QdParam *member = object->items; member < object->items + object->count; member++)
	{
		const QdType *type = type_of_member(program, whole, member->key);
		QdMissingParam param = {.path = qd_format("%s%s", prefix, member->key)};
		int64_t value;

		if (type && member->kind == QD_PARAM_OBJECT)
			list_integers(integers, program, type, member, qd_format("%s.", param.path));
		if (!type || !qd_param_integer(member, &value))
			continue;
		param.type = type->scalar;
		param.is_enum = type->is_enum;
		qd_push(
			integers,
			(Integer){.path = param.path, .use = qd_use_of_param(&param, object), .value = value});
	}
}

/* The least extent that the small sizes fit in. A smaller one is for something else, like x, y, z.
 */
static int64_t
ceiling_of_sizes(const QdProgram *program, int64_t greatest_small)
{
	int64_t ceiling = QD_BEYOND_SIZES;

	for (size_t i = 0; i < program->code.count; i++)
	{
		int64_t extent;

		if (qd_constant_integer(program, program->code.items[i].extent, &extent) &&
			extent >= greatest_small)
			ceiling = QD_MIN(ceiling, extent);
	}
	return ceiling;
}

/* Sizes that are equal or one apart may have to stay so. Odd sizes stay odd. */
static void
grow_sizes(Integers *integers, const QdProgram *program, int doublings, int64_t given_size)
{
	int64_t least = INT64_MAX;
	int64_t greatest = 1;

	for (Integer *size = integers->items; size < integers->items + integers->count; size++)
		if (size->use == QD_USE_SIZE)
		{
			least = QD_MIN(least, size->value);
			greatest = QD_MAX(greatest, size->value);
		}

	int64_t ceiling = ceiling_of_sizes(program, greatest);

	for (Integer *size = integers->items; size < integers->items + integers->count; size++)
	{
		if (size->use != QD_USE_SIZE || size->is_given || size->value <= 0)
			continue;

		int64_t base = greatest - least <= 1 ? least : size->value;
		int64_t grown = QD_MIN(base, QD_BEYOND_SIZES) << doublings | base % 2;

		if (given_size > 0 && greatest == least)
			size->value = given_size;
		else
			size->value = QD_MIN(grown + size->value - base, ceiling);
	}
}

QdGrownParams
qd_grow_params(const QdProgram *program, const QdParam *small, const QdParam *given, int doublings)
{
	QdGrownParams grown = {.params = *small};
	Integers integers = {0};
	int64_t given_size = 0;
	int64_t greatest = 1;

	list_integers(&integers, program, NULL, small, "");
	for (Integer *integer = integers.items; integer < integers.items + integers.count; integer++)
	{
		integer->is_given = qd_param_at(given, integer->path) != NULL;
		if (integer->is_given && integer->use == QD_USE_SIZE)
			qd_param_integer(qd_param_at(given, integer->path), &given_size);
	}
	if (!qd_holds_array(given))
		grow_sizes(&integers, program, doublings, given_size);
	for (Integer *integer = integers.items; integer < integers.items + integers.count; integer++)
	{
		if (integer->is_given)
			qd_param_integer(qd_param_at(given, integer->path), &integer->value);
		if (integer->use == QD_USE_SIZE)
			greatest = QD_MAX(greatest, grown.row_length = QD_MIN(integer->value, QD_BEYOND_SIZES));
	}
	for (Integer *integer = integers.items; integer < integers.items + integers.count; integer++)
	{
		if (!integer->is_given && integer->use == QD_USE_CAPACITY)
			integer->value = QD_MIN(greatest * greatest, QD_BEYOND_SIZES);
		if (integer->use == QD_USE_ROW_LENGTH)
			grown.row_length = integer->value = integer->is_given ? integer->value : greatest + 1;
		grown.params =
			qd_param_with(grown.params, integer->path,
						  (QdParam){.kind = QD_PARAM_INTEGER, .integer = integer->value});
	}
	return grown;
}
