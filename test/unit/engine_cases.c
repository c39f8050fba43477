#include "unit/engine_cases.h"

#include <float.h>
#include <omp.h>
#include <stdio.h>

#include "core/graph/builder.h"
#include "core/text/text.h"
#include "unit/determinants.h"

/* The signalling NaN has the bits by which a batch marks a text. */
const double special_values[] = {0,
								 -0.0,
								 1,
								 -1,
								 2,
								 0.5,
								 -2.5,
								 1e300,
								 0x1p53 - 1,
								 -0x1p32 - 3,
								 DBL_MAX,
								 -DBL_MAX,
								 DBL_MIN,
								 DBL_TRUE_MIN,
								 INFINITY,
								 -INFINITY,
								 NAN,
								 -NAN,
								 __builtin_nans("1")};
const int special_value_count = QD_LENGTH(special_values);

double
random_value(void)
{
	if (random_below(8) == 0)
		return special_values[random_below(special_value_count)];
	return random_below(2) ? random_below(5) - 2 : random_below(2000) / 317.0 - 2;
}

typedef struct Generator
{
	QdBuilder builder;
	QD_VECTOR(QdRef) numbers; /* anything that can be computed with */
	QD_VECTOR(QdRef) guards;
} Generator;

static uint32_t
element(QdBuilder *builder, const char *base, int index)
{
	return qd_name_id(builder, &(QdName){.base = base, .index = {index + 1}});
}

/* Mostly new nodes, which only one line or one arm needs, over a few that are shared. */
static QdRef
random_expression(Generator *generator, int size)
{
	static const QdOp common[] = {QD_ADD, QD_SUBTRACT, QD_MULTIPLY, QD_SELECT};
	QdRef operands[3] = {0};

	if (size <= 0)
		return generator->numbers.items[random_below((int) generator->numbers.count)];

	QdOp op = random_below(3) ? common[random_below(QD_LENGTH(common))]
							  : (QdOp) (QD_ADD + random_below(QD_OP_COUNT - QD_ADD));
	int arity = qd_ops[op].arity;

	size--;
	for (int i = 0; i < arity; i++)
	{
		int part = i == arity - 1 ? size : random_below(size / (arity - i - 1) + 1);

		operands[i] = random_expression(generator, part);
		size -= part;
	}

	QdRef ref = qd_operation(&generator->builder, op, operands[0], operands[1], operands[2]);

	if (random_below(16) == 0)
		qd_push(&generator->numbers, ref);
	return ref;
}

static QdRef
random_guard(Generator *generator)
{
	QdRef earlier = *qd_top(&generator->guards);
	QdRef guard = random_expression(generator, random_below(4));

	if (random_below(4) > 0)
		guard = qd_operation(&generator->builder, QD_LESS + random_below(6), guard,
							 random_expression(generator, 0), 0);
	if (random_below(2))
		earlier = generator->guards.items[random_below((int) generator->guards.count)];
	if (random_below(3) == 0)
		guard = earlier;
	else if (random_below(2))
		guard = qd_operation(&generator->builder, QD_AND, earlier, guard, 0);
	qd_push(&generator->guards, guard);
	if (random_below(4) == 0)
		qd_push(&generator->numbers, guard);
	return guard;
}

static QdRef
random_result(Generator *generator, int size)
{
	if (random_below(10) == 0)
		return qd_text(&generator->builder, "none", 1 + random_below(4));
	if (random_below(6) > 0)
		return random_expression(generator, random_below(3) ? random_below(size) : 0);

	QdRef condition = random_guard(generator);
	QdRef first = random_result(generator, size);

	return qd_operation(&generator->builder, QD_SELECT, condition, first,
						random_result(generator, size));
}

QdGraph
random_guarded_graph(int size)
{
	Generator generator = {0};
	QdBuilder *builder = &generator.builder;
	int outputs = 1 + random_below(random_below(2) ? 3 : 20);

	for (int i = random_below(20); i >= 0; i--)
		qd_push(&generator.numbers, qd_input(builder, element(builder, "x", i)));
	qd_push(&generator.numbers, qd_number(builder, random_value()));
	qd_push(&generator.numbers, qd_truth(builder, random_below(2)));
	qd_push(&generator.guards, generator.numbers.items[0]);

	for (int lines = 1 + random_below(30); lines > 0; lines--)
	{
		QdRef guard = random_below(5) ? random_guard(&generator) : QD_NO_REF;

		qd_add_line(builder, element(builder, "y", random_below(outputs)), guard,
					random_result(&generator, size));
	}
	return qd_finish(builder, NULL);
}

QdGraph
graph_of_every_operation(void)
{
	QdBuffer text = {0};

	for (QdOp op = QD_FIRST_OPERATION; op < QD_OP_COUNT; op++)
	{
		static const char *const arguments[] = {NULL, "a", "a, b", "a, b, c"};
		const QdOpInfo *info = &qd_ops[op];

		if (info->precedence == QD_BINDS_CALL)
			qd_append_format(&text, "y(%d) = %s(%s)\n", op, info->name, arguments[info->arity]);
		else
			qd_append_format(&text, "y(%d) = %s %s b\n", op, info->arity == 2 ? "a" : "",
							 info->name);
	}
	return graph_from_text(qd_string(&text));
}

QdGraph
graph_from_text(const char *text)
{
	return qd_read_determinant(source_of(text));
}

QdGraph
example_graph(const char *name, int n, int iterations)
{
	FILE *file = fopen(qd_format("docs/examples/%s.json", name), "r");
	char *text = QD_ZEROED(char, 1 << 16);
	QdParam params = with_size((QdParam){0}, "n", n);

	CHECK(file && fread(text, 1, (1 << 16) - 1, file) > 0);
	fclose(file);
	params = iterations ? with_size(params, "iterations", iterations)
						: with_size(with_size(params, "k", n), "m", n);
	return qd_build(qd_compile(source_of(text), NULL, NULL),
					&(QdBuildOptions){.params = params, .limits = QD_DEFAULT_LIMITS});
}

static double
fetch(uint32_t input, void *inputs)
{
	return ((const double *) inputs)[input];
}

const QdResult *
reference_results(const QdGraph *graph, const double *inputs)
{
	return qd_evaluate(graph, fetch, (void *) inputs);
}

bool
count_reports(double done, void *count)
{
	CHECK(omp_get_level() == 0 && done >= 0 && done <= 1);
	++*(int *) count;
	return true;
}

bool
stop_at_once(double done, void *count)
{
	return !count_reports(done, count);
}
