/* Statements, as jumps and branches. */
#include "core/program/c/compiler.h"

typedef struct Case
{
	int64_t value;
	uint32_t label;
	const QdCToken *token;
} Case;

typedef struct QdCSwitch
{
	QD_VECTOR(Case) cases;
	uint32_t otherwise; /* a label, or 0 */
} Switch;

typedef struct Scope
{
	size_t locals;
	size_t objects;
} Scope;

static Scope
open_scope(const QdCCompiler *compiler)
{
	return (Scope){.locals = compiler->locals.count, .objects = compiler->body.open_objects.count};
}

static void
close_scope(QdCCompiler *compiler, Scope scope)
{
	while (compiler->body.open_objects.count > scope.objects)
		qd_c_emit(compiler,
				  (QdInstruction){.action = QD_DO_RELEASE,
								  .target = qd_pop(&compiler->body.open_objects)},
				  compiler->token - 1);
	qd_c_unbind(compiler, scope.locals);
}

static QdCValue
full_expression(QdCCompiler *compiler)
{
	compiler->body.temporaries_in_use = compiler->body.nest.temporaries;
	return qd_c_expression(compiler);
}

static void
discarded_expression(QdCCompiler *compiler, const char *end)
{
	compiler->body.discarded = compiler->token;
	if (!qd_c_is(compiler->token, end))
		full_expression(compiler);
	qd_c_expect(compiler, end);
}

/* condition: "(" expression ")". Returns the jump for false. */
static uint32_t
condition(QdCCompiler *compiler)
{
	const QdCToken *open = qd_c_expect(compiler, "(");
	uint32_t jump = qd_c_jump_unless(compiler, full_expression(compiler), open + 1);

	qd_c_expect(compiler, ")");
	return jump;
}

/* if: "if" condition statement [ "else" statement ], with a chain of "else if" taken as a loop */
static void
if_statement(QdCCompiler *compiler)
{
	uint32_t end = qd_c_new_label(compiler);
	bool has_else;

	do
	{
		const QdCToken *start = compiler->token - 1;
		uint32_t first = qd_next_position(compiler->program);
		uint32_t otherwise = condition(compiler);

		qd_c_statement(compiler);
		has_else = qd_c_accept(compiler, "else");
		if (has_else)
			qd_c_go_to(compiler, end, compiler->token - 1);
		else
			qd_c_list_statement(compiler, start, first);
		qd_c_land(compiler, otherwise);
	} while (has_else && qd_c_accept(compiler, "if"));
	if (has_else)
		qd_c_statement(compiler);
	qd_c_place_label(compiler, end);
}

/* Compiles a loop's body, and returns the label for its "break". */
static uint32_t
loop_body(QdCCompiler *compiler)
{
	QdCNest outer = compiler->body.nest;
	uint32_t on_break = compiler->body.nest.on_break = qd_c_new_label(compiler);
	uint32_t on_continue = compiler->body.nest.on_continue = qd_c_new_label(compiler);

	qd_c_statement(compiler);
	qd_c_place_label(compiler, on_continue);
	compiler->body.nest = outer;
	return on_break;
}

static void
close_loop(QdCCompiler *compiler, uint32_t top, uint32_t exit, uint32_t on_break,
		   const QdCToken *at)
{
	qd_c_jump(compiler, top, at);
	qd_c_land(compiler, exit);
	qd_c_place_label(compiler, on_break);
}

/* while: "while" condition statement */
static void
while_statement(QdCCompiler *compiler, const QdCToken *at)
{
	uint32_t top = qd_c_target(compiler);
	uint32_t exit = condition(compiler);

	close_loop(compiler, top, exit, loop_body(compiler), at);
}

/* do: "do" statement "while" condition ";" */
static void
do_statement(QdCCompiler *compiler, const QdCToken *at)
{
	uint32_t top = qd_c_target(compiler);

	/* A loop that starts the body must have a header of its own, or the two would be one loop. */
	qd_c_jump(compiler, top + 1, at);

	uint32_t on_break = loop_body(compiler);

	qd_c_expect(compiler, "while");
	close_loop(compiler, top, condition(compiler), on_break, at);
	qd_c_expect(compiler, ";");
}

/*
 * for: "for" "(" start [ expression ] ";" [ expression ] ")" statement
 * start: declaration | [ expression ] ";"
 */
static void
for_statement(QdCCompiler *compiler, const QdCToken *at)
{
	const QdCToken *open = qd_c_expect(compiler, "(");
	Scope scope = open_scope(compiler);
	uint32_t exit = QD_NOWHERE;

	if (qd_c_starts_type(compiler, compiler->token))
		qd_c_declaration(compiler);
	else
		discarded_expression(compiler, ";");

	uint32_t top = qd_c_target(compiler);
	const QdCToken *test = compiler->token;

	if (qd_c_is(test, ";"))
		qd_c_jump(compiler, top + 1, at);
	else
		exit = qd_c_jump_unless(compiler, full_expression(compiler), test);

	const QdCToken *step = qd_c_expect(compiler, ";") + 1;

	compiler->token = qd_c_step_over(open);

	uint32_t on_break = loop_body(compiler);
	const QdCToken *end = compiler->token;

	compiler->token = step;
	discarded_expression(compiler, ")");
	compiler->token = end;
	close_loop(compiler, top, exit, on_break, at);
	close_scope(compiler, scope);
}

