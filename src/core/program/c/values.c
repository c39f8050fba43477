/* Objects and their parts: loading, storing, indexing and taking addresses. */
#include "core/program/c/compiler.h"

/* Computes the address now, if all its terms are constants. */
static bool
fold_address(QdCCompiler *compiler, QdCValue object, QdOperand *address)
{
	if (qd_is_register(object.operand) || qd_is_register(object.index) ||
		qd_is_register(object.stride) || qd_is_register(object.extent))
		return false;

	QdValue pointer = qd_c_constant_value(compiler, object.operand);
	int64_t index = qd_c_constant_value(compiler, object.index).integer;
	int32_t distance;

	if ((object.extent != QD_ZERO &&
		 (index < 0 || index >= qd_c_constant_value(compiler, object.extent).integer)) ||
		__builtin_mul_overflow(index, qd_c_constant_value(compiler, object.stride).integer,
							   &distance) ||
		__builtin_add_overflow(distance, object.displacement, &distance) ||
		__builtin_add_overflow(pointer.address.offset, distance, &pointer.address.offset))
		return false;
	*address = qd_constant(compiler->program, pointer);
	return true;
}

/* Where an object in memory starts, as a pointer of this type. */
static QdCValue
start_of(QdCCompiler *compiler, QdCValue object, const QdType *type)
{
	QdCValue pointer = {
		.type = type, .operand = object.operand, .name = object.name, .token = object.token};

	if ((object.index == QD_ZERO && object.displacement == 0) ||
		fold_address(compiler, object, &pointer.operand))
		return pointer;
	return qd_c_emit_value(compiler,
						   (QdInstruction){.action = QD_DO_OFFSET,
										   .a = object.operand,
										   .b = object.index,
										   .c = object.stride,
										   .extent = object.extent,
										   .displacement = object.displacement,
										   .name = object.name},
						   type, object.token);
}

/* A load or a store. The stride is a constant, since the object is a number or a pointer. */
static QdInstruction
access(QdCCompiler *compiler, QdAction action, QdCValue object)
{
	return (QdInstruction){.action = action,
						   .type = object.type->scalar,
						   .a = object.operand,
						   .b = object.index,
						   .extent = object.extent,
						   .stride = (int32_t) qd_c_constant_value(compiler, object.stride).integer,
						   .displacement = object.displacement,
						   .name = object.name};
}

/* A struct stays where it is, and a complex number is loaded. */
QdCValue
qd_c_rvalue(QdCCompiler *compiler, QdCValue value)
{
	if (value.type->kind == QD_TYPE_VOID)
		qd_c_invalid(compiler, value.token, "Use it as a statement of its own.",
					 "expression has no value");
	if (value.type->kind == QD_TYPE_ARRAY || value.type->kind == QD_TYPE_FUNCTION)
		return start_of(compiler, value, qd_c_decayed(value.type));
	if (value.type->is_complex && value.home == QD_C_IN_MEMORY)
	{
		QdCValue real = qd_c_rvalue(compiler, qd_c_complex_part(compiler, value, 0));

		return qd_c_make_complex(compiler, real, qd_c_complex_part(compiler, value, 1));
	}
	if (value.type->kind == QD_TYPE_STRUCT)
		return value;
	if (value.home == QD_C_IN_MEMORY)
		value =
			qd_c_emit_value(compiler, access(compiler, QD_DO_LOAD, value), value.type, value.token);
	value.home = QD_C_NOWHERE;
	value.address = QD_ZERO;
	value.is_truth |= value.type->scalar == QD_BOOL;
	return value;
}

void
qd_c_use_as_number(QdCCompiler *compiler, QdCValue value)
{
	if (qd_is_register(value.operand))
		qd_c_register(compiler, value.operand)->is_flag = false;
}

static void
copy_struct(QdCCompiler *compiler, QdCValue target, QdCValue value)
{
	QdOperand from = start_of(compiler, value, qd_c_any_pointer()).operand;
	QdOperand to = start_of(compiler, target, qd_c_any_pointer()).operand;

	qd_c_emit(compiler,
			  (QdInstruction){.action = QD_DO_COPY,
							  .a = to,
							  .b = from,
							  .c = qd_c_size_of(compiler, target.type, target.token)},
			  target.token);
}

