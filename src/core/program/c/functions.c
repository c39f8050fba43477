/* Function definitions, and the start function, which gives the entry its arguments. */
#include "core/program/c/compiler.h"

typedef void (*ParameterVisitor)(QdCCompiler *compiler, const QdCType *type, const QdCToken *name,
								 void *context);

typedef QD_VECTOR(QdOperand) Operands;

/*
 * definition: specifiers declarator block. Reads up to the block, and returns the function's type.
 */
static const QdCType *
function_head(QdCCompiler *compiler, const QdCDeclaration *declaration)
{
	const QdCToken *name;

	compiler->token = declaration->start;

	const QdCType *type = qd_c_declarator(compiler, qd_c_specifiers(compiler).type, &name);

	if (compiler->token != declaration->body || type->kind != QD_C_FUNCTION ||
		name != declaration->name)
		qd_c_fail_expected(compiler, "a function's body");
	if (type->of->kind == QD_C_ARRAY)
		qd_c_invalid(compiler, name, "Return a pointer.", "a function cannot return an array");
	return type;
}

/* parameters: "(" [ "void" | specifiers declarator { "," specifiers declarator } ] ")" */
static void
visit_parameters(QdCCompiler *compiler, const QdCType *function, ParameterVisitor visit,
				 void *context)
{
	const QdCToken *open = function->parameters;

	compiler->token = open + 1;
	if (open->span == 1 || (open->span == 2 && qd_c_is(open + 1, "void")))
		return;
	do
	{
		const QdCToken *start = compiler->token;
		const QdCToken *name;
		const QdCType *type = qd_c_declarator(compiler, qd_c_specifiers(compiler).type, &name);

		if (type->kind == QD_C_FUNCTION)
			qd_c_refuse(compiler, start, "a function pointer", "Call the function by its name.");
		if (!name || type->kind == QD_C_VOID)
			qd_c_invalid(compiler, start, "Give it both.", "argument has no name or no type");
		visit(compiler, type, name, context);
	} while (qd_c_accept(compiler, ","));
	qd_c_expect(compiler, ")");
}

static void
note_parameter_type(QdCCompiler *compiler, const QdCType *type, const QdCToken *name, void *context)
{
	QdCFunction *function = context;

	(void) compiler, (void) name;
	qd_push(&function->parameters, qd_c_decayed(type));
}

void
qd_c_declare_function(QdCCompiler *compiler, const QdCDeclaration *declaration)
{
	QdCFunction *function = QD_ZEROED(QdCFunction, 1);
	const QdCType *type = function_head(compiler, declaration);

	compiler->in_prototype = true;
	visit_parameters(compiler, type, note_parameter_type, function);
	function->declaration = declaration;
	function->type = type;
	function->result = type->of;
	function->number = (uint32_t) compiler->functions.count + 1;
	qd_push(&compiler->functions, function);
	qd_c_bind(compiler, declaration->name, (QdCValue){.type = type})->function = function;
}

/*
 * A variable whose address is taken must live in memory, and that is decided where it is declared.
 */
static void
find_addressed_names(QdCBody *body, const QdCToken *open)
{
	for (const QdCToken *token = open + 1; token < open + open->span; token++)
	{
		qd_tick((size_t) (token - open));
		if (!qd_c_is(token, "&"))
			continue;

		const QdCToken *name = token + 1;
		bool is_binary =
			token[-1].kind == QD_C_SYMBOL
				? qd_c_is(token - 1, "]") || (qd_c_is(token - 1, ")") && !qd_c_is(token - 2, "*"))
				: !qd_c_is_keyword(token - 1);

		while (qd_c_is(name, "("))
			name++;

		const QdCToken *after = name + (name->kind != QD_C_END);

		while (qd_c_is(after, ")") && after - name < name - token)
			after++;
		if (!is_binary && name->kind == QD_C_NAME && !qd_c_is(after, "["))
			qd_intern_key(&body->addressed, &name->id, sizeof(name->id));
	}
}

static void
bind_parameter(QdCCompiler *compiler, const QdCType *type, const QdCToken *name, void *context)
{
	QdOperand *last_register = context;
	QdCValue value = {qd_c_decayed(type), ++*last_register, QD_C_IN_REGISTER, .token = name};

	if (qd_has_key(&compiler->body.addressed, &name->id, sizeof(name->id)))
	{
		QdCValue in_memory = qd_c_local_in_memory(compiler, value.type, name, false);

		qd_c_assign(compiler, in_memory, value);
		value = in_memory;
	}
	qd_c_bind(compiler, name, value);
}

