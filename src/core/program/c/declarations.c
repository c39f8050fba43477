/* Variables, where they live, and their initialisers. */
#include "core/program/c/compiler.h"

/* An object that is being initialised, seen as a row of cells. */
typedef struct Initialisation
{
	QdCValue object;
	const QdCType *cell_type;
	bool is_static;
	int64_t cells_used;
} Initialisation;

uint32_t
qd_c_array_info(QdCCompiler *compiler, QdArrayInfo info)
{
	info.is_read = true;
	qd_push(&compiler->program->arrays, info);
	return (uint32_t) compiler->program->arrays.count - 1;
}

QdOperand
qd_c_declare_array(QdCCompiler *compiler, const QdCType *type, QdArrayInfo info,
				   const QdCToken *name)
{
	QdOperand pointer = qd_new_register(compiler->program, name->text);
	QdOperand extents[QD_MAX_RANK];
	size_t rank = 0;

	info.type = qd_c_cell_type(type);
	info.is_open = type->kind == QD_C_ARRAY && type->extent == QD_ZERO;
	for (; type->kind == QD_C_ARRAY; type = type->of)
	{
		if (rank == QD_MAX_RANK)
			qd_c_fail(compiler, name, QD_LIMIT_EXCEEDED, "Fold some indices into one.",
					  "\"%s\" has more than %d indices", name->text, QD_MAX_RANK);
		extents[rank] = rank == 0 && info.is_open
							? qd_c_integer(compiler, 1, QD_INT32, name).operand
							: type->extent;
		rank++;
	}

	/* A loop may have been left, and entered again, without passing the end of the block. */
	qd_c_emit(compiler, (QdInstruction){QD_DO_RELEASE, .target = pointer}, name);
	qd_emit_listed(compiler->program,
				   (QdInstruction){QD_DO_DECLARE, .target = pointer,
								   .number = qd_c_array_info(compiler, info),
								   .place = {compiler->text->source, name->at}},
				   extents, rank);
	return pointer;
}

QdCValue
qd_c_local_in_memory(QdCCompiler *compiler, const QdCType *type, const QdCToken *name,
					 bool starts_zero)
{
	QdOperand pointer = qd_c_declare_array(
		compiler, type, (QdArrayInfo){name->text, .starts_zero = starts_zero}, name);

	qd_push(&compiler->body.open_arrays, pointer);
	qd_push(&compiler->body.all_arrays, pointer);
	return (QdCValue){type, pointer, QD_C_IN_MEMORY, .name = name->text, .token = name};
}

static int64_t
constant_cells(QdCCompiler *compiler, const QdCType *type, const QdCToken *at)
{
	QdOperand cells = qd_c_cells(compiler, type, at);

	if (cells > 0)
		qd_c_invalid(compiler, at, "Give it constant extents, or set its elements in a loop.",
					 "a variable-length array cannot be static or have an initialiser");

	int64_t count = qd_c_constant_value(compiler, cells).integer;

	if (count < 1 || count > INT32_MAX)
		qd_c_fail(compiler, at, QD_LIMIT_EXCEEDED,
				  "An array has at least 1 element, and fewer than 2^31.",
				  "array has %lld elements", (long long) count);
	return count;
}

static void
initialise_cell(QdCCompiler *compiler, Initialisation *work, int64_t offset)
{
	const QdCToken *start = compiler->token;
	uint32_t position = qd_next_position(compiler->program);
	size_t temporaries = compiler->body.temporaries_in_use;
	QdCValue value = qd_c_convert(compiler, qd_c_assignment(compiler), work->cell_type);
	QdCValue cell = work->object;

	work->cells_used = QD_MAX(work->cells_used, offset + 1);
	if (work->is_static)
	{
		QdAddress address = {qd_c_constant_value(compiler, cell.operand).address.array,
							 (int32_t) offset};

		if (!qd_c_is_constant(value) || position != qd_next_position(compiler->program))
			qd_c_invalid(compiler, start, "Assign it in a function.",
						 "static initialiser is not constant");
		qd_push(&compiler->program->static_values,
				(QdChange){address, qd_c_constant_value(compiler, value.operand)});
		return;
	}
	cell.type = work->cell_type;
	cell.index = qd_c_integer(compiler, offset, QD_INT64, start).operand;
	qd_c_assign(compiler, cell, value);
	compiler->body.temporaries_in_use = temporaries;
}

