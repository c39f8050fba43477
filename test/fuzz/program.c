/* Flowcharts and C. The two have a corpus each. */
#include "fuzz/fuzz.h"

#include "core/program/explain.h"

void
fuzz_one(const char *bytes, size_t length)
{
	const QdSource *source = text_of(bytes, length);
	const QdProgram *program = qd_compile(source);
	QdArgument *arguments = QD_ZEROED(QdArgument, program->parameters.count);
	QdBuildOptions options = {arguments, program->parameters.count,
							  length % 2 ? QD_SPLIT : QD_MERGE,
							  .limits = {.operations = 2000, .paths = 50, .steps = 20000}};

	for (size_t i = 0; i < program->parameters.count; i++)
	{
		arguments[i] = (QdArgument){program->parameters.items[i].name,
									.value = 2 + (int64_t) (length / 2 % 2)};
		for (int k = 0; k < 4 && program->parameters.items[i].is_array; k++)
			qd_push(&arguments[i].elements, k / 2);
		arguments[i].rank = program->parameters.items[i].is_array;
	}

	QdGraph graph = qd_build(program, &options);
	size_t operations = 0;

	exercise(&graph);

	/* This build takes no shortcut that makes a node, and must come to the same. */
	QdExplainedLines lines = qd_explain(source, program, options).lines;

	for (size_t i = 0; i < lines.count; i++)
		operations += lines.items[i].operations;
	assert(operations == graph.node_count - graph.leaf_count);
}
