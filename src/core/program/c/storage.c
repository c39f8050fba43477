/* Objects in memory: local ones, which an instruction declares, and static ones. */
#include "core/program/c/compiler.h"

uint32_t
qd_c_object_info(QdCCompiler *compiler, QdObjectInfo info)
{
	qd_push(&compiler->program->objects, info);
	return (uint32_t) compiler->program->objects.count - 1;
}

/* Completes the info from the type, and lists its extents. An open first one is listed as 1. */
static int
describe(QdCCompiler *compiler, const QdType *type, QdObjectInfo *info, QdOperand *extents,
		 const QdCToken *at)
{
	int rank = 0;

	info->type = qd_element_type(type);
	info->is_open = qd_c_is_open_array(type);
	qd_c_size_of(compiler, info->is_open ? type->of : type, at);
	for (; type->kind == QD_TYPE_ARRAY; type = type->of)
	{
		if (rank == QD_MAX_RANK)
			qd_c_fail(compiler, at, QD_LIMIT_EXCEEDED, "Fold some indices into one.",
					  "\"%s\" has more than %d indices", info->name, QD_MAX_RANK);
		extents[rank++] = type->extent == QD_ZERO ? qd_c_integer(compiler, 1, QD_INT32, at).operand
												  : type->extent;
	}
	return rank;
}

static QdCValue
object_at(QdOperand pointer, const QdType *type, const char *name, const QdCToken *at)
{
	return (QdCValue){
		.type = type, .operand = pointer, .home = QD_C_IN_MEMORY, .name = name, .token = at};
}

QdCValue
qd_c_declare_object(QdCCompiler *compiler, const QdType *type, QdObjectInfo info,
					const QdCToken *at)
{
	QdOperand pointer = qd_c_variable_register(compiler, info.name, qd_c_any_pointer());
	QdOperand extents[QD_MAX_RANK];
	int rank = describe(compiler, type, &info, extents, at);

	/* A loop may have been left, and entered again, without passing the end of the block. */
	qd_c_emit(compiler, (QdInstruction){.action = QD_DO_RELEASE, .target = pointer}, at);
	qd_emit_listed(compiler->program,
				   (QdInstruction){.action = QD_DO_DECLARE,
								   .target = pointer,
								   .number = qd_c_object_info(compiler, info),
								   .place = qd_c_place(compiler, at)},
				   extents, rank);
	return object_at(pointer, type, info.name, at);
}

QdCValue
qd_c_local_object(QdCCompiler *compiler, const QdType *type, const char *name, bool starts_zero,
				  const QdCToken *at)
{
	QdCValue object = qd_c_declare_object(
		compiler, type, (QdObjectInfo){.name = name, .starts_zero = starts_zero}, at);

	qd_push(&compiler->body.open_objects, object.operand);
	qd_push(&compiler->body.all_objects, object.operand);
	return object;
}

QdCValue
qd_c_static_object(QdCCompiler *compiler, const QdType *type, QdObjectInfo info, const QdCToken *at)
{
	QdProgram *program = compiler->program;
	QdOperand extents[QD_MAX_RANK];
	QdStaticObject object = {.rank = describe(compiler, type, &info, extents, at)};

	if (qd_c_fixed_size(compiler, info.is_open ? type->of : type, at) == 0)
		qd_c_fail(compiler, at, QD_LIMIT_EXCEEDED,
				  "An array has at least 1 element, and fewer than 2^31.", "array has 0 elements");
	for (int i = 0; i < object.rank; i++)
		object.extents[i] = (int32_t) qd_c_constant_value(compiler, extents[i]).integer;
	info.starts_zero = info.storage != QD_RETURNED;
	object.info = qd_c_object_info(compiler, info);

	QdValue pointer =
		qd_pointer_value(QD_FIRST_STATIC_OBJECT + (uint32_t) program->statics.count, 0);

	qd_push(&program->statics, object);
	return object_at(qd_constant(program, pointer), type, info.name, at);
}

/* The object was made with an open extent, which its initialiser has now decided. */
static const QdType *
close_extent(QdCCompiler *compiler, QdCDefinition definition, size_t made, int64_t count)
{
	QdProgram *program = compiler->program;
	QdOperand extent = qd_c_integer(compiler, count, QD_INT64, definition.at).operand;

	if (count == 0)
		qd_c_invalid(compiler, definition.at, "Give it an element.", "array is empty");
	if (definition.is_static)
	{
		program->statics.items[made].extents[0] = (int32_t) count;
		program->objects.items[program->statics.items[made].info].is_open = false;
	}
	else
	{
		program->lists.items[program->code.items[made].list] = extent;
		program->objects.items[program->code.items[made].number].is_open = false;
	}
	return qd_c_array_of(compiler, definition.type->of, extent, definition.at);
}

QdCValue
qd_c_define_object(QdCCompiler *compiler, QdCDefinition definition)
{
	const QdProgram *program = compiler->program;
	const QdType *type = definition.type;
	bool is_copy = type->kind != QD_TYPE_ARRAY && !qd_c_is(compiler->token, "{");
	QdCValue object =
		definition.is_static
			? qd_c_static_object(compiler, type, definition.info, definition.at)
			: qd_c_local_object(compiler, type, definition.info.name, !is_copy, definition.at);
	size_t made = (definition.is_static ? program->statics.count : program->code.count) - 1;

	qd_c_fixed_size(compiler, qd_c_is_open_array(type) ? type->of : type, definition.at);
	if (definition.symbol)
		definition.symbol->value = object;

	int64_t count = qd_c_initialise(compiler, object, definition.is_static);

	if (qd_c_is_open_array(type))
		object.type = close_extent(compiler, definition, made, count);
	if (definition.symbol)
		definition.symbol->value = object;
	return object;
}