/* designators: { "[" constant "]" } "=". Returns the type that they reach. */
static const QdCType *
designators(QdCCompiler *compiler, const QdCType *type, int64_t *position)
{
	*position = 0;
	for (; type->kind == QD_C_ARRAY && qd_c_accept(compiler, "["); type = type->of)
	{
		const QdCToken *start = compiler->token;
		int64_t index = qd_c_integer_constant(compiler);
		int64_t extent = type->extent == QD_ZERO
							 ? INT32_MAX
							 : qd_c_constant_value(compiler, type->extent).integer;

		if (index < 0 || index >= extent)
			qd_c_fail(compiler, start, QD_BAD_INDEX, "Compare it with the array's extent.",
					  "designator is out of range");
		*position += index * constant_cells(compiler, type->of, start);
		qd_c_expect(compiler, "]");
	}
	qd_c_expect(compiler, "=");
	return type;
}

/* The largest part of an array that starts at this cell. Braces there stand for that part. */
static const QdCType *
part_starting_at(QdCCompiler *compiler, const QdCType *type, int64_t position)
{
	if (type->kind != QD_C_ARRAY)
		return type;
	do
		type = type->of;
	while (position % constant_cells(compiler, type, compiler->token) != 0);
	return type;
}

/*
 * initialiser: assignment | "{" item { "," item } [ "," ] "}"
 * item: [ designators ] initialiser
 */
static void
initialiser(QdCCompiler *compiler, Initialisation *work, const QdCType *type, int64_t offset)
{
	const QdCToken *open = compiler->token;

	if (!qd_c_accept(compiler, "{"))
	{
		initialise_cell(compiler, work, offset);
		return;
	}

	bool is_open = type->kind == QD_C_ARRAY && type->extent == QD_ZERO;
	int64_t size = is_open ? INT32_MAX : constant_cells(compiler, type, open);

	qd_c_descend(compiler);
	for (int64_t position = 0; !qd_c_accept(compiler, "}");)
	{
		const QdCType *part = qd_c_is(compiler->token, "[")
								  ? designators(compiler, type, &position)
								  : part_starting_at(compiler, type, position);
		int64_t length = qd_c_is(compiler->token, "{") ? constant_cells(compiler, part, open) : 1;

		if (position + length > size)
			qd_c_invalid(compiler, compiler->token, "Compare it with the array's extent.",
						 "initialiser has too many elements");
		initialiser(compiler, work, part, offset + position);
		position += length;
		work->cells_used = QD_MAX(work->cells_used, offset + position);
		if (!qd_c_is(compiler->token, "}"))
			qd_c_expect(compiler, ",");
	}
	qd_c_ascend(compiler);
}

/* Returns the number of cells up to the last that was given. */
static int64_t
initialise(QdCCompiler *compiler, QdCValue object, bool is_static)
{
	Initialisation work = {object, object.type, .is_static = is_static};

	while (work.cell_type->kind == QD_C_ARRAY)
		work.cell_type = work.cell_type->of;
	if (object.type->kind == QD_C_ARRAY && compiler->token->kind == QD_C_STRING)
		qd_c_refuse(compiler, compiler->token, "an array of text", "Declare it as const char *.");
	if (object.type->kind == QD_C_ARRAY && !qd_c_is(compiler->token, "{"))
		qd_c_fail_expected(compiler, "\"{\"");
	initialiser(compiler, &work, object.type, 0);
	return work.cells_used;
}

/* An array declared with [] takes its extent from a trial run of its initialiser. */
static const QdCType *
completed(QdCCompiler *compiler, const QdCType *type)
{
	const QdCToken *start = compiler->token;
	uint32_t position = qd_next_position(compiler->program);
	int64_t row = constant_cells(compiler, type->of, start);
	int64_t cells =
		initialise(compiler, (QdCValue){type, .home = QD_C_IN_MEMORY, .token = start}, false);

	qd_c_drop_code(compiler, position);
	compiler->token = start;
	return qd_c_array_of(compiler, type->of,
						 qd_c_integer(compiler, (cells + row - 1) / row, QD_INT64, start).operand,
						 start);
}

