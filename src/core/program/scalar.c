#include "core/program/scalar.h"

#define SIGNED_OVERFLOW "signed integer overflow"

QdValue
qd_zero_of(int type)
{
	if (type == QD_ADDRESS)
		return qd_pointer_value(QD_NULL_OBJECT, 0);
	return qd_is_floating(type) ? qd_real_value(0) : qd_integer_value(0);
}

int64_t
qd_wrap(int64_t integer, QdScalar type)
{
	int spare_bits = 64 - 8 * qd_scalar_size(type);
	uint64_t raised = (uint64_t) integer << spare_bits;

	if (type == QD_BOOL)
		return integer != 0;
	return qd_is_unsigned(type) ? (int64_t) (raised >> spare_bits) : (int64_t) raised >> spare_bits;
}

static bool
compare(int op, int order)
{
	switch (op)
	{
		case QD_LESS:
			return order < 0;
		case QD_LESS_EQUAL:
			return order <= 0;
		case QD_GREATER:
			return order > 0;
		case QD_GREATER_EQUAL:
			return order >= 0;
		default:
			return (order == 0) == (op == QD_EQUAL);
	}
}

static const char *
divide(int op, QdScalar type, int64_t a, int64_t b, int64_t *result)
{
	if (b == 0)
		return "integer division by zero";
	if (type == QD_UINT64)
		*result = (int64_t) (op == QD_DIVIDE ? (uint64_t) a / b : (uint64_t) a % b);
	else if (a == INT64_MIN && b == -1)
		return SIGNED_OVERFLOW;
	else
		*result = op == QD_DIVIDE ? a / b : a % b;
	return NULL;
}

static const char *
shift(int op, QdScalar type, int64_t a, int64_t b, int64_t *result)
{
	if (b < 0 || b / 8 >= qd_scalar_size(type))
		return "shift count is out of range";
	if (op == QD_SHIFT_LEFT)
		*result = qd_wrap((int64_t) ((uint64_t) a << b), type);
	else
		*result = type == QD_UINT64 ? (int64_t) ((uint64_t) a >> b) : a >> b;
	return NULL;
}

const char *
qd_integer_operation(int op, QdScalar type, int64_t a, int64_t b, QdValue *result)
{
	const char *complaint = NULL;
	bool overflows = false;
	int64_t exact = a;

	if (qd_compares(op))
	{
		bool less = type == QD_UINT64 ? (uint64_t) a < (uint64_t) b : a < b;

		*result = qd_truth_value(compare(op, less ? -1 : a != b));
		return NULL;
	}

	if (op == QD_ADD)
		overflows = __builtin_add_overflow(a, b, &exact);
	else if (op == QD_SUBTRACT)
		overflows = __builtin_sub_overflow(a, b, &exact);
	else if (op == QD_MULTIPLY)
		overflows = __builtin_mul_overflow(a, b, &exact);
	else if (op == QD_NEGATE || (op == QD_ABS && a < 0))
		overflows = __builtin_sub_overflow(0, a, &exact);
	else if (op == QD_DIVIDE || op == QD_FMOD)
		complaint = divide(op, type, a, b, &exact);
	else if (op == QD_SHIFT_LEFT || op == QD_SHIFT_RIGHT)
		complaint = shift(op, type, a, b, &exact);
	else if (op != QD_ABS)
		exact = op == QD_AND ? a & b : op == QD_OR ? a | b : a ^ b;

	*result = qd_integer_value(qd_wrap(exact, type));
	if (!qd_is_unsigned(type) && (overflows || result->integer != exact))
		return SIGNED_OVERFLOW;
	return complaint;
}

QdValue
qd_floating_operation(QdOp op, double a, double b)
{
	if (qd_compares(op))
		return qd_truth_value(isunordered(a, b) ? op == QD_NOT_EQUAL : qd_apply(op, a, b, 0) != 0);
	return qd_real_value(op == QD_DIVIDE ? a / b : qd_apply(op, a, b, 0));
}

static const char *
truncate_to(QdValue *value, QdScalar type)
{
	double whole = trunc(value->real);
	double limit = ldexp(1, 8 * qd_scalar_size(type) - !qd_is_unsigned(type));

	if (!(whole < limit && whole >= (qd_is_unsigned(type) ? 0 : -limit)))
		return "floating value does not fit its integer type";
	*value = qd_integer_value(type == QD_UINT64 ? (int64_t) (uint64_t) whole : (int64_t) whole);
	return NULL;
}

const char *
qd_convert_known(QdValue *value, QdScalar from, QdScalar to)
{
	if (qd_is_floating(to))
	{
		/* Wide enough that a 64-bit integer is rounded only once. */
		long double real = qd_is_floating(from) ? value->real
						   : from == QD_UINT64  ? (long double) (uint64_t) value->integer
												: (long double) value->integer;

		*value = qd_real_value(to == QD_FLOAT ? (float) real : (double) real);
		return NULL;
	}
	if (qd_is_floating(from))
		return truncate_to(value, to);
	value->integer = qd_wrap(value->integer, to);
	return NULL;
}

uint64_t
qd_bytes_of(QdValue value, QdScalar type)
{
	float narrow = type == QD_FLOAT ? (float) value.real : 0;
	uint32_t narrow_bytes;

	memcpy(&narrow_bytes, &narrow, sizeof(narrow));
	return type == QD_FLOAT ? narrow_bytes : (uint64_t) value.integer;
}

QdValue
qd_value_of_bytes(uint64_t bytes, QdScalar type)
{
	uint32_t narrow_bytes = (uint32_t) bytes;
	float narrow;

	memcpy(&narrow, &narrow_bytes, sizeof(narrow));
	if (type == QD_FLOAT)
		return qd_real_value(narrow);
	if (type == QD_DOUBLE)
		return (QdValue){.kind = QD_REAL, .integer = (int64_t) bytes};
	return qd_integer_value(qd_wrap((int64_t) (type == QD_BOOL ? bytes & 0xFF : bytes), type));
}
