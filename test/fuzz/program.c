/* Flowcharts and C. The two have a corpus each. */
#include "fuzz/fuzz.h"

#include "core/program/advice/advice.h"
#include "core/program/explain.h"

/* What the input's length chooses, so that the fuzzer varies it. */
typedef struct Choices
{
	QdBranching branching;
	int size;
	bool gives_arrays; /* or else arrays of integers are data */
} Choices;

/* Adds a value at the path for a variable of this type, or for those of its members that take one.
 */
static QdParam
with_value(QdParam params, const char *path, const QdType *type, Choices choices)
{
	static QdParam indices[] = {{.kind = QD_PARAM_INTEGER, .integer = 0},
								{.kind = QD_PARAM_INTEGER, .integer = 0},
								{.kind = QD_PARAM_INTEGER, .integer = 1},
								{.kind = QD_PARAM_INTEGER, .integer = 1}};
	bool is_member = strchr(path, '.');

	if (!type || qd_is_integer_type(type))
		return qd_param_with(params, path,
							 (QdParam){.kind = QD_PARAM_INTEGER, .integer = choices.size});
	if (type->kind == QD_TYPE_POINTER || type->kind == QD_TYPE_ARRAY)
		type = type->of;
	if (qd_is_integer_type(type) && choices.gives_arrays)
		return qd_param_with(
			params, path,
			(QdParam){.kind = QD_PARAM_ARRAY, .count = QD_LENGTH(indices), .items = indices});
	for (size_t i = 0; !is_member && i < type->members.count; i++)
		if (type->members.items[i].name)
			params = with_value(params, qd_format("%s.%s", path, type->members.items[i].name),
								type->members.items[i].type, choices);
	return params;
}

void
fuzz_one(const char *bytes, size_t length)
{
	const QdSource *source = text_of(bytes, length);
	const QdProgram *program = qd_compile(source, NULL, NULL);
	Choices choices = {.branching = QD_BRANCHES_SPLIT + length % 3,
					   .size = 2 + (int) (length / 3 % 2),
					   .gives_arrays = length / 6 % 2};
	QdBuildOptions options = {.branching = choices.branching,
							  .limits = {.operations = 2000, .paths = 50, .steps = 20000},
							  .notices = QD_ZEROED(QdNotices, 1)};

	for (size_t i = 0; i < program->parameters.count; i++)
		options.params = with_value(options.params, program->parameters.items[i].name,
									program->parameters.items[i].type, choices);

	QdGraph graph = qd_build(program, &options);
	size_t operations = 0;

	exercise(&graph);

	/* This build makes no node on the fast path, and must come to the same. */
	QdExplainedLines lines = qd_explain(source, program, options).lines;

	for (size_t i = 0; i < lines.count; i++)
		operations += lines.items[i].operations;
	assert(operations == graph.node_count - graph.leaf_count);

	QdLoopTable loops = qd_advise_on_loops(program, NULL, &options, options.notices);

	for (size_t i = 0; i < loops.rows.count; i++)
		assert(loops.rows.items[i].gain <= loops.rows.items[i].share + 1e-9);
}