/* switch: "switch" "(" expression ")" statement. The tests follow the body, where all are known. */
static void
switch_statement(QdCCompiler *compiler, const QdCToken *at)
{
	QdCBody *body = &compiler->body;
	QdCNest outer = body->nest;
	Switch labels = {0};
	uint32_t end = qd_c_new_label(compiler);

	qd_c_expect(compiler, "(");

	QdCValue subject = qd_c_rvalue(compiler, full_expression(compiler));
	size_t temporaries = body->temporaries_in_use;
	uint32_t to_tests = qd_c_jump(compiler, 0, at);

	qd_c_expect(compiler, ")");
	if (!qd_is_integer_type(subject.type))
		qd_c_fail(compiler, at, QD_WRONG_TYPE, "Use if and else.", "switch needs an integer");
	body->nest.in_switch = &labels;
	body->nest.on_break = end;
	qd_c_statement(compiler);
	body->nest = outer;

	qd_c_go_to(compiler, end, at);
	qd_c_land(compiler, to_tests);
	for (size_t i = 0; i < labels.cases.count; i++)
	{
		Case label = labels.cases.items[i];
		QdScalar type = qd_c_common_type(subject.type, subject.type)->scalar;
		QdCValue value = qd_c_integer(compiler, qd_wrap(label.value, type), type, label.token);

		body->temporaries_in_use = temporaries;

		uint32_t next = qd_c_jump_unless(
			compiler, qd_c_operate(compiler, QD_EQUAL, subject, value, label.token), label.token);

		qd_c_go_to(compiler, label.label, label.token);
		qd_c_land(compiler, next);
	}
	if (labels.otherwise)
		qd_c_go_to(compiler, labels.otherwise, at);
	qd_c_place_label(compiler, end);
	qd_free(labels.cases.items);
}

/* case: "case" constant | "default". Returns its label. */
static uint32_t
case_label(QdCCompiler *compiler)
{
	const QdCToken *keyword = compiler->token++;
	Switch *in_switch = compiler->body.nest.in_switch;
	Case label = {.label = qd_c_new_label(compiler), .token = keyword};

	if (!in_switch)
		qd_c_invalid(compiler, keyword, "Look for a misplaced brace.", "%s is outside a switch",
					 keyword->text);
	if (qd_c_is(keyword, "default"))
		return in_switch->otherwise = label.label;
	label.value = qd_c_integer_constant(compiler);
	if (qd_c_is(compiler->token, "..."))
		qd_c_refuse(compiler, keyword, "a range of cases", "Use if and else.");
	qd_push(&in_switch->cases, label);
	return label.label;
}

static bool
starts_label(const QdCToken *token)
{
	return token->kind == QD_C_NAME && (qd_c_is(token, "case") || qd_c_is(token + 1, ":"));
}

/* prefixes: { ( case | NAME ) ":" | pragma }. Tells whether there was one. */
static bool
prefixes(QdCCompiler *compiler)
{
	const QdCToken *start = compiler->token;

	for (;; qd_poll())
	{
		if (qd_c_is(compiler->token, QD_C_PRAGMA))
			qd_c_pragma(compiler);
		else if (!starts_label(compiler->token))
			return compiler->token != start;
		else
		{
			qd_c_place_label(compiler, qd_c_is_among(compiler->token, " case default ")
										   ? case_label(compiler)
										   : qd_c_named_label(compiler, compiler->token++));
			qd_c_expect(compiler, ":");
		}
	}
}

/* jump: ( "break" | "continue" | "goto" NAME ) ";" */
static void
jump_statement(QdCCompiler *compiler, uint32_t label, const QdCToken *at)
{
	if (!label)
		qd_c_invalid(compiler, at, "Look for a misplaced brace.", "%s is outside a loop", at->text);
	qd_c_go_to(compiler, label, at);
	qd_c_expect(compiler, ";");
}

static void
note_returned(QdCCompiler *compiler, QdCValue value)
{
	QdOperand last = compiler->body.last_returned;

	if (qd_c_is_constant(value) &&
		(last == QD_ZERO || qd_c_constant_value(compiler, last).integer ==
								qd_c_constant_value(compiler, value.operand).integer))
		compiler->body.last_returned = value.operand;
	else
		compiler->program->returns_variously = true;
}

/* return: "return" [ expression ] ";" */
static void
return_statement(QdCCompiler *compiler, const QdCToken *at)
{
	QdCValue result = compiler->body.result;

	result.token = at;
	if (!qd_c_is(compiler->token, ";"))
	{
		QdCValue value = full_expression(compiler);

		if (result.type->kind != QD_TYPE_VOID)
			qd_c_assign(compiler, result, value);
		if (qd_c_in_entry(compiler))
			note_returned(compiler, value);
	}
	jump_statement(compiler, compiler->body.on_return, at);
}

