/*
 * Builds with L, 2L and 4L iterations. If the program is realizable, later iterations add
 * operations only on ever higher levels, so the lowest level that changes is higher the second
 * time.
 */
#include "core/program/realizability.h"

#include "core/graph/measure.h"

#define LEAST_ITERATIONS 4
#define NO_LEVEL UINT32_MAX
#define CAVEAT "This is evidence from three builds, not a proof."

static bool
is_iterative(const QdProgram *program)
{
	for (size_t i = 0; i < program->parameters.count; i++)
		if (strcmp(program->parameters.items[i].name, QD_ITERATIONS) == 0)
			return true;
	return false;
}

/* The iterations of the first build: those that params give, unless they are too few to tell. */
static long long
first_iterations(const QdParam *params)
{
	const QdParam *given = qd_param_member(params, QD_ITERATIONS);
	int64_t iterations = given ? qd_require_integer(given, QD_ITERATIONS) : 0;

	return QD_MIN(QD_MAX(iterations, LEAST_ITERATIONS), INT32_MAX);
}

static QdProfile
build_profile(const QdProgram *program, const QdBuildOptions *options)
{
	QdGraph graph = qd_build(program, options);
	QdProfile profile = qd_profile(&graph);

	qd_free(graph.nodes);
	qd_free(graph.lines);
	return profile;
}

static uint32_t
operations_on(const QdProfile *profile, uint32_t level)
{
	return level <= profile->height ? profile->operations[level] : 0;
}

static uint32_t
lowest_growing_level(const QdProfile *shorter, const QdProfile *longer)
{
	for (uint32_t level = 1; level <= longer->height; level++)
	{
		qd_tick(level);
		if (longer->operations[level] > operations_on(shorter, level))
			return level;
	}
	return NO_LEVEL;
}

QdRealizability
qd_realizability(const QdProgram *program, QdBuildOptions options)
{
	if (!is_iterative(program))
	{
		build_profile(program, &options);
		return (QdRealizability){.realizable = true,
								 .reason =
									 "The program has no parameter \"" QD_ITERATIONS
									 "\", and its determinant is finite at this size. This is "
									 "evidence for other sizes, not a proof."};
	}

	long long least = first_iterations(&options.params);
	QdProfile profiles[3];

	for (int i = 0; i < 3; i++)
	{
		options.params = qd_param_with(options.params, QD_ITERATIONS,
									   (QdParam){.kind = QD_PARAM_INTEGER, .integer = least << i});
		profiles[i] = build_profile(program, &options);
		options.notices = NULL; /* the longer builds would say the same */
	}

	uint32_t first = lowest_growing_level(&profiles[0], &profiles[1]);
	uint32_t second = lowest_growing_level(&profiles[1], &profiles[2]);

	if (second == NO_LEVEL)
		return (QdRealizability){
			.realizable = true,
			.reason = qd_format("No level grows from %lld to %lld iterations. " CAVEAT, 2 * least,
								4 * least)};
	if (second > first)
		return (QdRealizability){
			.realizable = true,
			.reason = qd_format(
				"The low levels stop growing: the lowest that grows is level %u from %lld "
				"to %lld iterations, and level %u from %lld to %lld. " CAVEAT,
				first, least, 2 * least, second, 2 * least, 4 * least)};
	return (QdRealizability){
		.realizable = false,
		.reason = qd_format(
			"Level %u keeps growing: it holds %u, %u and %u operations at %lld, %lld and "
			"%lld iterations. " CAVEAT,
			second, operations_on(&profiles[0], second), operations_on(&profiles[1], second),
			operations_on(&profiles[2], second), least, 2 * least, 4 * least)};
}
