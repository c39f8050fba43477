/* Statements, as jumps and branches. */
#include "core/program/c/compiler.h"

typedef struct Case
{
	int64_t value;
	uint32_t position;
	const QdCToken *token;
} Case;

typedef struct QdCSwitch
{
	QD_VECTOR(Case) cases;
	uint32_t otherwise;
} Switch;

typedef struct Scope
{
	size_t locals;
	size_t arrays;
} Scope;

static Scope
open_scope(const QdCCompiler *compiler)
{
	return (Scope){compiler->locals.count, compiler->body.open_arrays.count};
}

static void
close_scope(QdCCompiler *compiler, Scope scope)
{
	while (compiler->body.open_arrays.count > scope.arrays)
		qd_c_emit(compiler,
				  (QdInstruction){QD_DO_RELEASE, .target = qd_pop(&compiler->body.open_arrays)},
				  compiler->token - 1);
	qd_c_unbind(compiler, scope.locals);
}

static QdCValue
full_expression(QdCCompiler *compiler)
{
	compiler->body.temporaries_in_use = 0;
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
	QdCJumps ends = {0};
	bool has_else;

	do
	{
		uint32_t otherwise = condition(compiler);

		qd_c_statement(compiler);
		has_else = qd_c_accept(compiler, "else");
		if (has_else)
			qd_push(&ends, qd_c_jump(compiler, 0, compiler->token - 1));
		qd_c_land(compiler, otherwise);
	} while (has_else && qd_c_accept(compiler, "if"));
	if (has_else)
		qd_c_statement(compiler);
	qd_c_land_all(compiler, &ends);
	qd_free(ends.items);
}

/* Compiles a loop's body and lands its "continue". Its "break" joins the exits. */
static void
loop_body(QdCCompiler *compiler, QdCJumps *exits)
{
	QdCBody *body = &compiler->body;
	QdCJumps *outer_breaks = body->breaks;
	QdCJumps *outer_continues = body->continues;
	QdCJumps continues = {0};

	body->breaks = exits;
	body->continues = &continues;
	qd_c_statement(compiler);
	qd_c_land_all(compiler, &continues);
	body->breaks = outer_breaks;
	body->continues = outer_continues;
}

/* while: "while" condition statement */
static void
while_statement(QdCCompiler *compiler, const QdCToken *at)
{
	uint32_t top = qd_c_label(compiler);
	QdCJumps exits = {0};

	qd_push(&exits, condition(compiler));
	loop_body(compiler, &exits);
	qd_c_jump(compiler, top, at);
	qd_c_land_all(compiler, &exits);
}

/* do: "do" statement "while" condition ";" */
static void
do_statement(QdCCompiler *compiler, const QdCToken *at)
{
	uint32_t top = qd_c_label(compiler);
	QdCJumps exits = {0};

	/* A loop that starts the body must have a header of its own, or the two would be one loop. */
	qd_c_jump(compiler, top + 1, at);
	loop_body(compiler, &exits);
	qd_c_expect(compiler, "while");
	qd_push(&exits, condition(compiler));
	qd_c_expect(compiler, ";");
	qd_c_jump(compiler, top, at);
	qd_c_land_all(compiler, &exits);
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
	QdCJumps exits = {0};

	if (qd_c_starts_type(compiler, compiler->token))
		qd_c_declaration(compiler);
	else
		discarded_expression(compiler, ";");

	uint32_t top = qd_c_label(compiler);
	const QdCToken *test = compiler->token;

	if (qd_c_is(test, ";"))
		qd_c_jump(compiler, top + 1, at);
	else
		qd_push(&exits, qd_c_jump_unless(compiler, full_expression(compiler), test));

	const QdCToken *step = qd_c_expect(compiler, ";") + 1;

	compiler->token = qd_c_step_over(open);
	loop_body(compiler, &exits);

	const QdCToken *end = compiler->token;

	compiler->token = step;
	discarded_expression(compiler, ")");
	compiler->token = end;
	qd_c_jump(compiler, top, at);
	qd_c_land_all(compiler, &exits);
	close_scope(compiler, scope);
}