/* Whether a function other than main calls it. */
static bool
is_called(const QdCUnit *unit, const QdCToken *name)
{
	for (size_t i = 0; i < unit->functions.count; i++)
	{
		const QdCToken *open = unit->functions.items[i]->body;

		for (const QdCToken *token = open; token < open + open->span; token++)
		{
			qd_tick((size_t) (token - open));
			if (token->id == name->id && !qd_c_is(unit->functions.items[i]->name, "main"))
				return true;
		}
	}
	return false;
}

static void
begin_body(QdCCompiler *compiler)
{
	qd_begin_function(compiler->program);
	qd_c_unbind(compiler, 0);
	compiler->body = (QdCBody){0};
	qd_c_label(compiler);
}

static void
compile_function(QdCCompiler *compiler, const QdCFunction *function)
{
	const QdCToken *open = function->declaration->body;
	QdProgram *program = compiler->program;
	QdCBody *body = &compiler->body;
	QdOperand last_register = 0;

	begin_body(compiler);
	for (size_t i = 0; i < function->parameters.count; i++)
		qd_new_register(program, "the argument");
	body->result = function->result;

	/* An integer that nothing reads must not keep two arms apart. */
	if (function == compiler->entry && !qd_is_floating(body->result->scalar) &&
		!is_called(compiler->unit, function->declaration->name))
		body->result = qd_c_scalar_type(QD_UNTYPED);
	body->result_register = qd_new_register(program, NULL);
	qd_top(&qd_top(&program->functions)->registers)->is_flag = qd_c_is_integer(function->result);
	find_addressed_names(body, open);
	visit_parameters(compiler, function->type, bind_parameter, &last_register);

	compiler->token = open;
	qd_c_statement(compiler);
	qd_c_land_all(compiler, &body->returns);
	for (size_t i = 0; i < body->all_arrays.count; i++)
		qd_c_emit(compiler, (QdInstruction){QD_DO_RELEASE, .target = body->all_arrays.items[i]},
				  open + open->span);
	qd_end_function(program, body->result_register,
					(QdPlace){compiler->text->source, open[open->span].at});
}

static uint32_t
add_parameter(QdCCompiler *compiler, const QdCToken *name, QdScalar type, bool is_array)
{
	if (compiler->local_symbols[name->id])
		qd_c_invalid(compiler, name, "Rename one of the two.", "argument \"%s\" is declared twice",
					 name->text);
	qd_push(&compiler->program->parameters, (QdParameter){name->text, type, is_array});
	return (uint32_t) compiler->program->parameters.count - 1;
}

/* Whether the body only ever has "*name =" and "name[...] =". */
static bool
is_only_written(const QdCToken *open, const QdCToken *name)
{
	for (const QdCToken *token = open + 1; token < open + open->span; token++)
	{
		const QdCToken *after = token + 1;

		qd_tick((size_t) (token - open));
		if (token->id != name->id)
			continue;
		while (qd_c_is(after, "["))
			after = qd_c_step_over(after);
		if (!qd_c_is(after, "=") || qd_c_is(token - 1, "*") != (after == token + 1))
			return false;
	}
	return true;
}

static QdOperand
entry_array(QdCCompiler *compiler, const QdCType *type, const QdCToken *name)
{
	int cell_type = qd_c_cell_type(type->of);
	int scalar = cell_type % QD_INDIRECTION;
	int levels = cell_type / QD_INDIRECTION;
	QdArrayInfo info = {name->text, .is_input = qd_is_floating(scalar)};

	if (scalar == QD_UNTYPED || (levels > 0 && !info.is_input))
		qd_c_refuse(
			compiler, name, qd_format("the type of argument \"%s\"", name->text),
			"Pass integers as one flat array, and data through pointers to double or float.");
	if (levels > 0 && (levels + 1 != type->depth || levels >= QD_MAX_RANK))
		qd_c_refuse(compiler, name, qd_format("the shape of argument \"%s\"", name->text),
					"Use up to 6 array dimensions, or up to 6 levels of pointers, but not both.");
	if (!info.is_input)
		info.parameter = add_parameter(compiler, name, scalar, true) + 1;
	qd_c_cells(compiler, type->of, name);
	if (type->kind == QD_C_POINTER)
		type = qd_c_array_of(compiler, type->of, QD_ZERO, name);
	QdOperand pointer = qd_c_declare_array(compiler, type, info, name);

	if (!info.is_input && is_only_written(compiler->entry->declaration->body, name))
		qd_top(&compiler->program->arrays)->is_read = false;
	return pointer;
}

