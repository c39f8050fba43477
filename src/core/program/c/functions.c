/* Function definitions. */
#include "core/program/c/compiler.h"

void
qd_c_declare_function(QdCCompiler *compiler, const QdCDeclaration *declaration, const QdType *type)
{
	QdCSignature *signature = (QdCSignature *) type;
	const QdCToken *name = declaration->name;
	const char *caveat = qd_c_library_caveat(name);

	if (type->kind != QD_TYPE_FUNCTION)
		qd_c_fail_expected(compiler, "a function's body");

	/* K&R has names in the brackets, and their declarations, if any, after them. */
	const QdCToken *first = signature->open + 1;

	if (qd_c_is_identifier(first) && qd_c_is_among(first + 1, " , ) ") &&
		!qd_c_is_typedef(compiler, first))
		signature->old_list = compiler->token;
	else if (compiler->token != declaration->body)
		qd_c_fail_expected(compiler, "a function's body");
	qd_c_signature(compiler, type);
	if (caveat && qd_c_file_of(compiler->unit, name) == QD_C_LIBRARY)
		qd_c_notice(compiler, name, "To have it otherwise, define the function in the source.",
					caveat);

	QdCFunction *function = QD_NEW(QdCFunction, 1);

	*function = (QdCFunction){.declaration = declaration, .signature = signature};
	qd_push(&compiler->functions, function);

	QdCValue value = qd_c_constant(
		compiler, qd_pointer_value(QD_FUNCTIONS, (int32_t) compiler->functions.count), type, name);

	value.home = QD_C_IN_MEMORY;
	qd_c_bind(compiler, name, QD_C_VALUE, value);
}

/* Whether this & has an operand before it. A closing bracket may end a cast instead. */
static bool
is_binary_and(const QdCToken *token, const QdCToken *cast_end)
{
	if (token[-1].kind != QD_C_SYMBOL)
		return !qd_c_is_keyword(token - 1);
	return qd_c_is(token - 1, "]") ||
		   (qd_c_is(token - 1, ")") && token != cast_end && !qd_c_is(token - 2, "*"));
}

/* The variable whose address this & takes, as in &x or &(x) but not &x[i] or &x->y; or NULL. */
static const QdCToken *
addressed_name(const QdCToken *token)
{
	const QdCToken *name = token + 1;

	while (qd_c_is(name, "("))
		name++;

	const QdCToken *after = name + (name->kind != QD_C_END);

	while (qd_c_is(after, ")") && after - name < name - token)
		after++;
	return name->kind == QD_C_NAME && !qd_c_is_among(after, " [ -> ") ? name : NULL;
}

static void
keep_in_memory(QdCCompiler *compiler, const QdCToken *name)
{
	qd_intern_key(&compiler->body.addressed, &name->id, sizeof(name->id));
}

/* Where a variable lives is decided at its declaration, so this looks ahead. */
static void
find_addressed_names(QdCCompiler *compiler, const QdCToken *open)
{
	const QdCToken *pragma_end = open;
	const QdCToken *cast_end = NULL;

	for (const QdCToken *token = open + 1; token < open + open->span; token++)
	{
		const QdCToken *name =
			qd_c_is(token, "&") && !is_binary_and(token, cast_end) ? addressed_name(token) : NULL;

		qd_tick((size_t) (token - open));
		if (qd_c_is(token, "(") && qd_c_is(qd_c_step_over(token), "&") &&
			qd_c_starts_type(compiler, token + 1))
			cast_end = qd_c_step_over(token);
		if (qd_c_is(token, QD_C_PRAGMA))
			pragma_end = qd_c_step_over(token + 1);
		if (name || token < pragma_end)
			keep_in_memory(compiler, name ? name : token);
	}
	for (size_t i = 0; i < compiler->marks.count; qd_tick(++i))
		if (compiler->marks.items[i].is_for_locals)
			keep_in_memory(compiler, compiler->marks.items[i].name);
}

