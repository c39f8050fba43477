#include "core/program/type.h"

const QdMember *
qd_find_member(const QdType *type, const char *name, int32_t *offset)
{
	for (size_t i = 0; i < type->members.count; i++)
	{
		const QdMember *member = &type->members.items[i];
		const QdMember *found = member;

		qd_tick(i);
		if (!member->name)
			found = qd_find_member(member->type, name, offset);
		if (found && strcmp(found->name, name) == 0)
		{
			*offset += member->offset;
			return found;
		}
	}
	return NULL;
}

bool
qd_are_compatible(QdScalar a, QdScalar b)
{
	return a == b ||
		   (qd_is_integral(a) && qd_is_integral(b) && qd_scalar_size(a) == qd_scalar_size(b));
}

/* The last member of a struct that starts at or before the offset. */
static const QdMember *
struct_member_at(const QdType *type, int64_t offset)
{
	size_t low = 0;

	for (size_t high = type->members.count; high - low > 1;)
	{
		size_t middle = (low + high) / 2;

		*(type->members.items[middle].offset <= offset ? &low : &high) = middle;
	}
	return type->members.count > 0 ? &type->members.items[low] : NULL;
}

const QdMember *
qd_member_at(const QdType *type, int64_t offset, QdScalar wanted)
{
	if (!type->is_union)
		return struct_member_at(type, offset);
	for (size_t i = 0; i < type->members.count; i++)
	{
		qd_tick(i);
		if (qd_scalar_at(type->members.items[i].type, offset, wanted))
			return &type->members.items[i];
	}
	return NULL;
}

const QdType *
qd_scalar_at(const QdType *type, int64_t offset, QdScalar wanted)
{
	while (type->kind == QD_TYPE_ARRAY || type->kind == QD_TYPE_STRUCT)
	{
		if (type->kind == QD_TYPE_ARRAY)
		{
			if (type->of->size == 0 || (type->size > 0 && offset >= type->size))
				return NULL;
			type = type->of;
			offset %= type->size;
			continue;
		}

		const QdMember *member = qd_member_at(type, offset, wanted);

		if (!member || member->is_bit_field)
			return NULL;
		type = member->type;
		offset -= member->offset;
	}
	if (offset != 0 || type->scalar == QD_UNTYPED)
		return NULL;
	return wanted == QD_UNTYPED || qd_are_compatible(type->scalar, wanted) ? type : NULL;
}
