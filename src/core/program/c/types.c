/* Making types, and their sizes. */
#include "core/program/c/compiler.h"

/* Far beyond what a run can use, and far from overflowing. */
#define MAX_SIZE ((int64_t) 1 << 46)

#define NUMBER(number, bytes)                                                                      \
	[number] = {.kind = QD_TYPE_NUMBER,                                                            \
				.scalar = (number),                                                                \
				.size = (bytes),                                                                   \
				.alignment = (bytes),                                                              \
				.granule = (bytes)}

#define POINTER(pointee, levels)                                                                   \
	{                                                                                              \
		.kind = QD_TYPE_POINTER, .scalar = QD_ADDRESS, .of = (pointee), .size = 8, .alignment = 8, \
		.granule = 8, .depth = (levels)                                                            \
	}

static const QdType scalar_types[] = {[QD_UNTYPED] = {.kind = QD_TYPE_VOID},
									  NUMBER(QD_BOOL, 1),
									  NUMBER(QD_INT8, 1),
									  NUMBER(QD_UINT8, 1),
									  NUMBER(QD_INT16, 2),
									  NUMBER(QD_UINT16, 2),
									  NUMBER(QD_INT32, 4),
									  NUMBER(QD_UINT32, 4),
									  NUMBER(QD_INT64, 8),
									  NUMBER(QD_UINT64, 8),
									  NUMBER(QD_FLOAT, 4),
									  NUMBER(QD_DOUBLE, 8),
									  [QD_ADDRESS] = POINTER(&scalar_types[QD_UNTYPED], 1)};

const QdType *
qd_c_scalar_type(QdScalar scalar)
{
	return &scalar_types[scalar];
}

const QdType *
qd_c_any_pointer(void)
{
	return &scalar_types[QD_ADDRESS];
}

/* A struct may point to itself, so its depth does not count here. */
const QdType *
qd_c_pointer_to(const QdType *type)
{
	QdType *pointer = QD_NEW(QdType, 1);

	*pointer = (QdType) POINTER(type, type->kind == QD_TYPE_STRUCT ? 1 : type->depth + 1);
	return pointer;
}

const QdType *
qd_c_decayed(const QdType *type)
{
	if (type->kind == QD_TYPE_FUNCTION)
		return qd_c_pointer_to(type);
	return type->kind == QD_TYPE_ARRAY ? qd_c_pointer_to(type->of) : type;
}

static bool
has_size(QdCCompiler *compiler, const QdType *type)
{
	if (type->kind == QD_TYPE_STRUCT)
		return qd_c_complete(compiler, type);
	return type->kind == QD_TYPE_ARRAY ? type->size_operand != QD_ZERO : type->size > 0;
}

QdOperand
qd_c_size_of(QdCCompiler *compiler, const QdType *type, const QdCToken *at)
{
	bool is_known = has_size(compiler, type);

	if (!is_known && type->kind == QD_TYPE_STRUCT)
		qd_c_fail(compiler, at, QD_UNSUPPORTED,
				  qd_c_unknown_name_hint(compiler, "Add its definition to the source."),
				  "this struct is not defined");
	if (!is_known)
		qd_c_invalid(compiler, at,
					 "Give the array its extents, or cast the pointer to its element type.",
					 "the size of this type is not known");
	if (type->kind == QD_TYPE_ARRAY)
		return type->size_operand;
	return qd_c_integer(compiler, type->size, QD_INT64, at).operand;
}

int64_t
qd_c_fixed_size(QdCCompiler *compiler, const QdType *type, const QdCToken *at)
{
	if (qd_is_register(qd_c_size_of(compiler, type, at)))
		qd_c_invalid(compiler, at, "Give it constant extents, or set its elements in a loop.",
					 "a variable-length array cannot be static, be a member or have an "
					 "initialiser");
	return type->size;
}

QdOperand
qd_c_lasting(QdCCompiler *compiler, QdCValue value)
{
	if (qd_c_is_constant(value))
		return value.operand;
	if (compiler->at_file_scope)
		qd_c_invalid(compiler, value.token, "Use a number, a macro or an enumerator.",
					 "extent at file scope is not constant");

	QdOperand reg = qd_c_variable_register(compiler, "the array's extent", value.type);

	qd_c_move(compiler, reg, value);
	return reg;
}

static int64_t
fixed_array_size(QdCCompiler *compiler, const QdType *element, QdOperand extent, const QdCToken *at)
{
	int64_t count = qd_c_constant_value(compiler, extent).integer;

	if (count < 0 || count > INT32_MAX || count > MAX_SIZE / QD_MAX(element->size, 1))
		qd_c_fail(compiler, at, QD_LIMIT_EXCEEDED,
				  "An array has at least 1 element, and fewer than 2^31.",
				  "array has %lld elements of %lld bytes", (long long) count,
				  (long long) element->size);
	return count * element->size;
}

QdType *
qd_c_array_of(QdCCompiler *compiler, const QdType *element, QdOperand extent, const QdCToken *at)
{
	QdType *type = QD_NEW(QdType, 1);
	QdCValue count = {.type = qd_c_scalar_type(QD_INT64), .operand = extent, .token = at};
	QdCValue size = count;

	if (!compiler->in_prototype)
		size.operand = qd_c_size_of(compiler, element, at);
	qd_c_note_array(element, false);
	*type = (QdType){.kind = QD_TYPE_ARRAY,
					 .of = element,
					 .alignment = element->alignment,
					 .granule = element->granule,
					 .depth = element->depth + 1,
					 .extent = extent};
	if (extent == QD_ZERO)
		return type;
	if (qd_c_is_constant(count) && qd_c_is_constant(size))
		type->size = fixed_array_size(compiler, element, extent, at);
	type->size_operand =
		qd_c_lasting(compiler, qd_c_operate(compiler, QD_MULTIPLY, count, size, at));
	return type;
}
