/* Loading, converting, assigning and indexing. */
#include "core/program/c/compiler.h"

/* pointer + index, in units of what it points to. */
static QdCValue
offset(QdCCompiler *compiler, QdCValue element, const QdCType *type)
{
	QdCValue pointer = {type, element.operand, .name = element.name, .token = element.token};

	if (element.index == QD_ZERO)
		return pointer;

	QdOperand stride = qd_c_cells(compiler, element.type, element.token);

	if (element.operand <= 0 && element.index <= 0 && stride <= 0 && element.extent == QD_ZERO)
	{
		QdValue address = qd_c_constant_value(compiler, element.operand);
		int32_t distance;

		if (!__builtin_mul_overflow(qd_c_constant_value(compiler, element.index).integer,
									qd_c_constant_value(compiler, stride).integer, &distance) &&
			!__builtin_add_overflow(address.address.offset, distance, &address.address.offset))
		{
			pointer.operand = qd_constant(compiler->program, address);
			return pointer;
		}
	}
	return qd_c_emit_value(compiler,
						   (QdInstruction){QD_DO_OFFSET, .a = element.operand, element.index,
										   stride, element.extent, .name = element.name},
						   type, element.token);
}

QdCValue
qd_c_rvalue(QdCCompiler *compiler, QdCValue value)
{
	if (value.type->kind == QD_C_VOID)
		qd_c_invalid(compiler, value.token, "Use it as a statement of its own.",
					 "expression has no value");
	if (value.type->kind == QD_C_ARRAY)
		return offset(compiler, value, qd_c_decayed(value.type));
	if (value.home == QD_C_IN_MEMORY)
		value = qd_c_emit_value(compiler,
								(QdInstruction){QD_DO_LOAD, .a = value.operand, value.index,
												.extent = value.extent, .name = value.name},
								value.type, value.token);
	value.home = QD_C_NOWHERE;
	value.address = QD_ZERO;
	value.is_truth |= value.type->scalar == QD_BOOL;
	return value;
}

static bool
holds_all_of(QdScalar wide, QdScalar narrow)
{
	if (qd_is_floating(wide) || qd_is_floating(narrow))
		return wide == narrow || (wide == QD_DOUBLE && narrow == QD_FLOAT);
	return wide == narrow || (qd_cell_size(wide) > qd_cell_size(narrow) &&
							  (qd_is_unsigned(narrow) || !qd_is_unsigned(wide)));
}

static QdCValue
convert_scalar(QdCCompiler *compiler, QdCValue value, const QdCType *type)
{
	QdScalar from = value.type->scalar;

	value.type = type;
	if (holds_all_of(type->scalar, from) || (value.is_truth && qd_c_is_integer(type)))
		return value;
	if (qd_c_is_constant(value))
	{
		QdValue constant = qd_c_constant_value(compiler, value.operand);

		if (!qd_convert_known(&constant, from, type->scalar))
			return qd_c_constant(compiler, constant, type, value.token);
	}
	return qd_c_emit_value(
		compiler,
		(QdInstruction){QD_DO_CONVERT, .type = type->scalar, .a = value.operand, .number = from},
		type, value.token);
}

static QdCValue
convert_to_pointer(QdCCompiler *compiler, QdCValue value, const QdCType *type)
{
	bool is_null = qd_c_is_constant(value) && !qd_c_constant_truth(compiler, value);

	if (is_null && !qd_is_floating(value.type->scalar))
		return qd_c_constant(compiler, qd_pointer_value(QD_NULL_ARRAY, 0), type, value.token);
	if (value.type->kind != QD_C_POINTER)
		qd_c_fail(compiler, value.token, QD_WRONG_TYPE, "Pass an array, or take an address with &.",
				  "a number is used as a pointer");

	int from = qd_c_cell_type(value.type->of);
	int to = qd_c_cell_type(type->of);

	value.type = type;
	if (from == to || to == QD_UNTYPED)
		return value;
	if (from != QD_UNTYPED || to % QD_INDIRECTION == QD_UNTYPED || to > UINT8_MAX)
		qd_c_refuse(compiler, value.token, "converting a pointer to another element type",
					"Copy the elements to an array of that type.");
	return qd_c_emit_value(
		compiler, (QdInstruction){QD_DO_RETYPE, .type = to, .a = value.operand, .name = value.name},
		type, value.token);
}

