/*
 * The sizes among the params are held under a cap that rises, with one repetition and with two. The
 * best picture shows the most source lines at work, and is the largest that is seen at a glance, or
 * else the smallest. A matrix product has 12 operations at n = 2 and 45 at n = 3, but 27 of those
 * are on one level, so it is drawn at n = 2. A stencil has no inside at n = 2, and so never is.
 */
#include "core/program/drawing/sample.h"

#include "core/graph/measure.h"
#include "core/program/drawing/drawing.h"
#include "core/program/sizes/search.h"

#define GLANCE_WIDTH 12
#define GLANCE_HEIGHT 13

/* One more line at work is not worth a graph that is larger than this. */
#define MAX_WORK_FOR_LINES 200

/* A choice up to this may be an exponent, and one above it is an enumerator. */
#define MAX_EXPONENT 32

static const int64_t size_caps[] = {2, 3, 4, 6, 8};

typedef struct Caps
{
	int64_t size;
	int64_t repetitions;
} Caps;

typedef struct Trial
{
	const QdSource *source;
	const char *entry;
	QdBuildOptions options;
	QdExplanation explanation;
} Trial;

/* The cap on a member of an object. Strides, offsets and capacities have none. */
static int64_t
cap_of(const QdParam *member, const QdParam *object, Caps caps)
{
	switch (qd_use_of_param(&(QdMissingParam){.path = member->key, .type = QD_INT32}, object))
	{
		case QD_USE_REPETITIONS:
			return caps.repetitions;
		case QD_USE_SIZE:
		case QD_USE_ROW_LENGTH:
			return caps.size;
		case QD_USE_CHOICE:
			return member->integer <= MAX_EXPONENT ? caps.size : INT64_MAX;
		default:
			return INT64_MAX;
	}
}

/* A copy of an object within the caps. Arrays hold indices, and stay. */
static QdParam
capped(QdParam object, Caps caps)
{
	QdParam *members = QD_NEW(QdParam, object.count);

	for (uint32_t i = 0; i < object.count; i++)
	{
		QdParam member = object.items[i];

		qd_tick(i);
		if (member.kind == QD_PARAM_INTEGER)
			member.integer = QD_MIN(member.integer, cap_of(&member, &object, caps));
		members[i] = member.kind == QD_PARAM_OBJECT ? capped(member, caps) : member;
	}
	object.items = members;
	return object;
}

/* The work for qd_try. */
static void
run_trial(void *context)
{
	Trial *trial = context;

	/* A source keeps its line map, which would go with a failed trial's pool. */
	const QdSource *source = qd_copy_source(trial->source);
	const QdProgram *program = qd_compile(source, trial->entry, &trial->options.params);

	trial->explanation = qd_explain(source, program, trial->options);
}

/* Higher for a better picture. To be seen at a glance is worth a quarter of the lines at work. */
static int64_t
merit_of(const QdExplanation *explanation)
{
	QdMeasures measures = qd_measure(&explanation->graph);
	bool fits_a_glance = measures.width <= GLANCE_WIDTH && measures.height <= GLANCE_HEIGHT;
	int64_t lines_at_work = 0;

	for (size_t i = 0; i < explanation->lines.count; i++)
	{
		qd_tick(i);
		lines_at_work += explanation->lines.items[i].operations > 0;
	}
	if (measures.work > MAX_WORK_FOR_LINES)
		lines_at_work = 1;
	return fits_a_glance ? 4 * lines_at_work * QD_MAX_DRAWN_NODES + measures.work
						 : 3 * lines_at_work * QD_MAX_DRAWN_NODES - measures.work;
}

/* Keeps the graph at these params if it is the best so far. False if larger ones are of no use. */
static bool
try_params(QdGraphSample *best, Trial trial, QdParam params)
{
	trial.options.params = params;

	QdTryResult result = qd_try(run_trial, &trial);
	bool is_too_large = result.failed ? result.error.kind == QD_LIMIT_EXCEEDED
									  : !qd_can_draw(&trial.explanation.graph);

	if (result.failed || is_too_large ||
		(best->is_found && merit_of(&trial.explanation) <= merit_of(&best->explanation)))
		qd_free_pool(result.pool);
	else
		*best =
			(QdGraphSample){.is_found = true, .params = params, .explanation = trial.explanation};
	return !is_too_large;
}

QdGraphSample
qd_sample_graph(const QdSource *source, const char *entry, QdBuildOptions options)
{
	Trial trial = {.source = source, .entry = entry, .options = options};
	QdGraphSample best = {0};

	trial.options.notices = NULL;
	trial.options.limits = qd_trial_limits(options.limits);
	for (int repetitions = 1; repetitions <= 2; repetitions++)
		for (size_t i = 0; i < QD_LENGTH(size_caps); i++)
			if (!try_params(&best, trial,
							capped(options.params,
								   (Caps){.size = size_caps[i], .repetitions = repetitions})))
				break;

	/* Some programs refuse small sizes, or do nothing at them. */
	if (!best.is_found || merit_of(&best.explanation) == 0)
		try_params(&best, trial, options.params);
	return best;
}
