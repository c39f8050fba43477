#include "unit/determinants.h"

#include "core/graph/stored.h"
#include "core/text/text.h"

QdParam
with_size(QdParam params, const char *name, int64_t size)
{
	return qd_param_with(params, name, (QdParam){.kind = QD_PARAM_INTEGER, .integer = size});
}

QdGraph
build_program(const char *text, QdBranching branching, QdParam params)
{
	QdBuildOptions options = {.params = params, .branching = branching};

	/* A mutated program may well loop for ever. */
	options.limits.steps = 2000000;
	options.limits.operations = 200000;
	options.limits.paths = 300;
	return qd_build(qd_compile(source_of(text), NULL, &params), &options);
}

QdGraph
read_text(const char *text)
{
	return qd_read_determinant(source_of(text));
}

const char *
native_text(const QdGraph *graph)
{
	QdBuffer text = {0};

	qd_write_native(graph, &text);
	return qd_string(&text);
}

const char *
qsystem_text(const QdGraph *graph)
{
	QdBuffer text = {0};

	qd_write_qsystem(graph, &text);
	return qd_string(&text);
}

QdBuffer
stored_bytes(const QdGraph *graph)
{
	QdBuffer bytes = {0};

	qd_pack(graph, &bytes);
	return bytes;
}

bool
same_graph(const QdGraph *a, const QdGraph *b)
{
	QdBuffer first = stored_bytes(a);
	QdBuffer second = stored_bytes(b);

	return first.count == second.count && memcmp(first.items, second.items, first.count) == 0;
}

static double
fetch_value(uint32_t input, void *values)
{
	return ((const double *) values)[input];
}

QdResult *
evaluate_at(const QdGraph *graph, const double *values)
{
	return qd_evaluate(graph, fetch_value, (void *) values);
}

QdRef
named_input(QdBuilder *builder, const char *base, uint32_t index)
{
	return qd_input(builder, qd_name_id(builder, &(QdName){.base = base, .index = {index}}));
}

void
add_output(QdBuilder *builder, const char *base, uint32_t index, QdRef value)
{
	qd_add_line(builder, qd_name_id(builder, &(QdName){.base = base, .index = {index}}), QD_NO_REF,
				value);
}

/* One in three has fields. */
static uint32_t
random_name(QdBuilder *builder)
{
	static const char *const words[] = {
		"a",    "b",    "A",    "x_1",   "сумма", "two words", "say \"hi\"", "it's",
		"when", "true", "NaN",  "empty", "abs",   "max",       "select",     "1st",
		"a=b",  "a;b",  "{",    "@1",    "#",     "a\\b",      "E",          "−",
		" ",    "e5",   "a(1)", "round", "hypot", "z.re"};
	static const uint32_t indices[] = {1, 2, 10, 300, QD_MAX_INDEX};
	QdBuffer base = {0};
	QdName name = {0};

	for (int rank = 0;;)
	{
		int marked = rank;

		qd_append(&base, PICK(words));
		while (rank < QD_MAX_RANK && random_below(2))
			name.index[rank++] = PICK(indices);
		if (random_below(3) > 0 || base.count > 200)
			break;
		for (; marked < rank; marked++)
			qd_append(&base, QD_INDEX_MARK);
		qd_append(&base, QD_FIELD_MARK);
	}
	name.base = qd_string(&base);
	return qd_name_id(builder, &name);
}

static QdRef
random_leaf(QdBuilder *builder)
{
	static const double numbers[] = {0,         -0.0,    1,      -3,    0.1,
									 -1e-6,     1.0 / 3, 5e-324, 1e308, INFINITY,
									 -INFINITY, NAN,     1e15,   1e21,  9007199254740993.0,
									 2};
	static const char *const texts[] = {"",        "no real solution", "it's",  "a\nb\r\tc", "\\n",
										"\"{;}\"", "нет решений",      "\x01#", "x when y"};
	const char *text = PICK(texts);

	switch (random_below(8))
	{
		case 0:
			return qd_text(builder, text, strlen(text));
		case 1:
			return qd_truth(builder, random_below(2));
		case 2:
		case 3:
			return qd_number(builder, PICK(numbers));
		default:
			return qd_input(builder, random_name(builder));
	}
}

QdGraph
random_graph(void)
{
	QdBuilder builder = {0};
	QdRef refs[20];
	int count = 0;

	while (count < 6)
		refs[count++] = random_leaf(&builder);
	for (int tries = random_below(15); tries > 0; tries--)
	{
		QdOp op = QD_FIRST_OPERATION + random_below(QD_OP_COUNT - QD_FIRST_OPERATION);
		QdRef operands[3] = {0};

		for (int i = 0; i < qd_ops[op].arity; i++)
			operands[i] = refs[random_below(count)];
		if (!qd_computes_with_text(&builder, op, operands))
			refs[count++] = qd_operation(&builder, op, operands[0], operands[1], operands[2]);
	}
	for (int lines = random_below(5); lines > 0; lines--)
	{
		uint32_t output = random_name(&builder);
		QdRef guard = refs[random_below(count)];

		if (random_below(2) || qd_may_be_text(&builder, guard))
			guard = QD_NO_REF;
		qd_add_line(&builder, output, guard, refs[count - 1 - random_below(6)]);
	}
	return qd_finish(&builder, NULL);
}
