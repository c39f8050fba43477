/* Runs a tree on numbers. */
#include "unit/tree.h"

static double value_of(const Expression *expression, Run *run);

static double *
cell_of(const Expression *variable, Run *run)
{
	const Expression *index = variable->operand[0];

	return &run->cells[variable->variable][index ? (int) value_of(index, run) - 1 : 0];
}

static double
value_of(const Expression *expression, Run *run)
{
	if (expression->op == QD_INPUT)
		return *cell_of(expression, run);
	if (!expression->operand[0])
		return expression->number;

	double a = value_of(expression->operand[0], run);
	double b = expression->operand[1] ? value_of(expression->operand[1], run) : 0;
	const double results[] = {
		[QD_ADD] = a + b,          [QD_SUBTRACT] = a - b,
		[QD_MULTIPLY] = a * b,     [QD_DIVIDE] = b != 0 ? a / b : NAN,
		[QD_NEGATE] = -a,          [QD_LESS] = a<b, [QD_LESS_EQUAL] = a <= b, [QD_GREATER] = a> b,
		[QD_EQUAL] = a == b,       [QD_GREATER_EQUAL] = a >= b,
		[QD_NOT_EQUAL] = a != b,   [QD_ABS] = fabs(a),
		[QD_SQRT] = sqrt(a),       [QD_FLOOR] = floor(a),
		[QD_MINIMUM] = fmin(a, b), [QD_MAXIMUM] = fmax(a, b),
	};

	return isnan(a) || isnan(b) ? NAN : results[expression->op];
}

static void
end_run(Run *run, Ending ending)
{
	if (run->ending == FINISHED)
		run->ending = ending;
}

static bool
holds(const Expression *condition, Run *run)
{
	if (condition->op == QD_NOT)
		return !holds(condition->operand[0], run);
	if (condition->op == QD_AND || condition->op == QD_OR)
	{
		bool left = holds(condition->operand[0], run);

		if (left != (condition->op == QD_OR))
			return holds(condition->operand[1], run);
		run->short_circuited = true;
		return left;
	}

	double value = value_of(condition, run);

	if (isnan(value))
		end_run(run, DECIDED_ON_UNDEFINED);
	return value == 1;
}

static bool run_block(const Statement *statement, Run *run);

static void
iterate(const Statement *loop, Run *run)
{
	for (int it = 1;; it++)
	{
		run->cells[ITERATION][0] = it;
		if (loop->kind == ITERATE_WHILE && !holds(loop->value, run))
			return;
		if (it > ITERATIONS)
			break;
		if (loop->kind == ITERATE_BOUNDED && !holds(loop->value, run))
			return;
		if (run_block(loop->body, run))
			return;
	}
	end_run(run, RAN_OUT);
}

/* These two tell whether a stop test has left the iteration. */
static bool
run_statement(const Statement *statement, Run *run)
{
	switch (statement->kind)
	{
		case ASSIGN:
			if (statement->value->op == QD_TEXT)
				run->message = statement->value->text;
			else
				*cell_of(statement->target, run) = value_of(statement->value, run);
			return false;
		case IF:
			return run_block(holds(statement->value, run) ? statement->body : statement->otherwise,
							 run);
		case FOR_EACH:
			for (int i = 1; i <= EXTENT; i++)
			{
				run->cells[COUNTER][0] = i;
				if (run_block(statement->body, run))
					return true;
			}
			return false;
		case STOP:
			if (holds(statement->value, run) != statement->stops_on)
				return false;
			run->stopped_on[statement->stops_on] = true;
			run->stopped_late |= run->cells[ITERATION][0] > 1;
			run_block(statement->body, run);
			return true;
		default:
			iterate(statement, run);
			return false;
	}
}

static bool
run_block(const Statement *statement, Run *run)
{
	for (; statement; statement = statement->next)
		if (run_statement(statement, run))
			return true;
	return false;
}

void
run_tree(const Statement *tree, Run *run)
{
	run->cells[EMPOUT][0] = 1;
	run_block(tree, run);
	if (run->cells[EMPOUT][0] == 0)
		end_run(run, CANCELLED);
}