QdCValue
qd_c_convert(QdCCompiler *compiler, QdCValue value, const QdCType *type)
{
	if (type->kind == QD_C_VOID)
		return (QdCValue){type, .token = value.token};

	value = qd_c_rvalue(compiler, value);
	value.logic = QD_NO_OP;
	value.left = QD_ZERO;
	if (type->kind == QD_C_POINTER)
		return convert_to_pointer(compiler, value, type);
	if (type->scalar == QD_BOOL)
	{
		if (!value.is_truth)
			value = qd_c_compare_with_zero(compiler, QD_NOT_EQUAL, value, value.token);
		value.type = type;
		return value;
	}
	if (type->kind != QD_C_SCALAR || value.type->kind != QD_C_SCALAR)
		qd_c_fail(compiler, value.token, QD_WRONG_TYPE, "Look for a missing index or *.",
				  "a pointer or an array is used as a number");
	return convert_scalar(compiler, value, type);
}

static QdRegister *
register_of(QdCCompiler *compiler, QdOperand reg)
{
	return &qd_top(&compiler->program->functions)->registers.items[reg];
}

void
qd_c_use_as_number(QdCCompiler *compiler, QdCValue value)
{
	if (value.operand > 0)
		register_of(compiler, value.operand)->is_flag = false;
}

QdCValue
qd_c_assign(QdCCompiler *compiler, QdCValue target, QdCValue value)
{
	if (target.home == QD_C_NOWHERE || target.type->kind == QD_C_ARRAY ||
		target.type->kind == QD_C_VOID)
		qd_c_invalid(compiler, target.token,
					 "Assign to a variable or an element that is not const.",
					 "this cannot be assigned to");

	value = qd_c_convert(compiler, value, target.type);
	if (target.home == QD_C_IN_MEMORY)
	{
		qd_c_emit(compiler,
				  (QdInstruction){QD_DO_STORE, .a = target.operand, target.index, value.operand,
								  target.extent, .name = target.name},
				  target.token);
		return value;
	}
	register_of(compiler, target.operand)->is_flag &=
		value.is_truth || value.truth_if_flag == target.operand;
	qd_c_move(compiler, target.operand, value);
	value.operand = target.operand;
	return value;
}

QdCValue
qd_c_element(QdCCompiler *compiler, QdCValue base, QdCValue index, const QdCToken *at)
{
	QdOperand extent = base.type->kind == QD_C_ARRAY ? base.type->extent : QD_ZERO;

	base = qd_c_rvalue(compiler, base);
	if (base.type->kind != QD_C_POINTER || base.type->of->kind == QD_C_VOID)
		qd_c_fail(compiler, at, QD_WRONG_TYPE, "Compare the use with the declaration.",
				  "%s is not an array or a pointer to elements",
				  base.name ? qd_format("\"%s\" here", base.name) : "this");

	index = qd_c_rvalue(compiler, index);
	if (!qd_c_is_integer(index.type))
		qd_c_fail(compiler, index.token, QD_WRONG_TYPE, "Cast it to int.",
				  "index is not an integer");
	qd_c_use_as_number(compiler, index);
	return (QdCValue){base.type->of, base.operand,      QD_C_IN_MEMORY, index.operand,
					  extent,        .name = base.name, .token = at};
}

QdCValue
qd_c_address(QdCCompiler *compiler, QdCValue value, const QdCToken *at)
{
	if (value.address != QD_ZERO)
		return (QdCValue){qd_c_pointer_to(value.type), value.address, .name = value.name,
						  .token = at};
	if (value.home != QD_C_IN_MEMORY)
		qd_c_invalid(compiler, at, "Put & right before a variable or an element.",
					 "cannot take the address of this");

	/* The address just past the end is lawful. */
	value.extent = QD_ZERO;
	return offset(compiler, value, qd_c_pointer_to(value.type));
}
