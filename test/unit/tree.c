/* Grows random trees. */
#include "unit/tree.h"

const char *const variable_names[VARIABLE_COUNT] = {"a", "b",   "A", "e", "t",  "T",     "x",
													"X", "msg", "k", "i", "it", "empout"};

typedef struct Scope
{
	int depth;
	bool in_for_each;
	bool in_iteration;
} Scope;

static const Expression *
new_expression(Expression expression)
{
	return memcpy(QD_NEW(Expression, 1), &expression, sizeof(expression));
}

static Statement *
new_statement(Statement statement)
{
	return memcpy(QD_NEW(Statement, 1), &statement, sizeof(statement));
}

static const Expression *
number(double value)
{
	return new_expression((Expression){.op = QD_NUMBER, .number = value});
}

static const Expression *
element(Variable variable, const Expression *index)
{
	return new_expression((Expression){.op = QD_INPUT, .variable = variable, .operand = {index}});
}

static Statement *
assignment(const Expression *target, const Expression *value, const Statement *next)
{
	return new_statement(
		(Statement){.kind = ASSIGN, .target = target, .value = value, .next = next});
}

static const Expression *
random_variable(Scope scope)
{
	static const Variable variables[] = {IN_A,    IN_B,          IN_ARRAY, SCRATCH,
										 SCRATCH, SCRATCH_ARRAY, OUT_X,    OUT_ARRAY};
	Variable variable = PICK(variables);

	if (variable != IN_ARRAY && variable != SCRATCH_ARRAY && variable != OUT_ARRAY)
		return element(variable, NULL);
	if (random_below(2))
		return element(variable, element(scope.in_for_each ? COUNTER : INDEX, NULL));
	return element(variable, number(1 + random_below(EXTENT)));
}

static const Expression *
random_value(Scope scope, int depth)
{
	static const QdOp ops[] = {QD_ADD,    QD_ADD, QD_SUBTRACT, QD_SUBTRACT, QD_MULTIPLY, QD_DIVIDE,
							   QD_NEGATE, QD_ABS, QD_SQRT,     QD_MINIMUM,  QD_MAXIMUM,  QD_FLOOR};
	static const double numbers[] = {0, 1, 2, -1, 0.5};
	Expression operation = {.op = PICK(ops)};

	if (depth == 0 || random_below(3) == 0)
		return random_below(5) ? random_variable(scope) : number(PICK(numbers));
	for (int i = 0; i < qd_ops[operation.op].arity; i++)
		operation.operand[i] = random_value(scope, depth - 1);
	return new_expression(operation);
}

static const Expression *
random_condition(Scope scope, bool surely_on_data, int depth)
{
	static const QdOp connectives[] = {QD_AND, QD_AND, QD_OR, QD_OR, QD_NOT};
	Expression condition = {.op = PICK(connectives)};

	if (depth > 0 && random_below(3) == 0)
	{
		for (int i = 0; i < qd_ops[condition.op].arity; i++)
			condition.operand[i] = random_condition(scope, surely_on_data, depth - 1);
		return new_expression(condition);
	}
	condition.op = QD_LESS + random_below(QD_NOT_EQUAL - QD_LESS + 1);
	condition.operand[0] = random_variable(scope);
	if (surely_on_data)
		condition.operand[1] = element(IN_EPSILON, NULL);
	else if (scope.in_iteration && random_below(4) == 0)
		condition.operand[1] = element(ITERATION, NULL);
	else
		condition.operand[1] = random_value(scope, 1);
	return new_expression(condition);
}

static const Statement *random_block(Scope scope, int length, const Statement *next);

static Statement *
random_stop(Scope scope)
{
	Statement *stop =
		new_statement((Statement){.kind = STOP, .value = random_condition(scope, true, 1)});

	stop->stops_on = random_below(2);
	scope.depth++;
	scope.in_iteration = false;
	stop->body = random_block(scope, random_below(3), NULL);
	return stop;
}

static Statement *
random_statement(Scope scope)
{
	Scope inner = {.depth = scope.depth + 1,
				   .in_for_each = scope.in_for_each,
				   .in_iteration = scope.in_iteration};
	Statement *statement = new_statement((Statement){.kind = IF});
	int choice = scope.depth < 3 ? random_below(20) : 8 + random_below(12);

	if (choice < 4)
	{
		statement->value = random_condition(scope, false, 2);
		statement->body = random_block(inner, 1 + random_below(2), NULL);
		statement->otherwise = random_block(inner, random_below(2), NULL);
	}
	else if (choice == 4)
	{
		statement->value = random_condition(scope, true, 1);
		statement->body = assignment(element(EMPOUT, NULL), number(random_below(5) == 0), NULL);
	}
	else if (choice < 7 && !scope.in_for_each)
	{
		inner.in_for_each = true;
		statement->kind = FOR_EACH;
		statement->body = random_block(inner, 1 + random_below(2), NULL);
	}
	else if (choice == 7 && scope.in_iteration)
		return random_stop(scope);
	else if (choice == 8)
		return assignment(element(INDEX, NULL), number(1 + random_below(EXTENT)), NULL);
	else if (choice == 9)
		return assignment(element(OUT_MESSAGE, NULL),
						  new_expression((Expression){.op = QD_TEXT,
													  .text = random_below(2) ? "yes" : "no root"}),
						  NULL);
	else
	{
		statement->kind = ASSIGN;
		statement->target = random_variable(scope);
		statement->value = random_value(scope, 2);
	}
	return statement;
}

static const Statement *
random_block(Scope scope, int length, const Statement *next)
{
	for (; length > 0; length--)
	{
		Statement *statement = random_statement(scope);

		statement->next = next;
		next = statement;
	}
	return next;
}

/* Every pass meets a stop test, so a run that reaches the bound has run out of iterations. */
static const Statement *
random_iteration(const Statement *next)
{
	Scope scope = {.depth = 1, .in_iteration = true};
	Statement *loop = new_statement((Statement){.kind = ITERATE + random_below(4), .next = next});

	loop->body = random_block(scope, random_below(3), NULL);
	if (loop->kind == ITERATE_WHILE || loop->kind == ITERATE_BOUNDED)
		loop->value = random_condition(scope, true, 0);
	else
	{
		Statement *stop = random_stop(scope);

		stop->next = loop->body;
		loop->body = stop;
	}
	loop->body = random_block(scope, 1 + random_below(3), loop->body);
	return loop;
}

const Statement *
random_tree(void)
{
	const Statement *tree = random_block((Scope){0}, 1 + random_below(3), NULL);

	while (random_below(5) < 2)
		tree = random_iteration(tree);
	tree = random_block((Scope){0}, random_below(3), tree);

	for (int i = 1; i <= EXTENT; i++)
		tree = assignment(element(SCRATCH_ARRAY, number(i)), element(IN_ARRAY, number(i)), tree);
	tree = assignment(element(SCRATCH, NULL), element(IN_B, NULL), tree);
	return assignment(element(INDEX, NULL), number(1), tree);
}
