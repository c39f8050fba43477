/*
 * Jumps. One within an expression or an "if" is landed by whoever emitted it. The others name a
 * label, in their "number", and get its position when the function ends.
 */
#include "core/program/c/compiler.h"

uint32_t
qd_c_target(QdCCompiler *compiler)
{
	return compiler->body.last_target = qd_next_position(compiler->program);
}

uint32_t
qd_c_jump(QdCCompiler *compiler, uint32_t to, const QdCToken *at)
{
	return qd_c_emit(compiler, (QdInstruction){.action = QD_DO_JUMP, .to = {to}}, at);
}

/*
 * The arms of "error > eps && ++i < iterations" cannot merge. As two decisions, each with an edge
 * out of the loop, they are a stop test and a bound:
 *
 *     first:     BRANCH error > eps     to on_false if not; this was the branch of the &&
 *                t = ++i < iterations
 *                BRANCH t               to on_false if not
 *     on_false:  JUMP out of the loop
 *                the body               where || would have sent the first branch
 */
static uint32_t
decide_twice(QdCCompiler *compiler, QdCValue condition, const QdCToken *at)
{
	uint32_t on_false = qd_next_position(compiler->program) + 1;
	QdInstruction *first = &compiler->program->code.items[condition.counting_arm - 1];
	bool short_edge = condition.logic == QD_OR;

	first->target = QD_ZERO;
	first->op = QD_NO_OP;
	first->to[short_edge] = on_false + short_edge;
	qd_c_emit(compiler,
			  (QdInstruction){
				  .action = QD_DO_BRANCH, .a = condition.operand, .to = {on_false, on_false + 1}},
			  at);
	return qd_c_jump(compiler, 0, at);
}

uint32_t
qd_c_jump_unless(QdCCompiler *compiler, QdCValue condition, const QdCToken *at)
{
	condition = qd_c_testable(compiler, condition);
	if (qd_c_is_constant(condition))
		return qd_c_constant_truth(compiler, condition) ? QD_NOWHERE : qd_c_jump(compiler, 0, at);
	if (condition.logic != QD_NO_OP && condition.counting_arm)
		return decide_twice(compiler, condition, at);
	return qd_c_emit(compiler,
					 (QdInstruction){.action = QD_DO_BRANCH,
									 .op = condition.logic,
									 .a = condition.operand,
									 .b = condition.left,
									 .to = {0, qd_next_position(compiler->program) + 1}},
					 at);
}

void
qd_c_land(QdCCompiler *compiler, uint32_t jump)
{
	if (jump != QD_NOWHERE)
		compiler->program->code.items[jump].to[0] = qd_c_target(compiler);
}

uint32_t
qd_c_new_label(QdCCompiler *compiler)
{
	qd_push(&compiler->body.labels, (QdCLabel){.position = QD_NOWHERE});
	return (uint32_t) compiler->body.labels.count;
}

uint32_t
qd_c_named_label(QdCCompiler *compiler, const QdCToken *name)
{
	QdCBody *body = &compiler->body;
	uint32_t number = qd_intern_key(&body->label_names, &name->id, sizeof(name->id));

	if (number == body->named_labels.count)
	{
		qd_push(&body->named_labels, qd_c_new_label(compiler));
		qd_top(&body->labels)->token = name;
	}
	return body->named_labels.items[number];
}

void
qd_c_place_label(QdCCompiler *compiler, uint32_t label)
{
	QdCLabel *placed = &compiler->body.labels.items[label - 1];

	if (placed->position != QD_NOWHERE)
		qd_c_invalid(compiler, compiler->token, "Rename one of the two.",
					 "label \"%s\" is defined twice", qd_c_shown(placed->token));
	placed->position = qd_c_target(compiler);
	qd_push(&compiler->body.placed_labels, label);
}

void
qd_c_go_to(QdCCompiler *compiler, uint32_t label, const QdCToken *at)
{
	qd_c_emit(compiler, (QdInstruction){.action = QD_DO_JUMP, .number = label}, at);
}

void
qd_c_resolve_labels(QdCCompiler *compiler)
{
	QdProgram *program = compiler->program;

	for (size_t i = qd_top(&program->functions)->start; i < program->code.count; qd_tick(++i))
	{
		QdInstruction *jump = &program->code.items[i];

		if (jump->action != QD_DO_JUMP || jump->number == 0)
			continue;

		const QdCLabel *label = &compiler->body.labels.items[jump->number - 1];

		if (label->position == QD_NOWHERE)
			qd_fail_at(jump->place, QD_MALFORMED_TEXT, "A goto stays within its function.",
					   "label \"%s\" is not defined", label->token ? qd_c_shown(label->token) : "");
		jump->to[0] = label->position;
	}
}

void
qd_c_drop_code(QdCCompiler *compiler, uint32_t start)
{
	QdCBody *body = &compiler->body;

	while (body->placed_labels.count > 0 &&
		   body->labels.items[*qd_top(&body->placed_labels) - 1].position > start)
		body->labels.items[qd_pop(&body->placed_labels) - 1].position = QD_NOWHERE;
	while (compiler->program->statements.count > 0 &&
		   qd_top(&compiler->program->statements)->last > start)
		compiler->program->statements.count--;
	compiler->program->code.count = start;
	qd_c_target(compiler);
}
