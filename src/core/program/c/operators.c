/* The arithmetic, bitwise and comparison operators, with C's conversions. */
#include "core/program/c/compiler.h"

const QdType *
qd_c_common_type(const QdType *a, const QdType *b)
{
	QdScalar scalar = QD_MAX(qd_c_real_type(a)->scalar, qd_c_real_type(b)->scalar);

	scalar = QD_MIN(QD_MAX(scalar, QD_INT32), QD_DOUBLE);
	return a->is_complex || b->is_complex ? qd_c_complex_type(scalar) : qd_c_scalar_type(scalar);
}

/* Data is double throughout, but a known float is rounded as C would, since it may steer a loop. */
QdCValue
qd_c_rounded(QdCCompiler *compiler, QdCValue value, const QdType *type)
{
	value.type = qd_c_scalar_type(QD_DOUBLE);
	return qd_c_convert(compiler, value, type);
}

static QdCValue
emit_operation(QdCCompiler *compiler, int op, QdScalar scalar, QdCValue a, QdCValue b,
			   const QdCToken *at)
{
	const QdType *type = qd_c_scalar_type(qd_compares(op) ? QD_INT32 : scalar);
	bool is_floating = qd_is_floating(scalar);

	if (qd_c_is_constant(a) && qd_c_is_constant(b) && a.type->kind != QD_TYPE_POINTER)
	{
		QdValue left = qd_c_constant_value(compiler, a.operand);
		QdValue right = qd_c_constant_value(compiler, b.operand);
		QdValue result;

		if (is_floating)
			return qd_c_constant(compiler, qd_floating_operation(op, left.real, right.real), type,
								 at);

		/* What C leaves undefined is an error only if the run gets there. */
		if (!qd_integer_operation(op, scalar, left.integer, right.integer, &result))
			return qd_c_constant(compiler, result, type, at);
	}

	QdCValue value =
		qd_c_emit_value(compiler,
						(QdInstruction){.action = is_floating ? QD_DO_FLOATING : QD_DO_INTEGER,
										.op = op,
										.type = scalar,
										.a = a.operand,
										.b = b.operand},
						type, at);

	value.is_truth = qd_compares(op) || (op == QD_AND && (a.is_truth || b.is_truth)) ||
					 ((op == QD_OR || op == QD_XOR) && a.is_truth && b.is_truth);
	if (op == QD_OR && (a.is_truth || b.is_truth))
		value.truth_if_flag = a.is_truth ? b.operand : a.operand;
	return value;
}

/* As in GNU C, a void * moves by bytes. */
static QdCValue
with_size(QdCValue pointer)
{
	if (pointer.type->of->kind == QD_TYPE_VOID)
		pointer.type = qd_c_pointer_to(qd_c_scalar_type(QD_INT8));
	return pointer;
}

static QdCValue
operate_on_pointers(QdCCompiler *compiler, int op, QdCValue a, QdCValue b, const QdCToken *at)
{
	QdCValue pointer = a.type->kind == QD_TYPE_POINTER ? a : b;
	QdCValue other = a.type->kind == QD_TYPE_POINTER ? b : a;

	if (qd_compares(op))
	{
		a = qd_c_convert(compiler, a, qd_c_any_pointer());
		b = qd_c_convert(compiler, b, qd_c_any_pointer());
		return emit_operation(compiler, op, QD_INT64, a, b, at);
	}
	if (op == QD_SUBTRACT && other.type->kind == QD_TYPE_POINTER)
	{
		QdCValue stride = {.type = qd_c_scalar_type(QD_INT64),
						   .operand = qd_c_size_of(compiler, with_size(a).type->of, at),
						   .token = at};

		return emit_operation(compiler, QD_DIVIDE, QD_INT64,
							  emit_operation(compiler, op, QD_INT64, a, b, at), stride, at);
	}
	if (!qd_is_integer_type(other.type) ||
		!(op == QD_ADD || (op == QD_SUBTRACT && a.type->kind == QD_TYPE_POINTER)))
		qd_c_fail(compiler, at, QD_WRONG_TYPE, "Look for a missing index or *.",
				  "\"%s\" cannot be applied to a pointer here", at->text);
	if (op == QD_SUBTRACT)
		other = qd_c_operate(compiler, QD_NEGATE,
							 qd_c_convert(compiler, other, qd_c_scalar_type(QD_INT64)), other, at);

	QdCValue moved =
		qd_c_address(compiler, qd_c_element(compiler, with_size(pointer), other, at), at);

	moved.type = pointer.type;
	return moved;
}

QdCValue
qd_c_operate(QdCCompiler *compiler, int op, QdCValue a, QdCValue b, const QdCToken *at)
{
	bool is_unary = op == QD_NEGATE || op == QD_ABS;
	bool shifts = op == QD_SHIFT_LEFT || op == QD_SHIFT_RIGHT;
	bool is_logical = op == QD_AND || op == QD_OR || op == QD_XOR;

	a = qd_c_rvalue(compiler, a);
	b = is_unary ? qd_c_integer(compiler, 0, QD_INT32, at) : qd_c_rvalue(compiler, b);
	if (a.type->kind == QD_TYPE_POINTER || b.type->kind == QD_TYPE_POINTER)
		return operate_on_pointers(compiler, op, a, b, at);

	const QdType *type = qd_c_common_type(a.type, b.type);

	if (type->is_complex)
		return qd_c_operate_on_complex(compiler, op, a, b, at);
	if (qd_is_floating(type->scalar) && (shifts || is_logical || op == QD_FMOD))
		qd_c_fail(compiler, at, QD_WRONG_TYPE,
				  op == QD_XOR ? "Write a power as pow(x, y)."
							   : "Cast to an integer, or use fmod, && or ||.",
				  "\"%s\" needs integers", at->text);
	if (!is_logical && !qd_compares(op))
	{
		qd_c_use_as_number(compiler, a);
		qd_c_use_as_number(compiler, b);
	}
	if (shifts)
		type = qd_c_common_type(a.type, a.type);
	a = qd_c_convert(compiler, a, type);
	b = qd_c_convert(compiler, b, shifts ? qd_c_common_type(b.type, b.type) : type);

	QdCValue value = emit_operation(compiler, op, type->scalar, a, b, at);

	return value.type->scalar == QD_FLOAT ? qd_c_rounded(compiler, value, type) : value;
}

QdCValue
qd_c_compare_with_zero(QdCCompiler *compiler, QdOp op, QdCValue value, const QdCToken *at)
{
	return qd_c_operate(compiler, op, value, qd_c_integer(compiler, 0, QD_INT32, at), at);
}