static void
bind_parameter(QdCCompiler *compiler, QdCParameter parameter, void *context)
{
	const QdCToken *name = parameter.name;
	QdCValue value = {.type = qd_c_decayed(parameter.type),
					  .operand = (QdOperand) parameter.position + 1,
					  .home = QD_C_IN_REGISTER,
					  .token = name};

	(void) context;
	if (!name)
		return;
	if (value.type->kind == QD_TYPE_STRUCT)
		value.home = QD_C_IN_MEMORY;
	*qd_c_register(compiler, value.operand) = (QdRegister){
		.name = name->text, .type = value.home == QD_C_IN_MEMORY ? QD_ADDRESS : value.type->scalar};
	if (qd_c_needs_memory(compiler, value.type, name))
	{
		QdCValue copy = qd_c_local_object(compiler, value.type, name->text, false, name);

		qd_c_assign(compiler, copy, value);
		value = copy;
	}
	qd_c_bind(compiler, name, QD_C_VALUE, value)->is_entry_argument = qd_c_in_entry(compiler);
}

void
qd_c_begin_body(QdCCompiler *compiler, const char *name)
{
	qd_begin_function(compiler->program);
	qd_top(&compiler->program->functions)->name = name;
	qd_c_unbind(compiler, 0);
	compiler->body = (QdCBody){0};
	qd_c_target(compiler);
}

/* The registers that a call fills come first. */
static void
add_call_registers(QdCCompiler *compiler, const QdCSignature *signature)
{
	const QdType *type = signature->type.of;
	bool is_struct = type->kind == QD_TYPE_STRUCT;

	for (size_t i = 0; i < signature->parameters.count; qd_tick(++i))
		qd_new_register(compiler->program, "the argument");
	compiler->body.result = (QdCValue){
		.type = type,
		.operand = qd_c_variable_register(compiler, NULL, is_struct ? qd_c_any_pointer() : type),
		.home = is_struct ? QD_C_IN_MEMORY : QD_C_IN_REGISTER,
		.name = "the returned value"};
	qd_c_register(compiler, compiler->body.result.operand)->is_flag = qd_is_integer_type(type);
}

static void
compile_body(QdCCompiler *compiler, void *context)
{
	const QdCFunction *function = compiler->body.function;

	(void) context;
	find_addressed_names(compiler, function->declaration->body);
	qd_c_visit_parameters(compiler, function->signature, bind_parameter, NULL);
	compiler->token = function->declaration->body;
	qd_c_block(compiler);
	qd_c_unbind(compiler, 0);
}

void
qd_c_compile_function(QdCCompiler *compiler, const QdCFunction *function)
{
	const QdCSignature *signature = function->signature;
	const QdCToken *close = function->declaration->body + function->declaration->body->span;
	QdCBody *body = &compiler->body;

	qd_c_begin_body(compiler, function->declaration->name->text);
	qd_top(&compiler->program->functions)->signature = qd_c_signature_number(
		compiler, signature->type.of, signature->parameters.items, signature->parameters.count);
	body->function = function;
	body->on_return = qd_c_new_label(compiler);
	add_call_registers(compiler, signature);

	/* The run is sure to enter the entry, and may never call another function. */
	const QdFailure *failure = qd_c_try(compiler, compile_body, NULL, false);

	if (failure && qd_c_in_entry(compiler))
		qd_c_raise(compiler, failure);
	if (failure)
		qd_c_defer(compiler, failure);

	qd_c_place_label(compiler, body->on_return);
	for (size_t i = 0; i < body->all_objects.count; i++)
		qd_c_emit(compiler,
				  (QdInstruction){.action = QD_DO_RELEASE, .target = body->all_objects.items[i]},
				  close);
	qd_c_resolve_labels(compiler);
	qd_end_function(compiler->program,
					body->result.home == QD_C_IN_REGISTER ? body->result.operand : QD_ZERO,
					qd_c_place(compiler, close));
}
