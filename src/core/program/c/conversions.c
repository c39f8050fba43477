/* From one type to another, as by assignment or by a cast. */
#include "core/program/c/compiler.h"

static bool
holds_all_of(QdScalar wide, QdScalar narrow)
{
	if (qd_is_floating(wide) || qd_is_floating(narrow))
		return wide == narrow || (wide == QD_DOUBLE && narrow == QD_FLOAT);
	return wide == narrow || (qd_scalar_size(wide) > qd_scalar_size(narrow) &&
							  (qd_is_unsigned(narrow) || !qd_is_unsigned(wide)));
}

static QdCValue
convert_number(QdCCompiler *compiler, QdCValue value, const QdType *type)
{
	QdScalar from = value.type->scalar;

	value.type = type;
	if (holds_all_of(type->scalar, from) || (value.is_truth && qd_is_integer_type(type)))
		return value;
	if (qd_c_is_constant(value))
	{
		QdValue constant = qd_c_constant_value(compiler, value.operand);

		if (!qd_convert_known(&constant, from, type->scalar))
			return qd_c_constant(compiler, constant, type, value.token);
	}
	return qd_c_emit_value(
		compiler,
		(QdInstruction){
			.action = QD_DO_CONVERT, .type = type->scalar, .a = value.operand, .number = from},
		type, value.token);
}

/* Memory from malloc, or behind the caller's void *, learns here what it holds. */
static QdCValue
convert_to_pointer(QdCCompiler *compiler, QdCValue value, const QdType *type)
{
	if (qd_is_integer_type(value.type) && qd_c_is_constant(value) &&
		!qd_c_constant_truth(compiler, value))
		return qd_c_constant(compiler, qd_zero_of(QD_ADDRESS), type, value.token);
	if (value.type->kind != QD_TYPE_POINTER)
		qd_c_fail(compiler, value.token, QD_WRONG_TYPE, "Pass an array, or take an address with &.",
				  "a number is used as a pointer");

	const QdType *from = value.type->of;
	const QdType *shape = type->of->size > 0 ? type->of : qd_element_type(type->of);
	bool is_from_bytes = from->kind == QD_TYPE_VOID || (from->size == 1 && from != shape);

	value.type = type;
	value.is_truth = false;
	if (is_from_bytes && shape->kind == QD_TYPE_STRUCT && !qd_c_is_constant(value))
		qd_c_complete_if_possible(compiler, shape);
	if (!is_from_bytes || shape->size == 0 || qd_c_is_constant(value))
		return value;
	return qd_c_emit_value(
		compiler,
		(QdInstruction){
			.action = QD_DO_RETYPE, .a = value.operand, .name = value.name, .shape = shape},
		type, value.token);
}

static QdCValue
convert_to_complex(QdCCompiler *compiler, QdCValue value, const QdType *type)
{
	QdCValue parts[2];

	for (int which = 0; which < 2; which++)
		parts[which] =
			qd_c_convert(compiler, qd_c_complex_part(compiler, value, which), qd_c_real_type(type));
	return qd_c_make_complex(compiler, parts[0], parts[1]);
}

/* Each file has its own type for the struct in a header, so they are told apart only roughly. */
static QdCValue
convert_struct(QdCCompiler *compiler, QdCValue value, const QdType *type)
{
	if (value.type->kind != type->kind || value.type->is_complex || type->is_complex ||
		qd_c_fixed_size(compiler, type, value.token) !=
			qd_c_fixed_size(compiler, value.type, value.token))
		qd_c_fail(compiler, value.token, QD_WRONG_TYPE, "Look for a missing member, & or *.",
				  "a struct and another type are mixed");
	value.type = type;
	return value;
}

static bool
is_struct(const QdType *type)
{
	return type->kind == QD_TYPE_STRUCT && !type->is_complex;
}

QdCValue
qd_c_convert(QdCCompiler *compiler, QdCValue value, const QdType *type)
{
	if (type->kind == QD_TYPE_VOID)
		return qd_c_no_value(value.token);

	value = qd_c_rvalue(compiler, value);
	value.logic = QD_NO_OP;
	value.left = QD_ZERO;
	if (is_struct(type) || is_struct(value.type))
		return convert_struct(compiler, value, type);
	if (type->kind == QD_TYPE_POINTER)
		return convert_to_pointer(compiler, value, type);
	if (type->scalar == QD_BOOL)
	{
		if (!value.is_truth)
			value = qd_c_compare_with_zero(compiler, QD_NOT_EQUAL, value, value.token);
		value.type = type;
		return value;
	}
	if (qd_c_real_type(type)->kind != QD_TYPE_NUMBER || value.type->kind == QD_TYPE_POINTER)
		qd_c_fail(compiler, value.token, QD_WRONG_TYPE, "Look for a missing index or *.",
				  "a pointer or an array is used as a number");
	if (type->is_complex)
		return convert_to_complex(compiler, value, type);
	return convert_number(compiler, qd_c_complex_part(compiler, value, 0), type);
}

QdCValue
qd_c_cast(QdCCompiler *compiler, QdCValue value, const QdType *type)
{
	if (type->kind == QD_TYPE_VOID)
		return qd_c_no_value(value.token);
	value = qd_c_rvalue(compiler, value);

	bool is_from_pointer = value.type->kind == QD_TYPE_POINTER;
	QdValue known =
		qd_c_is_constant(value) ? qd_c_constant_value(compiler, value.operand) : QD_NO_VALUE;

	/* As in the classic offsetof, (size_t) &((struct s *) 0)->member. */
	if (is_from_pointer && qd_is_integer_type(type) && known.kind == QD_POINTER &&
		known.address.object == QD_NULL_OBJECT)
		value = qd_c_integer(compiler, known.address.offset, QD_INT64, value.token);
	else if (is_from_pointer ? qd_is_integer_type(type) && type->scalar != QD_BOOL
							 : type->kind == QD_TYPE_POINTER && qd_is_integer_type(value.type) &&
								   (known.kind == QD_UNSET || known.integer != 0))
		qd_c_refuse(compiler, value.token, "a cast between a pointer and an integer",
					"Addresses have no numbers here. Subtract two pointers into one array.");
	return qd_c_convert(compiler, value, type);
}

QdCValue
qd_c_testable(QdCCompiler *compiler, QdCValue value)
{
	value = qd_c_rvalue(compiler, value);
	return value.type->kind == QD_TYPE_STRUCT
			   ? qd_c_convert(compiler, value, qd_c_scalar_type(QD_BOOL))
			   : value;
}
