/*
 * C's types, laid out as on 64-bit Linux. The compiler makes them, and the run needs them to name
 * the parts of an object and to copy it part by part.
 */
#ifndef QD_TYPE_H
#define QD_TYPE_H

#include "core/base/memory.h"
#include "core/program/scalar.h"

/* A register of the current function if positive, else the constant at minus that position. */
typedef int32_t QdOperand;

/* The first constant is the integer 0, so an operand that is left out reads as that. */
#define QD_ZERO 0

static inline bool
qd_is_register(QdOperand operand)
{
	return operand > 0;
}

typedef enum QdTypeKind
{
	QD_TYPE_VOID,
	QD_TYPE_NUMBER,
	QD_TYPE_POINTER,
	QD_TYPE_ARRAY,
	QD_TYPE_STRUCT, /* a union too, and a complex number, whose members are re and im */
	QD_TYPE_FUNCTION
} QdTypeKind;

typedef struct QdMember
{
	const char *name; /* NULL for an anonymous struct or union */
	const struct QdType *type;
	int32_t offset;
	bool is_bit_field;
} QdMember;

typedef struct QdType
{
	QdTypeKind kind;
	QdScalar scalar;         /* of a number or a pointer */
	const struct QdType *of; /* what it points to, holds or returns */
	int64_t size;            /* in bytes; 0 if that is not known before the run */
	int alignment;
	int granule; /* the size of its smallest number or pointer */
	int depth;   /* of the types within it */

	/* Of an array. Both are left out for [], and are registers for a variable length. */
	QdOperand extent;
	QdOperand size_operand;

	/* Of a struct. */
	QD_VECTOR(QdMember) members;
	bool is_union;
	bool is_complex;
	bool is_flexible;    /* it ends in an array with no extent */
	bool is_subscripted; /* somewhere, so a pointer to it is taken to point into an array */

	/* Of a number. */
	bool is_enum;
	int64_t first_enumerator;
} QdType;

static inline bool
qd_is_integer_type(const QdType *type)
{
	return qd_is_integral(type->scalar);
}

/* Whether params may give an array of these as a string. */
static inline bool
qd_is_character(const QdType *type)
{
	return type->scalar == QD_INT8 || type->scalar == QD_UINT8;
}

/* What an array is made of, under all its dimensions. Any other type is its own. */
static inline const QdType *
qd_element_type(const QdType *type)
{
	while (type->kind == QD_TYPE_ARRAY)
		type = type->of;
	return type;
}

/* The member with this name, also within anonymous ones; its offset is added to "offset". */
const QdMember *qd_find_member(const QdType *type, const char *name, int32_t *offset);

/*
 * The type of the number or pointer that starts at this offset, or NULL. Where a union gives a
 * choice, it is one that is "wanted", unless that is QD_UNTYPED.
 */
const QdType *qd_scalar_at(const QdType *type, int64_t offset, QdScalar wanted);

/* The member of a struct that holds that number or pointer, or NULL. */
const QdMember *qd_member_at(const QdType *type, int64_t offset, QdScalar wanted);

/* Whether memory that holds one can be read as the other: they differ at most in their sign. */
bool qd_are_compatible(QdScalar a, QdScalar b);

#endif