/* switch: "switch" "(" expression ")" statement. The tests follow the body, where all are known. */
static void
switch_statement(QdCCompiler *compiler, const QdCToken *at)
{
	QdCBody *body = &compiler->body;
	Switch *outer_switch = body->in_switch;
	QdCJumps *outer_breaks = body->breaks;
	Switch labels = {.otherwise = QD_NOWHERE};
	QdCJumps exits = {0};

	qd_c_expect(compiler, "(");

	QdCValue subject = qd_c_rvalue(compiler, full_expression(compiler));
	size_t temporaries = body->temporaries_in_use;
	uint32_t to_tests = qd_c_jump(compiler, 0, at);

	qd_c_expect(compiler, ")");
	if (!qd_c_is_integer(subject.type))
		qd_c_fail(compiler, at, QD_WRONG_TYPE, "Use if and else.", "switch needs an integer");
	body->in_switch = &labels;
	body->breaks = &exits;
	qd_c_statement(compiler);
	body->in_switch = outer_switch;
	body->breaks = outer_breaks;

	qd_push(&exits, qd_c_jump(compiler, 0, at));
	qd_c_land(compiler, to_tests);
	for (size_t i = 0; i < labels.cases.count; i++)
	{
		Case label = labels.cases.items[i];
		QdScalar type = qd_c_common_type(subject.type, subject.type)->scalar;
		QdCValue value = qd_c_integer(compiler, qd_wrap(label.value, type), type, label.token);

		body->temporaries_in_use = temporaries;

		uint32_t next = qd_c_jump_unless(
			compiler, qd_c_operate(compiler, QD_EQUAL, subject, value, label.token), label.token);

		qd_c_jump(compiler, label.position, label.token);
		qd_c_land(compiler, next);
	}
	if (labels.otherwise != QD_NOWHERE)
		qd_c_jump(compiler, labels.otherwise, at);
	qd_c_land_all(compiler, &exits);
}

/* labels: { "case" constant ":" | "default" ":" | NAME ":" } */
static void
labels(QdCCompiler *compiler)
{
	for (;; qd_c_expect(compiler, ":"))
	{
		const QdCToken *token = compiler->token;
		Switch *in_switch = compiler->body.in_switch;

		if (qd_c_is_among(token, " case default ") && !in_switch)
			qd_c_invalid(compiler, token, "Look for a misplaced brace.", "%s is outside a switch",
						 token->text);
		if (qd_c_accept(compiler, "case"))
		{
			int64_t value = qd_c_integer_constant(compiler);

			qd_push(&in_switch->cases, (Case){value, qd_c_label(compiler), token});
		}
		else if (qd_c_accept(compiler, "default"))
			in_switch->otherwise = qd_c_label(compiler);
		else if (token->kind == QD_C_NAME && qd_c_is(token + 1, ":"))
			compiler->token++;
		else
			return;
	}
}

/* jump: ( "break" | "continue" ) ";" */
static void
jump_statement(QdCCompiler *compiler, QdCJumps *jumps, const QdCToken *at)
{
	if (!jumps)
		qd_c_invalid(compiler, at, "Look for a misplaced brace.", "%s is outside a loop", at->text);
	qd_push(jumps, qd_c_jump(compiler, 0, at));
	qd_c_expect(compiler, ";");
}

/* return: "return" [ expression ] ";" */
static void
return_statement(QdCCompiler *compiler, const QdCToken *at)
{
	QdCBody *body = &compiler->body;

	if (!qd_c_is(compiler->token, ";"))
	{
		QdCValue value = full_expression(compiler);

		if (body->result->kind != QD_C_VOID)
			qd_c_assign(
				compiler,
				(QdCValue){body->result, body->result_register, QD_C_IN_REGISTER, .token = at},
				value);
	}
	jump_statement(compiler, &body->returns, at);
}

/* block: "{" { statement } "}" */
static void
block(QdCCompiler *compiler)
{
	Scope scope = open_scope(compiler);

	while (!qd_c_accept(compiler, "}"))
		qd_c_statement(compiler);
	close_scope(compiler, scope);
}

void
qd_c_statement(QdCCompiler *compiler)
{
	qd_c_descend(compiler);
	labels(compiler);

	const QdCToken *at = compiler->token;

	compiler->body.temporaries_in_use = 0;
	if (qd_c_accept(compiler, "{"))
		block(compiler);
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
	else if (qd_c_accept(compiler, "break"))
		jump_statement(compiler, compiler->body.breaks, at);
	else if (qd_c_accept(compiler, "continue"))
		jump_statement(compiler, compiler->body.continues, at);
	else if (qd_c_accept(compiler, "return"))
		return_statement(compiler, at);
	else if (qd_c_starts_type(compiler, at))
		qd_c_declaration(compiler);
	else if (!qd_c_is(at, "}") || !qd_c_is(at - 1, ":"))
		discarded_expression(compiler, ";");
	qd_c_ascend(compiler);
}
