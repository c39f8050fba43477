/*
 * qd_apply on vectors. This file, simd_instance.h and simd_batch.h are compiled once for each
 * instruction set, whose own file first defines:
 *
 *     WIDTH, TARGET, INLINE     the doubles in a vector, and the attributes of functions
 *     Vector, Bits, Mask        doubles, the same as integers, and the outcome of a comparison
 *     COMPARE(a, RELATION, b)   every relation but UNORDERED is false for a NaN
 *     choose(mask, a, b)        a in the lanes of the mask, and b in the others
 *     undefine(mask, a)         a, with NaN in the lanes of the mask
 *     any(mask)                 whether the mask has a lane
 *     same_bits(a, bits)        the lanes that have exactly these bits
 *     square_root(a)            rounded as sqrt rounds it
 *     transpose(square)         exchanges the rows and columns of WIDTH vectors
 *
 * An undefined result may be any quiet NaN: no operation looks at a NaN's sign or payload.
 */
#ifndef QD_SIMD_APPLY_H
#define QD_SIMD_APPLY_H

#include "core/eval/parallel/simd.h"

/* Every operation that has vector code. */
#define VECTOR_OPERATIONS(CASE)                                                                    \
	CASE(QD_ADD)                                                                                   \
	CASE(QD_SUBTRACT)                                                                              \
	CASE(QD_MULTIPLY)                                                                              \
	CASE(QD_DIVIDE)                                                                                \
	CASE(QD_NEGATE)                                                                                \
	CASE(QD_LESS)                                                                                  \
	CASE(QD_LESS_EQUAL)                                                                            \
	CASE(QD_GREATER)                                                                               \
	CASE(QD_GREATER_EQUAL)                                                                         \
	CASE(QD_EQUAL)                                                                                 \
	CASE(QD_NOT_EQUAL)                                                                             \
	CASE(QD_AND)                                                                                   \
	CASE(QD_OR)                                                                                    \
	CASE(QD_NOT)                                                                                   \
	CASE(QD_ABS)                                                                                   \
	CASE(QD_SQRT)                                                                                  \
	CASE(QD_SQR)                                                                                   \
	CASE(QD_MINIMUM)                                                                               \
	CASE(QD_MAXIMUM)                                                                               \
	CASE(QD_SELECT)

/* Loads a vector from an address of any alignment. */
INLINE Vector
load(const double *from)
{
	Vector vector;

	memcpy(&vector, from, sizeof(vector));
	return vector;
}

/* Stores a vector at an address of any alignment. */
INLINE void
store(double *to, Vector vector)
{
	memcpy(to, &vector, sizeof(vector));
}

/* The value in every lane. Subtracting 0 keeps a -0, which adding would not. */
INLINE Vector
all(double value)
{
	return value - (Vector){0};
}

/* The lanes that are neither 0 nor undefined. */
INLINE Mask
is_true(Vector a)
{
	return COMPARE(a, NOT_EQUAL, all(0));
}

/* The lanes that are 0. An undefined one is neither true nor false. */
INLINE Mask
is_false(Vector a)
{
	return COMPARE(a, EQUAL, all(0));
}

/* The result, made undefined in the lanes where an operand is. */
INLINE Vector
unless_undefined(Vector result, Vector a, Vector b)
{
	return undefine(COMPARE(a, UNORDERED, b), result);
}

/* The outcome of comparing a and b, as 1, 0 or undefined. */
INLINE Vector
truth(Mask mask, Vector a, Vector b)
{
	return unless_undefined(choose(mask, all(1), all(0)), a, b);
}

/* The quotient, undefined where the divisor is 0. */
INLINE Vector
divide(Vector a, Vector b)
{
	return undefine(is_false(b), a / b);
}

/* One step's operation. The code is a constant wherever this is used, so only one case remains. */
INLINE Vector
apply(int code, Vector a, Vector b, Vector c)
{
	switch (code)
	{
		case QD_ADD:
			return a + b;
		case QD_SUBTRACT:
			return a - b;
		case QD_SUBTRACT_FROM:
			return b - a;
		case QD_MULTIPLY:
			return a * b;
		case QD_DIVIDE:
			return divide(a, b);
		case QD_DIVIDE_INTO:
			return divide(b, a);
		case QD_ADD_PRODUCT:
			return a + b * c;
		case QD_SUBTRACT_PRODUCT:
			return a - b * c;
		case QD_MULTIPLY_ADD:
			return a * b + c;
		case QD_NEGATE:
			return -a;
		case QD_LESS:
			return truth(COMPARE(a, LESS, b), a, b);
		case QD_LESS_EQUAL:
			return truth(COMPARE(a, LESS_EQUAL, b), a, b);
		case QD_GREATER:
			return truth(COMPARE(b, LESS, a), a, b);
		case QD_GREATER_EQUAL:
			return truth(COMPARE(b, LESS_EQUAL, a), a, b);
		case QD_EQUAL:
			return truth(COMPARE(a, EQUAL, b), a, b);
		case QD_NOT_EQUAL:
			return truth(COMPARE(a, NOT_EQUAL, b), a, b);
		case QD_AND:
			return choose(is_false(a) | is_false(b), all(0), unless_undefined(all(1), a, b));
		case QD_OR:
			return choose(is_true(a) | is_true(b), all(1), unless_undefined(all(0), a, b));
		case QD_NOT:
			return truth(is_false(a), a, a);
		case QD_ABS:
			return (Vector) ((Bits) a & INT64_MAX);
		case QD_SQRT:
			return square_root(a);
		case QD_SQR:
			return a * a;
		case QD_MINIMUM:
			return unless_undefined(choose(COMPARE(b, LESS, a), b, a), a, b);
		case QD_MAXIMUM:
			return unless_undefined(choose(COMPARE(a, LESS, b), b, a), a, b);
		default:
			return choose(is_true(a), b, unless_undefined(c, a, a));
	}
}

/* For what has no vector code. Vector versions of the C library would give other bits. */
TARGET __attribute__((noinline)) static void
apply_one_by_one(QdOp op, double *result, const double *a, const double *b, const double *c,
				 size_t count)
{
	int arity = qd_ops[op].arity;

	for (size_t i = 0; i < count; i++)
		result[i] = qd_apply(op, a[i], arity > 1 ? b[i] : 0, arity > 2 ? c[i] : 0);
}

#endif
