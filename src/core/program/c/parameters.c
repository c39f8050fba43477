/* The parameters of functions, as a prototype or as K&R lists them. */
#include "core/program/c/compiler.h"

/* "double VEC(v, n)" reads as a function VEC, but is far more likely to be a macro. */
static void
check_parameter(QdCCompiler *compiler, QdCParameter parameter)
{
	if (parameter.type->kind == QD_TYPE_VOID)
		qd_c_invalid(compiler, parameter.start, "Give it another type.", "argument is void");
	if (parameter.type->kind != QD_TYPE_FUNCTION)
		return;

	const QdCToken *open = ((const QdCSignature *) parameter.type)->open;

	compiler->has_function_pointers = true;
	if (parameter.name && open->span > 1 && !qd_c_starts_type(compiler, open + 1))
		qd_c_fail(compiler, parameter.name, QD_UNSUPPORTED,
				  qd_c_unknown_name_hint(compiler, "Add its definition to the source."),
				  "unknown macro \"%s\"", qd_c_shown(parameter.name));
}

/* parameters: "(" [ "void" | parameter { "," parameter } [ "," "..." ] ] ")" */
static void
visit_prototype(QdCCompiler *compiler, QdCSignature *signature, QdCParameterVisitor visit,
				void *context)
{
	size_t position = 0;

	compiler->token = signature->open + 1;
	do
	{
		QdCParameter parameter = {.start = compiler->token, .position = position++};

		qd_poll();
		if (qd_c_accept(compiler, "..."))
		{
			signature->is_variadic = true;
			break;
		}
		parameter.type = qd_c_declarator(compiler, qd_c_specifiers(compiler).type, &parameter.name);
		if (parameter.type->kind == QD_TYPE_VOID && signature->open->span == 2)
			break;
		check_parameter(compiler, parameter);
		visit(compiler, parameter, context);
	} while (qd_c_accept(compiler, ","));
	qd_c_expect(compiler, ")");
}

/* As in "f(a, n) double *a; {", where n is an int since it is not declared. */
static void
visit_old_style(QdCCompiler *compiler, const QdCSignature *signature, QdCParameterVisitor visit,
				void *context)
{
	QdKeySet names = {0};
	QdKeySet declared = {0};

	compiler->token = signature->open + 1;
	do
	{
		const QdCToken *name = qd_c_expect_name(compiler, "an argument's name");

		qd_poll();
		if (!qd_first_visit(&names, &name->id, sizeof(name->id)))
			qd_c_invalid(compiler, name, "Rename one of the two.",
						 "argument \"%s\" is declared twice", qd_c_shown(name));
	} while (qd_c_accept(compiler, ","));
	qd_c_expect(compiler, ")");

	size_t count = signature->open->span / 2;

	for (compiler->token = signature->old_list; !qd_c_is(compiler->token, "{");
		 qd_c_expect(compiler, ";"))
	{
		const QdType *base = qd_c_specifiers(compiler).type;

		do
		{
			QdCParameter parameter = {.start = compiler->token};

			qd_poll();
			parameter.type = qd_c_declarator(compiler, base, &parameter.name);
			if (!parameter.name)
				qd_c_fail_expected(compiler, "an argument's name");
			parameter.position = qd_intern_key(&names, &parameter.name->id, sizeof(uint32_t));
			if (parameter.position >= count ||
				!qd_first_visit(&declared, &parameter.name->id, sizeof(uint32_t)))
				qd_c_invalid(compiler, parameter.name, "Declare each name in the brackets once.",
							 "\"%s\" is no argument, or is declared twice",
							 qd_c_shown(parameter.name));
			check_parameter(compiler, parameter);
			visit(compiler, parameter, context);
		} while (qd_c_accept(compiler, ","));
	}

	for (size_t i = 0; i < count; qd_tick(++i))
	{
		const QdCToken *name = signature->open + 1 + 2 * i;

		if (!qd_has_key(&declared, &name->id, sizeof(name->id)))
			visit(
				compiler,
				(QdCParameter){
					.type = qd_c_scalar_type(QD_INT32), .name = name, .start = name, .position = i},
				context);
	}
}

void
qd_c_visit_parameters(QdCCompiler *compiler, QdCSignature *signature, QdCParameterVisitor visit,
					  void *context)
{
	if (signature->open->span == 1)
		signature->is_variadic = true;
	else if (signature->old_list)
		visit_old_style(compiler, signature, visit, context);
	else
		visit_prototype(compiler, signature, visit, context);
}

static void
list_parameter(QdCCompiler *compiler, QdCParameter parameter, void *context)
{
	QdCSignature *signature = context;

	(void) compiler;
	while (signature->parameters.count <= parameter.position)
		qd_push(&signature->parameters, NULL);
	signature->parameters.items[parameter.position] = qd_c_decayed(parameter.type);
}

/* The type may come from a block, with typedefs of its own. */
static void
list_parameters(QdCCompiler *compiler, void *context)
{
	const QdCSignature *signature = context;
	const QdCFunction *function = compiler->body.function;
	const QdCToken *body = function ? function->declaration->body : NULL;

	compiler->in_prototype = true;
	compiler->at_file_scope =
		!body || signature->open < body || signature->open > body + body->span;
	qd_c_visit_parameters(compiler, context, list_parameter, context);
}

QdCSignature *
qd_c_signature(QdCCompiler *compiler, const QdType *type)
{
	QdCSignature *signature = (QdCSignature *) type;

	qd_c_once(compiler, &signature->lazy, signature->open, list_parameters, signature);
	return signature;
}

static char
letter_for(const QdType *type)
{
	return (char) (type->kind == QD_TYPE_STRUCT ? 'S' : 'a' + type->scalar);
}

uint32_t
qd_c_signature_number(QdCCompiler *compiler, const QdType *result, const QdType *const *parameters,
					  size_t count)
{
	QdBuffer letters = {0};

	qd_push(&letters, letter_for(result));
	for (size_t i = 0; i < count; qd_tick(++i))
		qd_push(&letters, letter_for(parameters[i]));

	uint32_t number = qd_intern_string(&compiler->signatures, letters.items, letters.count);

	qd_free(letters.items);
	return number;
}
