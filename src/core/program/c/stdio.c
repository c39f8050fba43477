/* printf, whose numbers may be outputs, and scanf, which gives inputs. */
#include "core/program/c/compiler.h"

/* Whether the call that this bracket starts may change something. The program's own may. */
static bool
call_has_effects(QdCCompiler *compiler, const QdCToken *open)
{
	const QdCToken *callee = open - 1;

	if (callee->kind != QD_C_NAME)
		return qd_c_is(callee, "]") || (qd_c_is(callee, ")") && !qd_c_is(callee - 1, "*") &&
										!qd_c_starts_type(compiler, callee - 1));

	const QdCName *own = qd_c_look_up_own(compiler->unit, callee, false);

	return (own && own->strength != QD_C_DECLARED) || qd_c_find_local(compiler, callee) ||
		   qd_c_is_among(callee - 1, " . -> ") ||
		   qd_c_is_among(callee, " frexp frexpl modf modfl strcpy strncpy strcat strtol strtoll "
								 "strtoul memcpy memmove memset "
								 "scanf fscanf rand rand_r random lrand48 drand48 erand48 ");
}

static bool
may_have_effects(QdCCompiler *compiler, const QdCToken *start, const QdCToken *end)
{
	for (const QdCToken *token = start; token < end; token++)
	{
		qd_tick((size_t) (end - token));
		if (qd_c_is_among(token, QD_C_SIDE_EFFECTS) ||
			(token > start && qd_c_is(token, "(") && call_has_effects(compiler, token)))
			return true;
	}
	return false;
}

static void
print_argument(QdCCompiler *compiler, void *context)
{
	QdCValue value = qd_c_assignment(compiler);

	(void) context;
	if (value.type->kind != QD_TYPE_NUMBER)
		return;
	value = qd_c_rvalue(compiler, value);
	qd_c_emit(
		compiler,
		(QdInstruction){.action = QD_DO_PRINT, .type = value.type->scalar, .a = value.operand},
		value.token);
}

/* Unless printed values are outputs, the argument is not evaluated, and may be anything. */
static void
print_if_wanted(QdCCompiler *compiler)
{
	QdProgram *program = compiler->program;
	uint32_t test = qd_c_emit(
		compiler,
		(QdInstruction){.action = QD_DO_IF_PRINTING, .to = {0, qd_next_position(program) + 1}},
		compiler->token);
	const QdFailure *failure = qd_c_try(compiler, print_argument, NULL, true);

	if (failure)
		qd_c_defer(compiler, failure);
	if (failure || qd_top(&program->code)->action == QD_DO_PRINT)
		qd_c_land(compiler, test);
	else
		qd_c_drop_code(compiler, test);
}

/* Goes through a call's arguments, of which those from this position on are printed. */
static void
visit_arguments(QdCCompiler *compiler, size_t first_printed)
{
	const QdCToken *close = compiler->token + compiler->token->span;

	for (size_t position = 0; ++compiler->token < close; position++)
	{
		const QdCToken *end = qd_c_next_of(compiler->token, " , ");
		bool has_effects = may_have_effects(compiler, compiler->token, end);

		qd_poll();
		if (position >= first_printed && has_effects)
			print_argument(compiler, NULL);
		else if (has_effects)
			qd_c_assignment(compiler);
		else if (position >= first_printed && compiler->token->kind != QD_C_STRING)
			print_if_wanted(compiler);
		compiler->token = end;
	}
	compiler->token = close + 1;
}

void
qd_c_ignore_arguments(QdCCompiler *compiler)
{
	visit_arguments(compiler, SIZE_MAX);
}

/* The object that the run puts the printed values in. */
static void
declare_printed(QdCCompiler *compiler, const QdCToken *at)
{
	const QdType *type = qd_c_array_of(compiler, qd_c_scalar_type(QD_DOUBLE), QD_ZERO, at);
	QdObjectInfo info = {.name = qd_c_claim_name(compiler, QD_PRINTED_NAME, "all_"),
						 .storage = QD_RETURNED};
	QdCValue object = qd_c_static_object(compiler, type, info, at);

	compiler->program->printed = qd_c_constant_value(compiler, object.operand).address.object;
}

