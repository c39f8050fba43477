/* Variables, and where they live. */
#include "core/program/c/compiler.h"

/* What one declarator declares. */
typedef struct Variable
{
	QdCSpecifiers specifiers;
	const QdType *type;
	const QdCToken *name;
	bool is_initialised;
	bool is_fixed; /* const, and no pragma makes it data */
} Variable;

bool
qd_c_needs_memory(QdCCompiler *compiler, const QdType *type, const QdCToken *name)
{
	return type->scalar == QD_UNTYPED ||
		   qd_has_key(&compiler->body.addressed, &name->id, sizeof(name->id));
}

static void
declare_in_register(QdCCompiler *compiler, Variable variable)
{
	QdCValue home = {.type = variable.type,
					 .operand =
						 qd_c_variable_register(compiler, variable.name->text, variable.type),
					 .home = QD_C_IN_REGISTER,
					 .token = variable.name};
	QdCSymbol *symbol = qd_c_bind(compiler, variable.name, QD_C_VALUE, home);

	qd_c_register(compiler, home.operand)->is_flag = qd_is_integer_type(variable.type);
	if (!variable.is_initialised)
	{
		qd_c_emit(compiler, (QdInstruction){.action = QD_DO_FORGET, .target = home.operand},
				  variable.name);
		return;
	}

	bool has_braces = qd_c_accept(compiler, "{");
	QdCValue value = qd_c_convert(compiler, qd_c_assignment(compiler), variable.type);

	if (has_braces)
	{
		qd_c_accept(compiler, ",");
		qd_c_expect(compiler, "}");
	}
	if (variable.is_fixed && qd_c_is_constant(value))
		symbol->value = value;
	else
		qd_c_assign(compiler, home, value);
}

/* A static const number is a constant, which still has an address. */
static void
fold_constant(QdCCompiler *compiler, QdCSymbol *symbol)
{
	const QdChanges *values = &compiler->program->static_values;
	QdCValue object = symbol->value;

	if (object.type->kind != QD_TYPE_NUMBER || values->count == 0 ||
		qd_top(values)->address.object !=
			qd_c_constant_value(compiler, object.operand).address.object)
		return;
	symbol->value = qd_c_constant(compiler, qd_top(values)->value, object.type, object.token);
	symbol->value.address = object.operand;
}

static QdCSymbol *
declare_in_memory(QdCCompiler *compiler, Variable variable, QdObjectInfo info, bool is_static)
{
	QdCSymbol *symbol =
		qd_c_bind(compiler, variable.name, QD_C_VALUE, qd_c_no_value(variable.name));

	info.is_variable = !variable.specifiers.is_const;
	info.is_thread_local = variable.specifiers.is_thread_local;
	if (variable.is_initialised)
		qd_c_define_object(compiler, (QdCDefinition){.type = variable.type,
													 .info = info,
													 .is_static = is_static,
													 .at = variable.name,
													 .symbol = symbol});
	else
	{
		if (!variable.specifiers.is_extern)
			qd_c_size_of(compiler, variable.type, variable.name);
		symbol->value =
			is_static ? qd_c_static_object(compiler, variable.type, info, variable.name)
					  : qd_c_local_object(compiler, variable.type, info.name, false, variable.name);
	}
	if (is_static && variable.is_fixed && variable.is_initialised)
		fold_constant(compiler, symbol);
	return symbol;
}

/* Unless it is const, the caller may have set it; global_uses.c looks for signs of that. */
static QdCSymbol *
declare_global(QdCCompiler *compiler, Variable variable, const QdCName *indexed)
{
	QdProgram *program = compiler->program;
	QdObjectInfo info = {.name = variable.name->text};

	if ((variable.is_fixed && variable.is_initialised) ||
		(indexed && indexed->file == QD_C_LIBRARY))
		return declare_in_memory(compiler, variable, info, true);

	info.name = qd_c_claim_name(compiler, info.name, "global_");
	info.storage = QD_GLOBAL;
	info.use.has_initialiser = variable.is_initialised;
	info.use.is_set_elsewhere = variable.specifiers.is_extern && !variable.is_initialised;
	info.parameter = qd_c_parameter_named(compiler, info.name, variable.type) + 1;

	QdCSymbol *symbol = declare_in_memory(compiler, variable, info, true);
	QdAddress address = qd_c_constant_value(compiler, symbol->value.operand).address;
	uint32_t object = program->statics.items[address.object - QD_FIRST_STATIC_OBJECT].info;

	symbol->global = object + 1;
	qd_c_list_variable(compiler, symbol, NULL);
	qd_push(&compiler->globals,
			(QdCGlobal){.name = indexed, .type = symbol->value.type, .object = object});
	return symbol;
}