/* Integers are parameters, and floating values are inputs. */
static void
make_entry_argument(QdCCompiler *compiler, const QdCType *type, const QdCToken *name, void *context)
{
	Operands *operands = context;
	QdOperand operand;

	if (type->kind != QD_C_SCALAR)
		operand = entry_array(compiler, type, name);
	else if (qd_c_is_integer(type))
	{
		operand = qd_new_register(compiler->program, name->text);
		qd_c_emit(compiler,
				  (QdInstruction){QD_DO_PARAMETER, .target = operand,
								  .number = add_parameter(compiler, name, type->scalar, false)},
				  name);
	}
	else
	{
		operand =
			qd_c_declare_array(compiler, type, (QdArrayInfo){name->text, .is_input = true}, name);
		qd_c_emit(compiler, (QdInstruction){QD_DO_LOAD, .target = operand, operand}, name);
	}
	qd_c_bind(compiler, name, (QdCValue){qd_c_decayed(type), operand, .token = name});
	qd_push(operands, operand);
}

static void
compile_start(QdCCompiler *compiler, const QdCToken *name)
{
	QdPlace place = {compiler->text->source, name->at};
	Operands operands = {0};

	begin_body(compiler);

	const QdCFunction *entry = compiler->entry = qd_c_find(compiler, name)->function;
	QdOperand result = qd_new_register(compiler->program, NULL);
	QdOperand output = QD_ZERO;

	visit_parameters(compiler, entry->type, make_entry_argument, &operands);

	/* Before the call, so that all its paths write the same output. */
	if (qd_is_floating(entry->result->scalar))
		output = qd_c_declare_array(compiler, entry->result,
									(QdArrayInfo){"result", .is_input = true}, name);
	qd_emit_listed(
		compiler->program,
		(QdInstruction){QD_DO_CALL, .target = result, .number = entry->number, .place = place},
		operands.items, operands.count);
	if (output != QD_ZERO)
		qd_c_emit(compiler, (QdInstruction){QD_DO_STORE, .a = output, .c = result}, name);
	qd_end_function(compiler->program, QD_ZERO, place);
}

static const QdCToken *
find_entry(const QdCUnit *unit, const char *entry)
{
	size_t count;
	const char **usual = qd_c_entries(unit, &count);
	QdBuffer names = {0};

	if (!entry && count == 0 && unit->stray_body)
		qd_c_fail_at(
			&unit->text, unit->stray_body, QD_UNSUPPORTED,
			"Put the arguments' types inside the brackets, and no semicolon before the body.",
			"a definition in the style of K&R is not supported");
	if (!entry && count == 0)
		qd_fail(QD_MALFORMED_TEXT, "program defines no function to analyse",
				.hint = "Give a C function other than main, with its body, or a flowchart as a "
						"JSON object.");
	entry = entry ? entry : usual[0];
	for (size_t i = 0; i < unit->functions.count; i++)
	{
		const QdCToken *name = unit->functions.items[i]->name;

		if (qd_c_is(name, entry))
			return name;
		if (names.count < 1000)
			qd_append_format(&names, "%s%s", i > 0 ? ", " : "",
							 qd_excerpt(name->text, strlen(name->text)));
	}
	qd_fail(QD_BAD_ARGUMENT,
			qd_format("program has no function \"%s\"", qd_excerpt(entry, strlen(entry))),
			.hint = qd_format("Its functions are: %s.", qd_string(&names)));
}

void
qd_c_compile(QdProgram *program, QdCUnit *unit, const char *entry)
{
	size_t name_count = unit->text.spellings.strings.count;
	QdCCompiler compiler = {&unit->text, unit, program,
							.file_symbols = QD_ZEROED(QdCSymbol *, name_count),
							.local_symbols = QD_ZEROED(QdCSymbol *, name_count)};

	program->language = QD_C;
	compile_start(&compiler, find_entry(unit, entry));
	for (size_t i = 0; i < compiler.functions.count; i++)
		compile_function(&compiler, compiler.functions.items[i]);
}