QdCValue
qd_c_call_printf(QdCCompiler *compiler, const QdCToken *name)
{
	bool is_to_file = qd_c_is(name, "fprintf") && !qd_c_is(compiler->token + 1, "stderr");
	bool prints = is_to_file || qd_c_is(name, "printf");
	bool is_statement = compiler->token - 1 == compiler->body.discarded;

	if (prints && !compiler->program->printed)
		declare_printed(compiler, name);
	visit_arguments(compiler, prints ? 1U + is_to_file : SIZE_MAX);
	qd_c_emit(compiler, (QdInstruction){.action = QD_DO_OUTPUT}, name);
	if (is_statement && qd_c_is(compiler->token, ";"))
		return qd_c_no_value(name);

	/* How much was written is, like the time, an input only if something depends on it. */
	return qd_c_draw(compiler, QD_DO_CLOCK, "written", QD_INT32, INT32_MAX, name);
}

/* Reads the format, which is to convert only numbers. */
static void
check_format(QdCCompiler *compiler)
{
	const QdCToken *start = compiler->token;

	if (start->kind != QD_C_STRING)
		qd_c_refuse(compiler, start, "a format that is not a string literal", "Write it in place.");

	QdBuffer format = qd_c_string_bytes(compiler);

	for (const char *at = strchr(format.items, '%'); at; at = strchr(at + (*at != '\0'), '%'))
	{
		bool is_skipped = *++at == '*';

		qd_poll();
		at += strspn(at, "*0123456789hlLjzt");
		if (!is_skipped && !strchr("diouxXaefgAEFG%", *at))
			qd_c_refuse(compiler, start, "reading text with scanf", "Pass it as an argument.");
	}
	qd_free(format.items);
}

/* One more than the number of the parameter that may give what "&n" reads, or 0. */
static uint32_t
parameter_for(QdCCompiler *compiler, const QdCToken *start, QdCValue target, const char *name)
{
	if (compiler->token != start + 2 || !qd_c_is(start, "&") || !qd_is_integer_type(target.type))
		return 0;

	const QdCSymbol *symbol = qd_c_find(compiler, start + 1);

	if (symbol && symbol->global)
		return compiler->program->objects.items[symbol->global - 1].parameter;
	return qd_c_parameter_named(compiler, name, target.type) + 1;
}

static void
scan_argument(QdCCompiler *compiler)
{
	const QdCToken *start = compiler->token;
	QdCValue target = qd_c_dereference(compiler, qd_c_assignment(compiler), start);
	const char *series = qd_c_local_input_name(compiler, "scanf");
	bool has_name = target.name && !strchr(target.name, ' ');
	const char *name = has_name ? qd_c_local_input_name(compiler, target.name) : series;
	uint32_t parameter = parameter_for(compiler, start, target, name);

	if (target.type->kind != QD_TYPE_NUMBER)
		qd_c_fail(compiler, start, QD_WRONG_TYPE, "Pass the address of a number.",
				  "scanf cannot read into this");
	qd_c_emit(compiler,
			  (QdInstruction){
				  .action = QD_DO_SCAN,
				  .type = target.type->scalar,
				  .a = target.operand,
				  .c = parameter ? qd_c_integer(compiler, parameter - 1, QD_UINT32, start).operand
								 : QD_ZERO,
				  .number = qd_intern_string(&compiler->program->texts, series, strlen(series)),
				  .name = name},
			  start);
}

/* The input never ends, so every conversion succeeds. */
QdCValue
qd_c_call_scanf(QdCCompiler *compiler, const QdCToken *name)
{
	int count = 0;

	compiler->token++;
	if (qd_c_is(name, "fscanf"))
	{
		compiler->token = qd_c_next_of(compiler->token, " , ");
		qd_c_expect(compiler, ",");
	}
	check_format(compiler);
	for (; qd_c_accept(compiler, ","); count++)
		scan_argument(compiler);
	qd_c_expect(compiler, ")");
	return qd_c_integer(compiler, count, QD_INT32, name);
}
