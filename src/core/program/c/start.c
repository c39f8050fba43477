/* The start function, which gives the entry its arguments and takes its result; and all it leads
 * to. */
#include "core/program/c/compiler.h"

static const QdLanguageRules rules = {
	.merges_by_default = true,
	.has_integer_types = true,
	.decides_on_numbers = true,
	.notes_lost_outputs = true,
	.unset_hint =
		"Give it a first value. Both edges of each decision on data are followed, even one "
		"that no data can take.",
	.no_parameter = "The program takes no parameters: it has no integer arguments."};

static QdOperand
parameter_value(QdCCompiler *compiler, uint32_t parameter, QdOperand array, const QdCToken *name)
{
	QdOperand target = qd_new_register(compiler->program, name->text);

	qd_c_emit(compiler,
			  (QdInstruction){
				  .action = QD_DO_PARAMETER, .target = target, .a = array, .number = parameter},
			  name);
	return target;
}

/* The next place after this one where the entry has the same name, or NULL. */
static const QdCToken *
next_mention(const QdCCompiler *compiler, const QdCToken *name)
{
	const QdCToken *body = qd_c_entry(compiler)->declaration->body;

	for (const QdCToken *token = name + 1; token < body + body->span; token++)
	{
		qd_tick((size_t) (token - name));
		if (token->id == name->id)
			return token;
	}
	return NULL;
}

static bool
is_walked(const QdCCompiler *compiler, const QdCToken *name)
{
	for (const QdCToken *token = name; (token = next_mention(compiler, token)); qd_poll())
		if (qd_c_is_among(token + 1, " [ ++ -- ") ||
			(!qd_c_is(token - 1, "*") &&
			 (qd_c_is_among(token + 1, " + += ") || qd_c_is_among(token - 1, " ++ -- "))))
			return true;
	return false;
}

/*
 * An array is declared here, with the extents that other arguments give it. Any other argument is
 * read from an object of its own. For a pointer, the run then finds out what that points to.
 */
static QdCValue
argument_value(QdCCompiler *compiler, const QdType *type, const QdCToken *name, uint32_t parameter)
{
	QdObjectInfo info = {.name = name->text, .storage = QD_ARGUMENT, .parameter = parameter + 1};
	QdCValue value = {.type = qd_c_decayed(type), .name = name->text, .token = name};
	const QdType *pointee = value.type->of;
	bool is_data = qd_c_is_data_in_entry(compiler, name);

	if (qd_is_integer_type(type) && !is_data)
	{
		QdParameter *integer = &compiler->program->parameters.items[parameter];

		integer->is_required = next_mention(compiler, name) || qd_c_is(name, QD_ITERATIONS);
		integer->is_unused = !integer->is_required;
		if (integer->is_required)
			value.operand = parameter_value(compiler, parameter, QD_ZERO, name);
		return value;
	}
	if (type->kind == QD_TYPE_POINTER &&
		(pointee->scalar != QD_UNTYPED || pointee->kind == QD_TYPE_ARRAY || pointee->is_complex))
		type = qd_c_array_of(compiler, pointee, QD_ZERO, name);
	if (type->kind == QD_TYPE_ARRAY)
	{
		info.is_walked = qd_is_integer_type(pointee) && is_walked(compiler, name);
		value.operand = parameter_value(
			compiler, parameter, qd_c_declare_object(compiler, type, info, name).operand, name);
		return value;
	}

	QdCValue object = qd_c_declare_object(compiler, value.type, info, name);

	if (pointee && pointee->kind == QD_TYPE_STRUCT)
		qd_c_complete_if_possible(compiler, pointee);
	if (is_data && qd_is_integer_type(type))
		qd_c_mark_data(compiler, object, 0);
	return type->kind == QD_TYPE_STRUCT ? object : qd_c_rvalue(compiler, object);
}

static void
make_argument(QdCCompiler *compiler, QdCParameter parameter, void *context)
{
	QdOperand *operands = context;
	const QdCToken *name = parameter.name;

	if (!name)
		qd_c_invalid(compiler, parameter.start, "Give it one.", "argument has no name");
	if (qd_c_find_local(compiler, name))
		qd_c_invalid(compiler, name, "Rename one of the two.", "argument \"%s\" is declared twice",
					 qd_c_shown(name));

	QdCValue value =
		argument_value(compiler, parameter.type, name,
					   qd_c_parameter_named(compiler, name->text, qd_c_decayed(parameter.type)));

	qd_c_bind(compiler, name, QD_C_VALUE, value)->is_entry_argument = true;
	operands[parameter.position] = value.operand;
}

static void
claim_argument_name(QdCCompiler *compiler, QdCParameter parameter, void *context)
{
	const QdCToken **first = context;

	if (parameter.name)
		qd_c_claim_name(compiler, parameter.name->text, "argument_");
	if (parameter.position == 0)
		*first = parameter.name;
}

/* Unless params give argc and argv, main is run as if by its name alone. */
static void
make_command_line(QdCCompiler *compiler, QdOperand *operands, const QdCToken *argc)
{
	QdCToken argv = qd_c_make_token(&compiler->unit->text, QD_C_NAME, "__qdet_argv", argc->at);

	operands[0] = qd_c_integer(compiler, 1, QD_INT32, argc).operand;
	operands[1] = qd_c_find_at_file_scope(compiler, &argv)->value.operand;
	qd_c_notice(
		compiler, argc,
		qd_format("To give it some, put {\"%s\": 2, \"argv\": [\"name\", \"8\"]} in params.",
				  argc->text),
		"main is run without arguments");
}