static QdCValue
static_object(QdCCompiler *compiler, const QdCType *type, const QdCToken *name)
{
	QdProgram *program = compiler->program;
	uint32_t info = qd_c_array_info(
		compiler, (QdArrayInfo){name->text, qd_c_cell_type(type), .starts_zero = true});
	QdValue pointer =
		qd_pointer_value(QD_FIRST_STATIC_ARRAY + (uint32_t) program->statics.count, 0);
	QdStaticArray array = {info, (int32_t) constant_cells(compiler, type, name)};

	qd_push(&program->statics, array);
	return (QdCValue){type, qd_constant(program, pointer), QD_C_IN_MEMORY, .name = name->text,
					  .token = name};
}

static void
declare_in_register(QdCCompiler *compiler, const QdCType *type, const QdCToken *name, bool is_const,
					bool is_initialised)
{
	QdCValue variable = {type, qd_new_register(compiler->program, name->text), QD_C_IN_REGISTER,
						 .token = name};
	QdCSymbol *symbol = qd_c_bind(compiler, name, variable);

	qd_top(&qd_top(&compiler->program->functions)->registers)->is_flag = qd_c_is_integer(type);
	if (!is_initialised)
	{
		qd_c_emit(compiler, (QdInstruction){QD_DO_FORGET, .target = variable.operand}, name);
		return;
	}

	bool has_braces = qd_c_accept(compiler, "{");
	QdCValue value = qd_c_convert(compiler, qd_c_assignment(compiler), type);

	if (has_braces)
		qd_c_expect(compiler, "}");
	if (is_const && qd_c_is_constant(value))
		symbol->value = value;
	else
		qd_c_assign(compiler, variable, value);
}

static void
declare_object(QdCCompiler *compiler, QdCSpecifiers specifiers, const QdCType *type,
			   const QdCToken *name)
{
	bool is_static = specifiers.is_static || compiler->at_file_scope;
	bool is_const = specifiers.is_const && type->kind == QD_C_SCALAR;
	bool is_initialised = qd_c_accept(compiler, "=");

	if (type->kind == QD_C_VOID)
		qd_c_invalid(compiler, name, "Give it another type.", "variable \"%s\" is void",
					 name->text);
	if (!is_static && type->kind != QD_C_ARRAY &&
		!qd_has_key(&compiler->body.addressed, &name->id, sizeof(name->id)))
	{
		declare_in_register(compiler, type, name, is_const, is_initialised);
		return;
	}
	if (is_initialised && type->kind == QD_C_ARRAY && type->extent == QD_ZERO)
		type = completed(compiler, type);
	qd_c_cells(compiler, type, name);

	QdCValue object = is_static ? static_object(compiler, type, name)
								: qd_c_local_in_memory(compiler, type, name, is_initialised);
	QdCSymbol *symbol = qd_c_bind(compiler, name, object);

	if (is_initialised && initialise(compiler, object, is_static) > 0 && is_static && is_const)
	{
		symbol->value =
			qd_c_constant(compiler, qd_top(&compiler->program->static_values)->value, type, name);
		symbol->value.address = object.operand;
	}
}

/*
 * declaration: specifiers [ variable { "," variable } ] ";"
 * variable: declarator [ "=" initialiser ]
 */
void
qd_c_declaration(QdCCompiler *compiler)
{
	QdCSpecifiers specifiers = qd_c_specifiers(compiler);

	while (!qd_c_accept(compiler, ";"))
	{
		const QdCToken *name;
		const QdCType *type = qd_c_declarator(compiler, specifiers.type, &name);

		if (!name)
			qd_c_fail_expected(compiler, "a name");
		if (specifiers.is_typedef)
			qd_c_bind(compiler, name, (QdCValue){.type = type})->is_type = true;
		else if (specifiers.is_extern && compiler->at_file_scope && type->kind != QD_C_FUNCTION &&
				 !qd_c_is(compiler->token, "="))
			qd_c_refuse(compiler, name, qd_format("extern variable \"%s\"", name->text),
						"Pass it as an argument.");
		else if (type->kind != QD_C_FUNCTION && (compiler->at_file_scope || !specifiers.is_extern))
			declare_object(compiler, specifiers, type, name);
		if (!qd_c_is(compiler->token, ";") && !qd_c_accept(compiler, ","))
			qd_c_fail_expected(compiler, "\";\"");
	}
}
