/*
 * C's arithmetic on known values, as on a 64-bit machine. The front end folds constants with it and
 * the run computes with it. Where C leaves the result undefined, these return a complaint.
 */
#ifndef QD_SCALAR_H
#define QD_SCALAR_H

#include "core/program/value.h"

/* The types that a cell of memory can have; the arithmetic ones in order of rank. */
typedef enum QdScalar
{
	QD_UNTYPED, /* as everything is in a flowchart */
	QD_BOOL,
	QD_INT8,
	QD_UINT8,
	QD_INT16,
	QD_UINT16,
	QD_INT32,
	QD_UINT32,
	QD_INT64,
	QD_UINT64,
	QD_FLOAT,
	QD_DOUBLE,
	QD_ADDRESS /* any pointer */
} QdScalar;

/* Integers have these besides the QdOps. On them QD_AND and QD_OR work bit by bit. */
enum
{
	QD_XOR = QD_OP_COUNT,
	QD_SHIFT_LEFT,
	QD_SHIFT_RIGHT
};

static inline bool
qd_is_floating(int type)
{
	return type == QD_FLOAT || type == QD_DOUBLE;
}

static inline bool
qd_is_integral(int type)
{
	return type >= QD_BOOL && type <= QD_UINT64;
}

static inline bool
qd_is_unsigned(QdScalar type)
{
	return type < QD_FLOAT && type % 2 == 1;
}

/* Whether the operation is a comparison. */
static inline bool
qd_compares(int op)
{
	return op >= QD_LESS && op <= QD_NOT_EQUAL;
}

/* In bytes. */
static inline int
qd_scalar_size(int type)
{
	static const uint8_t sizes[] = {1, 1, 1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8};

	return sizes[type];
}

QdValue qd_zero_of(int type);

/* The integer modulo the range of the type. */
int64_t qd_wrap(int64_t integer, QdScalar type);

/* The type is one that promotion can give. */
const char *qd_integer_operation(int op, QdScalar type, int64_t a, int64_t b, QdValue *result);

/* Unlike qd_apply, has infinite quotients and lets NaN compare. */
QdValue qd_floating_operation(QdOp op, double a, double b);

/* Converts the value in place. Returns a complaint, or NULL. */
const char *qd_convert_known(QdValue *value, QdScalar from, QdScalar to);

/* The bytes of a known number as memory holds them, the first one lowest; and the way back. */
uint64_t qd_bytes_of(QdValue value, QdScalar type);
QdValue qd_value_of_bytes(uint64_t bytes, QdScalar type);

#endif
