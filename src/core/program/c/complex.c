/*
 * Complex numbers. In memory one is a struct with the members re and im, and elsewhere a pair of
 * operands. A real number has no imaginary part and I has no real one, rather than a part that is
 * 0, so x + y * I takes no operation at all and 2 * z takes two.
 */
#include "core/program/c/compiler.h"

static QdType
complex_of(QdMember members[2], QdScalar scalar)
{
	const QdType *part = qd_c_scalar_type(scalar);

	members[0] = (QdMember){.name = "re", .type = part};
	members[1] = (QdMember){.name = "im", .type = part, .offset = (int32_t) part->size};
	return (QdType){.kind = QD_TYPE_STRUCT,
					.size = 2 * part->size,
					.alignment = part->alignment,
					.granule = part->granule,
					.depth = 1,
					.members = {.items = members, .count = 2},
					.is_complex = true};
}

const QdType *
qd_c_complex_type(QdScalar part)
{
	static QdMember members[2][2];
	static QdType types[2];
	bool is_double = part == QD_DOUBLE;

	if (!types[is_double].is_complex)
		types[is_double] = complex_of(members[is_double], part);
	return &types[is_double];
}

QdCValue
qd_c_make_complex(QdCCompiler *compiler, QdCValue real, QdCValue imaginary)
{
	const QdType *part = qd_c_scalar_type(real.type->scalar == QD_FLOAT ? QD_FLOAT : QD_DOUBLE);
	QdCValue value = {.type = qd_c_complex_type(part->scalar),
					  .operand = qd_c_convert(compiler, real, part).operand,
					  .token = real.token};

	value.imaginary = qd_c_convert(compiler, imaginary, part).operand;
	return value;
}

static QdCValue
zero_like(QdCCompiler *compiler, QdCValue value)
{
	const QdType *type = qd_c_scalar_type(value.type->scalar == QD_FLOAT ? QD_FLOAT : QD_DOUBLE);

	return qd_c_constant(compiler, qd_real_value(0), type, value.token);
}

QdCValue
qd_c_make_imaginary(QdCCompiler *compiler, QdCValue imaginary)
{
	QdCValue value = qd_c_make_complex(compiler, zero_like(compiler, imaginary), imaginary);

	value.is_imaginary = true;
	return value;
}

QdCValue
qd_c_complex_part(QdCCompiler *compiler, QdCValue value, int which)
{
	const QdType *part = qd_c_real_type(value.type);

	if (!value.type->is_complex)
		return which == 0 ? value : zero_like(compiler, value);
	if (value.home == QD_C_IN_MEMORY)
		return qd_c_part(compiler, value, part, which * part->size);
	return (QdCValue){.type = part,
					  .operand = which == 0 ? value.operand : value.imaginary,
					  .token = value.token};
}

/* A part that is absent has no type. */
typedef struct Parts
{
	QdCValue re;
	QdCValue im;
} Parts;

static Parts
parts_of(QdCCompiler *compiler, QdCValue value, const QdType *part)
{
	Parts parts = {0};

	if (!value.is_imaginary)
		parts.re = qd_c_convert(compiler, qd_c_complex_part(compiler, value, 0), part);
	if (value.type->is_complex)
		parts.im = qd_c_convert(compiler, qd_c_complex_part(compiler, value, 1), part);
	return parts;
}

/* One of + - * and /, on parts that may be absent. */
static QdCValue
combine(QdCCompiler *compiler, QdOp op, QdCValue a, QdCValue b, const QdCToken *at)
{
	if (a.type && b.type)
		return qd_c_operate(compiler, op, a, b, at);
	if (op == QD_MULTIPLY || op == QD_DIVIDE)
		return (QdCValue){0};
	if (op == QD_SUBTRACT && b.type)
		return qd_c_operate(compiler, QD_NEGATE, b, b, at);
	return a.type ? a : b;
}

static Parts
multiply(QdCCompiler *compiler, Parts a, Parts b, const QdCToken *at)
{
	QdCValue re_re = combine(compiler, QD_MULTIPLY, a.re, b.re, at);
	QdCValue im_im = combine(compiler, QD_MULTIPLY, a.im, b.im, at);
	QdCValue re_im = combine(compiler, QD_MULTIPLY, a.re, b.im, at);
	QdCValue im_re = combine(compiler, QD_MULTIPLY, a.im, b.re, at);
	Parts product = {.re = combine(compiler, QD_SUBTRACT, re_re, im_im, at)};

	product.im = combine(compiler, QD_ADD, re_im, im_re, at);
	return product;
}

static QdCValue
compare(QdCCompiler *compiler, QdOp op, QdCValue a, QdCValue b, const QdCToken *at)
{
	QdCValue outcomes[2];

	for (int which = 0; which < 2; which++)
		outcomes[which] = qd_c_operate(compiler, op, qd_c_complex_part(compiler, a, which),
									   qd_c_complex_part(compiler, b, which), at);
	return qd_c_operate(compiler, op == QD_EQUAL ? QD_AND : QD_OR, outcomes[0], outcomes[1], at);
}

QdCValue
qd_c_operate_on_complex(QdCCompiler *compiler, int op, QdCValue a, QdCValue b, const QdCToken *at)
{
	const QdType *type = qd_c_common_type(a.type, b.type);

	if (op == QD_EQUAL || op == QD_NOT_EQUAL)
		return compare(compiler, op, a, b, at);
	if (op == QD_DIVIDE && b.type->is_complex)
		return qd_c_convert(
			compiler, qd_c_call_library(compiler, "__qdet_divide", (QdCValue[]){a, b}, at), type);

	Parts left = parts_of(compiler, a, qd_c_real_type(type));
	Parts right = parts_of(compiler, b, qd_c_real_type(type));
	Parts result;

	if (op == QD_NEGATE)
	{
		right = left;
		left = (Parts){0};
		op = QD_SUBTRACT;
	}
	if (op == QD_MULTIPLY)
		result = multiply(compiler, left, right, at);
	else if (op == QD_ADD || op == QD_SUBTRACT || op == QD_DIVIDE)
	{
		result.re = combine(compiler, op, left.re, right.re, at);
		result.im = combine(compiler, op, left.im, op == QD_DIVIDE ? right.re : right.im, at);
	}
	else
		qd_c_fail(compiler, at, QD_WRONG_TYPE, "Use creal, cimag or cabs.",
				  "\"%s\" cannot be applied to a complex number", at->text);

	if (!result.re.type)
		return qd_c_make_imaginary(compiler, result.im);
	return qd_c_make_complex(compiler, result.re,
							 result.im.type ? result.im : zero_like(compiler, result.re));
}
