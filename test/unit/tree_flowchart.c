/* Draws a tree as a flowchart, from the end backwards, so that each block knows its successor. */
#include "unit/tree.h"

enum
{
	START,
	END,
	PROCESS,
	DECISION,
	INPUT,
	OUTPUT
};

typedef struct Chart
{
	QdBuffer vertices;
	QdBuffer edges;
	int count;
} Chart;

static const char *
spell(const Expression *expression)
{
	const Expression *const *operand = expression->operand;
	const QdOpInfo *info = &qd_ops[expression->op];

	if (expression->op == QD_NUMBER)
		return qd_format("%g", expression->number);
	if (expression->op == QD_TEXT)
		return qd_format("'%s'", expression->text);
	if (expression->op == QD_INPUT && !operand[0])
		return variable_names[expression->variable];
	if (expression->op == QD_INPUT)
		return qd_format("%s(%s)", variable_names[expression->variable], spell(operand[0]));
	if (info->arity == 1)
		return qd_format("%s(%s)", info->name, spell(operand[0]));
	if (info->precedence == QD_BINDS_CALL)
		return qd_format("%s(%s, %s)", info->name, spell(operand[0]), spell(operand[1]));
	return qd_format("(%s %s %s)", spell(operand[0]), info->name, spell(operand[1]));
}

static int
vertex(Chart *chart, int type, const char *content)
{
	chart->count++;
	qd_append_format(&chart->vertices, "%s{\"Id\":%d,\"Type\":%d,\"Content\":\"%s\"}",
					 chart->count > 1 ? ",\n" : "", chart->count, type, content);
	return chart->count;
}

static void
edge(Chart *chart, int from, int to, int type)
{
	qd_append_format(&chart->edges, "%s{\"From\":%d,\"To\":%d,\"Type\":%d}",
					 chart->edges.count > 0 ? "," : "", from, to, type);
}

static int
step(Chart *chart, int type, const char *content, int next)
{
	int id = vertex(chart, type, content);

	edge(chart, id, next, 2);
	return id;
}

static int draw_block(Chart *chart, const Statement *statement, int next, int after_iteration);

static const char *
loop_test(const Statement *loop)
{
	if (loop->kind == FOR_EACH)
		return "i <= n";
	if (loop->kind == ITERATE_WHILE)
		return qd_format("%s & it <= iterations", spell(loop->value));
	if (loop->kind == ITERATE_BOUNDED)
		return qd_format("it <= iterations & %s", spell(loop->value));
	return loop->kind == ITERATE ? "it <= iterations" : "it > iterations";
}

static int
draw_loop(Chart *chart, const Statement *loop, int next, int after_iteration)
{
	bool each = loop->kind == FOR_EACH;
	bool at_foot = loop->kind == ITERATE_AT_FOOT;
	int test = vertex(chart, DECISION, loop_test(loop));
	int increment = step(chart, PROCESS, each ? "i = i + 1" : "it = it + 1", test);
	int body = draw_block(chart, loop->body, increment, each ? after_iteration : next);

	edge(chart, test, body, !at_foot);
	edge(chart, test, next, at_foot);
	return step(chart, PROCESS, each ? "i = 1" : "it = 1", at_foot ? body : test);
}

static int
draw_block(Chart *chart, const Statement *statement, int next, int after_iteration)
{
	if (!statement)
		return next;
	next = draw_block(chart, statement->next, next, after_iteration);
	if (statement->kind == ASSIGN)
		return step(chart, PROCESS,
					qd_format("%s = %s", spell(statement->target), spell(statement->value)), next);
	if (statement->kind != IF && statement->kind != STOP)
		return draw_loop(chart, statement, next, after_iteration);

	bool stops = statement->kind == STOP;
	bool body_edge = !stops || statement->stops_on;
	int test = vertex(chart, DECISION, spell(statement->value));

	edge(chart, test,
		 draw_block(chart, statement->body, stops ? after_iteration : next, after_iteration),
		 body_edge);
	edge(chart, test, draw_block(chart, statement->otherwise, next, after_iteration), !body_edge);
	return test;
}

const char *
flowchart_of(const Statement *tree)
{
	Chart chart = {0};
	int outputs = step(&chart, OUTPUT, "x, X[n], msg", vertex(&chart, END, "End"));
	int inputs = step(&chart, INPUT, "a, b, A[n], e, iterations",
					  draw_block(&chart, tree, outputs, outputs));

	step(&chart, START, "Start", inputs);
	return qd_format("{\"Vertices\":[\n%s],\n\"Edges\":[%s]}", qd_string(&chart.vertices),
					 qd_string(&chart.edges));
}

QdGraph
build_tree(const char *flowchart, QdBranching branching)
{
	QdParam params = with_size(with_size((QdParam){0}, "n", EXTENT), "iterations", ITERATIONS);

	return build_program(flowchart, branching, params);
}