/* The statements that hold no others, apart from declarations. */
static void
simple_statement(QdCCompiler *compiler, void *context)
{
	const QdCToken *at = compiler->token;

	(void) context;
	if (qd_c_accept(compiler, "break"))
		jump_statement(compiler, compiler->body.nest.on_break, at);
	else if (qd_c_accept(compiler, "continue"))
		jump_statement(compiler, compiler->body.nest.on_continue, at);
	else if (qd_c_accept(compiler, "goto"))
		jump_statement(compiler, qd_c_named_label(compiler, qd_c_expect_name(compiler, "a label")),
					   at);
	else if (qd_c_accept(compiler, "return"))
		return_statement(compiler, at);
	else
	{
		discarded_expression(compiler, ";");
		if (at->kind == QD_C_NAME && qd_c_is(at + 1, "="))
			qd_c_mark_assigned(compiler, at);
	}
}

/* block: "{" { statement } "}" */
void
qd_c_block(QdCCompiler *compiler)
{
	Scope scope = open_scope(compiler);

	qd_c_expect(compiler, "{");
	while (!qd_c_accept(compiler, "}"))
		qd_c_statement(compiler);
	close_scope(compiler, scope);
}

static void
inner_block(QdCCompiler *compiler, void *context)
{
	(void) context;
	qd_c_block(compiler);
}

/* Whether the code between these tokens can be entered other than at its start. */
static bool
has_labels(const QdCToken *start, const QdCToken *end)
{
	for (const QdCToken *token = start + 1; token < end; token++)
	{
		qd_tick((size_t) (end - token));
		if (starts_label(token) && qd_c_is_among(token - 1, " ; { } : ) else do "))
			return true;
	}
	return false;
}

/* A missing file or an unknown macro may hide more statements; an unknown type, a declaration. */
static bool
is_plain_statement(const QdCToken *start, const QdCToken *last)
{
	return qd_c_is(last, ";") && !qd_c_is(start, "__qdet_include") &&
		   qd_c_next_of(start, " ; { if else for while do ") == last &&
		   !(qd_c_is_identifier(start) && (start[1].kind == QD_C_NAME || qd_c_is(start + 1, "*")));
}

/* What is unsupported in a block or a simple statement is an error only if the run enters it. */
static void
guarded(QdCCompiler *compiler, QdCTask task)
{
	const QdCToken *start = compiler->token;
	const QdFailure *failure = qd_c_try(compiler, task, NULL, false);

	if (!failure)
		return;

	const QdCToken *last = task == inner_block ? start + start->span : qd_c_next_of(start, " ; ");

	if (has_labels(start, last) || (task != inner_block && !is_plain_statement(start, last)))
		qd_c_raise(compiler, failure);
	qd_c_defer(compiler, failure);
	compiler->token = last + 1;
}

static bool
starts_expression(QdCCompiler *compiler, const QdCToken *token)
{
	return !qd_c_is_among(
			   token, " { ; if for while do switch break continue goto return " QD_C_PRAGMA " ") &&
		   !starts_label(token) && !qd_c_starts_type(compiler, token);
}

/* GNU's "({ statements })" has the value of its last statement, and its objects outlast it. */
QdCValue
qd_c_statement_expression(QdCCompiler *compiler)
{
	QdCBody *body = &compiler->body;
	const QdCToken *close = compiler->token + compiler->token->span;
	QdCNest outer = body->nest;
	size_t locals = compiler->locals.count;
	QdCValue value = qd_c_no_value(compiler->token);

	if (compiler->at_file_scope || !body->function)
		qd_c_fail_expected(compiler, "an expression");
	body->nest.in_switch = NULL;
	body->nest.temporaries = body->temporaries_in_use;
	for (compiler->token++; compiler->token < close;)
		if (starts_expression(compiler, compiler->token) &&
			qd_c_next_of(compiler->token, " ; ") + 1 == close)
		{
			value = full_expression(compiler);
			if (value.type->kind != QD_TYPE_VOID)
				value = qd_c_rvalue(compiler, value);
			qd_c_expect(compiler, ";");
		}
		else
			qd_c_statement(compiler);
	compiler->token = close + 1;
	body->nest = outer;
	qd_c_unbind(compiler, locals);
	return value;
}

void
qd_c_statement(QdCCompiler *compiler)
{
	qd_c_descend(compiler);
	compiler->body.temporaries_in_use = compiler->body.nest.temporaries;

	bool has_prefix = prefixes(compiler);
	const QdCToken *at = compiler->token;

	if (qd_c_is(at, "{"))
		guarded(compiler, inner_block);
	else if (qd_c_accept(compiler, "if"))
		if_statement(compiler);
	else if (qd_c_accept(compiler, "for"))
		for_statement(compiler, at);
	else if (qd_c_accept(compiler, "while"))
		while_statement(compiler, at);
	else if (qd_c_accept(compiler, "do"))
		do_statement(compiler, at);
	else if (qd_c_accept(compiler, "switch"))
		switch_statement(compiler, at);
	else if (qd_c_starts_type(compiler, at))
		qd_c_declaration(compiler);
	else if (!has_prefix || !qd_c_is(at, "}"))
		guarded(compiler, simple_statement);
	qd_c_ascend(compiler);
}