QdCValue
qd_c_assign(QdCCompiler *compiler, QdCValue target, QdCValue value)
{
	if (target.home == QD_C_NOWHERE ||
		!(target.type->scalar != QD_UNTYPED || target.type->kind == QD_TYPE_STRUCT))
		qd_c_invalid(compiler, target.token,
					 "Assign to a variable or an element that is not const.",
					 "this cannot be assigned to");

	value = qd_c_convert(compiler, value, target.type);
	if (target.type->is_complex)
		for (int which = 0; which < 2; which++)
			qd_c_assign(compiler, qd_c_complex_part(compiler, target, which),
						qd_c_complex_part(compiler, value, which));
	else if (target.type->kind == QD_TYPE_STRUCT)
		copy_struct(compiler, target, value);
	else if (target.home == QD_C_IN_MEMORY)
	{
		QdInstruction store = access(compiler, QD_DO_STORE, target);

		store.c = value.operand;
		qd_c_emit(compiler, store, target.token);
	}
	else
	{
		qd_c_register(compiler, target.operand)->is_flag &=
			value.is_truth || value.truth_if_flag == target.operand;
		qd_c_move(compiler, target.operand, value);
		value.operand = target.operand;
	}
	return value;
}

QdCValue
qd_c_dereference(QdCCompiler *compiler, QdCValue pointer, const QdCToken *at)
{
	pointer = qd_c_rvalue(compiler, pointer);
	if (pointer.type->kind != QD_TYPE_POINTER || pointer.type->of->kind == QD_TYPE_VOID)
		qd_c_fail(compiler, at, QD_WRONG_TYPE, "Compare the use with the declaration.",
				  "%s is not an array or a pointer to elements",
				  pointer.name ? qd_format("\"%s\" here", pointer.name) : "this");
	return (QdCValue){.type = pointer.type->of,
					  .operand = pointer.operand,
					  .home = QD_C_IN_MEMORY,
					  .name = pointer.name,
					  .token = at};
}

QdCValue
qd_c_element(QdCCompiler *compiler, QdCValue base, QdCValue index, const QdCToken *at)
{
	QdOperand extent = base.type->kind == QD_TYPE_ARRAY ? base.type->extent : QD_ZERO;
	QdCValue element = qd_c_dereference(compiler, base, at);

	index = qd_c_rvalue(compiler, index);
	if (!qd_is_integer_type(index.type))
		qd_c_fail(compiler, index.token, QD_WRONG_TYPE, "Cast it to int.",
				  "index is not an integer");
	qd_c_use_as_number(compiler, index);
	element.index = index.operand;
	element.stride = qd_c_size_of(compiler, element.type, at);
	qd_c_note_array(element.type, base.type->kind == QD_TYPE_POINTER);
	element.extent = extent;
	return element;
}

QdCValue
qd_c_part(QdCCompiler *compiler, QdCValue whole, const QdType *type, int64_t offset)
{
	if (__builtin_add_overflow(whole.displacement, offset, &whole.displacement))
		qd_c_fail(compiler, whole.token, QD_LIMIT_EXCEEDED, "Use a smaller array.",
				  "only the first 2 GB of an object can be used");
	whole.type = type;
	return whole;
}

QdCValue
qd_c_member(QdCCompiler *compiler, QdCValue value, const QdCToken *name)
{
	int32_t offset = 0;

	if (value.type->kind != QD_TYPE_STRUCT || value.type->is_complex)
		qd_c_fail(compiler, name, QD_WRONG_TYPE, "Use \".\" on a struct, and \"->\" on a pointer.",
				  "what stands before \"%s\" is not a struct", qd_c_shown(name));
	qd_c_size_of(compiler, value.type, name);

	const QdMember *member = qd_find_member(value.type, name->text, &offset);

	if (!member)
		qd_c_invalid(compiler, name, "Compare it with the struct's definition.",
					 "struct has no member \"%s\"", qd_c_shown(name));
	if (member->is_bit_field)
		qd_c_refuse(compiler, name, "a bit-field", "Make it a member of its own, without a width.");
	return qd_c_part(compiler, value, member->type, offset);
}

QdCValue
qd_c_address(QdCCompiler *compiler, QdCValue value, const QdCToken *at)
{
	const QdType *type = qd_c_pointer_to(value.type);

	if (value.address != QD_ZERO)
		return (QdCValue){.type = type, .operand = value.address, .name = value.name, .token = at};
	if (value.home != QD_C_IN_MEMORY)
		qd_c_invalid(compiler, at, "Put & right before a variable or an element.",
					 "cannot take the address of this");

	/* The address just past the end is lawful. */
	value.extent = QD_ZERO;
	return start_of(compiler, value, type);
}