/* "extern int n;" in a block. It may be the only declaration that there is. */
static void
declare_local_extern(QdCCompiler *compiler, Variable variable)
{
	const QdCSymbol *global = qd_c_find_at_file_scope(compiler, variable.name);

	if (!global)
	{
		compiler->at_file_scope = true;
		global = declare_global(compiler, variable, NULL);
		compiler->at_file_scope = false;
	}
	qd_c_bind(compiler, variable.name, QD_C_VALUE, global->value)->global = global->global;
}

/* variable: declarator [ "=" ]. Binds it if it is a typedef. */
static Variable
read_variable(QdCCompiler *compiler, QdCSpecifiers specifiers)
{
	Variable variable = {.specifiers = specifiers};

	variable.type = qd_c_declarator(compiler, specifiers.type, &variable.name);
	if (!variable.name)
		qd_c_fail_expected(compiler, "a name");
	if (specifiers.is_typedef)
		qd_c_bind(compiler, variable.name, QD_C_TYPE, (QdCValue){.type = variable.type});
	else if (variable.type->kind == QD_TYPE_VOID)
		qd_c_invalid(compiler, variable.name, "Give it another type.", "variable \"%s\" is void",
					 qd_c_shown(variable.name));
	variable.is_initialised = !specifiers.is_typedef && variable.type->kind != QD_TYPE_FUNCTION &&
							  qd_c_accept(compiler, "=");
	variable.is_fixed = specifiers.is_const &&
						qd_element_type(variable.type)->kind != QD_TYPE_POINTER &&
						!qd_c_may_be_data(compiler, variable.name);
	return variable;
}

static void
expect_end_of_variable(QdCCompiler *compiler)
{
	if (!qd_c_is_among(compiler->token, " , ; "))
		qd_c_fail_expected(compiler, "\";\"");
}

void
qd_c_file_declarator(QdCCompiler *compiler, QdCSpecifiers specifiers, const QdCName *name)
{
	Variable variable = read_variable(compiler, specifiers);

	if (variable.name != name->token && qd_c_is(variable.name, "complex"))
		qd_c_invalid(compiler, variable.name, "Add #include <complex.h>.",
					 "\"complex\" is not defined");
	if (variable.name != name->token)
		qd_c_fail(compiler, variable.name, QD_UNSUPPORTED,
				  qd_c_unknown_name_hint(compiler, "Add its definition to the source."),
				  "unknown macro \"%s\"", qd_c_shown(variable.name));
	if (name->kind == QD_C_FUNCTION)
	{
		qd_c_declare_function(compiler, name->declaration, variable.type);
		return;
	}
	if (!specifiers.is_typedef && variable.type->kind != QD_TYPE_FUNCTION)
		declare_global(compiler, variable, name);
	expect_end_of_variable(compiler);
}

static void
declare_local(QdCCompiler *compiler, Variable variable)
{
	if (variable.specifiers.is_extern)
	{
		variable.is_initialised = false;
		declare_local_extern(compiler, variable);
		return;
	}
	if (variable.specifiers.is_static || qd_c_needs_memory(compiler, variable.type, variable.name))
		declare_in_memory(compiler, variable, (QdObjectInfo){.name = variable.name->text},
						  variable.specifiers.is_static);
	else
		declare_in_register(compiler, variable);
	qd_c_mark_local(compiler, variable.name);
}

/* declaration: specifiers [ variable [ initialiser ] { "," variable [ initialiser ] } ] ";" */
void
qd_c_declaration(QdCCompiler *compiler)
{
	QdCSpecifiers specifiers = qd_c_specifiers(compiler);

	while (!qd_c_accept(compiler, ";"))
	{
		Variable variable = read_variable(compiler, specifiers);

		qd_poll();
		if (!specifiers.is_typedef && variable.type->kind != QD_TYPE_FUNCTION)
			declare_local(compiler, variable);
		expect_end_of_variable(compiler);
		qd_c_accept(compiler, ",");
	}
}

QdCValue
qd_c_compound_literal(QdCCompiler *compiler, const QdType *type)
{
	return qd_c_define_object(compiler, (QdCDefinition){.type = type,
														.info.name = "the compound literal",
														.is_static = compiler->at_file_scope,
														.at = compiler->token});
}