/* Fills in the operands for the call. */
static void
make_arguments(QdCCompiler *compiler, QdCSignature *signature, const QdParam *params,
			   QdOperand *operands)
{
	const QdType *const *types = signature->parameters.items;
	const QdCToken *first = NULL;

	/* Before an extent can bring in a global of the same name. */
	compiler->in_prototype = true;
	qd_c_visit_parameters(compiler, signature, claim_argument_name, &first);
	compiler->in_prototype = false;

	if (compiler->program->starts_at_main && signature->parameters.count == 2 && first &&
		qd_is_integer_type(types[0]) && types[1]->kind == QD_TYPE_POINTER &&
		!qd_param_member(params, first->text))
		make_command_line(compiler, operands, first);
	else
		qd_c_visit_parameters(compiler, signature, make_argument, operands);
}

static void
compile_start(QdCCompiler *compiler, const QdCDeclaration *entry, const QdParam *params)
{
	QdProgram *program = compiler->program;
	const QdCToken *name = entry->name;

	qd_c_begin_body(compiler, "");

	const QdCSymbol *symbol = qd_c_find_at_file_scope(compiler, name);

	if (!symbol || compiler->functions.count != 1 || qd_c_entry(compiler)->declaration != entry)
		qd_c_invalid(compiler, name, "Give the function a name and a type of its own.",
					 "\"%s\" cannot be told from another declaration", qd_c_shown(name));

	QdCSignature *signature = qd_c_entry(compiler)->signature;
	const QdType *type = signature->type.of;
	size_t count = signature->parameters.count;
	QdOperand *operands = QD_NEW(QdOperand, count + 1);
	QdInstruction call = {.action = QD_DO_CALL,
						  .target = qd_c_variable_register(compiler, NULL, type),
						  .number = 1,
						  .place = qd_c_place(compiler, name)};
	QdCValue result = {0};

	make_arguments(compiler, signature, params, operands);
	program->returns_truth = type->scalar == QD_BOOL;

	/* Before the call, so that all its paths write one output. What main returns is a status. */
	if (type->kind != QD_TYPE_VOID && !(program->starts_at_main && qd_is_integer_type(type)))
	{
		program->result_name = qd_c_claim_name(compiler, QD_RESULT_NAME, "returned_");
		result = qd_c_declare_object(
			compiler, type, (QdObjectInfo){.name = program->result_name, .storage = QD_RETURNED},
			name);
	}
	if (type->kind == QD_TYPE_STRUCT)
		operands[count++] = result.operand;
	qd_c_mark_at_start(compiler);
	qd_emit_listed(program, call, operands, count);
	if (result.type && type->kind != QD_TYPE_STRUCT)
		qd_c_emit(
			compiler,
			(QdInstruction){.action = qd_is_floating(type->scalar) ? QD_DO_STORE : QD_DO_REPORT,
							.type = type->scalar,
							.a = result.operand,
							.c = call.target},
			name);
	qd_end_function(program, QD_ZERO, call.place);
}

static void
declare_named_function(QdCCompiler *compiler, const char *text)
{
	const QdCUnit *unit = compiler->unit;
	const QdCToken *at = qd_c_entry(compiler)->declaration->name;
	QdCToken *standard = QD_NEW(QdCToken, 1);

	for (size_t i = 0; i < unit->functions.count; qd_tick(++i))
		if (qd_c_is(unit->functions.items[i]->name, text))
		{
			qd_c_find_at_file_scope(compiler, unit->functions.items[i]->name);
			return;
		}
	*standard = qd_c_make_token(&compiler->unit->text, QD_C_NAME, text, at->at);
	qd_c_find_at_file_scope(compiler, standard);
}

/* Any string in params may name a function for a pointer, and only the run can tell. */
static void
declare_named_functions(QdCCompiler *compiler, const QdParam *param)
{
	const char *text = param->text;

	qd_poll();
	if (param->kind == QD_PARAM_STRING && qd_is_valid_base(text, strlen(text)))
		declare_named_function(compiler, text);
	if (param->kind == QD_PARAM_OBJECT || param->kind == QD_PARAM_ARRAY)
		for (uint32_t i = 0; i < param->count; i++)
			declare_named_functions(compiler, &param->items[i]);
}

void
qd_c_compile(QdProgram *program, QdCUnit *unit, const char *entry, const QdParam *params)
{
	const QdCDeclaration *function = qd_c_find_entry(unit, entry);
	QdCCompiler compiler = {.unit = unit, .program = program};
	const QdParam *unread = params;

	program->language = QD_C;
	program->rules = &rules;
	program->unit = unit;
	program->starts_at_main = qd_c_is(function->name, "main");
	for (size_t i = 0; i < unit->text.notices.count; i++)
		qd_push(&program->notices, unit->text.notices.items[i]);

	qd_c_read_pragmas(&compiler, function);
	compile_start(&compiler, function, params);
	for (size_t i = 0; i < compiler.functions.count; i++)
	{
		qd_c_compile_function(&compiler, compiler.functions.items[i]);
		if (unread && compiler.has_function_pointers)
		{
			declare_named_functions(&compiler, unread);
			unread = NULL;
		}
	}
	qd_c_report_unused_marks(&compiler);
	qd_c_find_global_uses(&compiler);
}
