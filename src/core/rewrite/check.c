/*
 * The judge of rewrites. It prints the whole program, compiles that text, and builds it at every
 * check size. Real tiles are larger than those sizes, so a tiled program is also run with tiles of
 * 2, which give the verdict on a loop over tiles. Those alone would not do: a dependence that
 * reaches 4 rows down and 1 column back is safe between such tiles, and not between tall ones.
 */
#include "core/graph/stored.h"
#include "core/rewrite/rewriter.h"

/* What a trial costs is counted in operations and tokens; this much takes some ten seconds. */
#define EFFORT 2e7

#define HASTY_WORK 3000

typedef struct Run
{
	QdRewriter *rewriter;
	const char *text;
	bool surveys;
	bool is_equal;
	const char *copy; /* of the text, in which the reports have their places */
	QdLoopReports reports;
} Run;

typedef struct Trial
{
	QdRewriter *rewriter;
	QdSites sites;
	const QdLoopReport **reports; /* for each site */
	bool passes;
} Trial;

static QdBuffer
determinant_at(const QdRewriter *rewriter, const QdProgram *program, QdSurvey *survey, size_t size)
{
	QdBuildOptions options = {.params = rewriter->check.sizes.items[size].params,
							  .branching = QD_BRANCHES_SELECT,
							  .limits = rewriter->check.limits,
							  .takes_all_writes = true};
	QdGraph graph = survey ? qd_survey(survey, &options) : qd_build(program, &options);
	QdBuffer packed = {0};

	qd_pack(&graph, &packed);
	qd_free(graph.nodes);
	return packed;
}

void
qd_survey_source(QdRewriter *rewriter)
{
	QdSurvey *survey = qd_begin_survey(rewriter->check.program);

	rewriter->determinants = QD_NEW(QdBuffer, rewriter->check.sizes.count);
	for (size_t i = 0; i < rewriter->check.sizes.count; i++)
		rewriter->determinants[i] = determinant_at(rewriter, rewriter->check.program, survey, i);
	rewriter->reports = qd_loop_reports(survey);
	rewriter->effort_left = EFFORT;
}

static void
run_text(void *context)
{
	Run *run = context;
	QdRewriter *rewriter = run->rewriter;
	const QdCheckSizes *check = &rewriter->check;
	QdSource *source = qd_new_source(qd_copy_string(run->text, strlen(run->text)));

	source->file = rewriter->source->file;
	rewriter->effort_left -= (double) rewriter->written.tokens.count;

	QdProgram *program = qd_compile_shrunk(source, rewriter->options->entry,
										   &check->sizes.items[0].params, &check->shrinking);
	QdSurvey *survey = run->surveys ? qd_begin_survey(program) : NULL;

	for (size_t i = 0; i < check->sizes.count; i++)
	{
		if (rewriter->is_hasty && i > 0 && check->sizes.items[i].work > HASTY_WORK)
			continue;
		rewriter->effort_left -= check->sizes.items[i].work;

		QdBuffer packed = determinant_at(rewriter, program, survey, i);
		const QdBuffer *wanted = &rewriter->determinants[i];

		if (packed.count != wanted->count || memcmp(packed.items, wanted->items, packed.count) != 0)
			return;
		qd_free(packed.items);
	}
	if (survey)
		run->reports = qd_loop_reports(survey);
	run->copy = source->text;
	run->is_equal = true;
}

bool
qd_has_same_determinant(QdRewriter *rewriter, const char *text)
{
	Run run = {.rewriter = rewriter, .text = text};

	qd_free_pool(qd_try(run_text, &run).pool);
	return run.is_equal;
}

static const QdLoopReport *
report_at(const Run *run, size_t offset)
{
	for (size_t i = 0; i < run->reports.count; i++)
		if (run->reports.items[i].keyword &&
			run->reports.items[i].keyword->at == run->copy + offset)
			return &run->reports.items[i];
	return NULL;
}

/* Takes the reports on those loops for which this tiling speaks. */
static bool
passes_with(Trial *trial, QdTiling tiling)
{
	Run run = {.rewriter = trial->rewriter,
			   .text = qd_print_program(trial->rewriter, tiling, NULL, NULL),
			   .surveys = tiling != QD_THIN_TILES};

	run_text(&run);
	for (size_t i = 0; run.is_equal && run.surveys && i < trial->sites.count; i++)
	{
		QdTree loop = *trial->sites.items[i].loop;

		if (loop.is_over_tiles != (tiling == QD_SMALL_TILES))
			continue;
		loop.report = trial->reports[i] = report_at(&run, loop.printed_at);
		if (loop.must_be_parallel && !qd_can_share(trial->rewriter, &loop))
			return false;
		if (loop.must_be_parallel && loop.is_over_tiles && loop.report->verdict != QD_LOOP_PARALLEL)
			return false;
	}
	return run.is_equal;
}

static void
judge(void *context)
{
	Trial *trial = context;
	bool has_tiles = false;
	bool has_columns = false;

	for (size_t i = 0; i < trial->sites.count; i++)
	{
		has_tiles |= trial->sites.items[i].loop->tile != QD_NO_TILE;
		has_columns |= trial->sites.items[i].loop->tile == QD_TILE_COLUMNS;
	}
	trial->passes = (!has_columns || passes_with(trial, QD_THIN_TILES)) &&
					passes_with(trial, QD_REAL_TILES) &&
					(!has_tiles || passes_with(trial, QD_SMALL_TILES));
}

bool
qd_check_program(QdRewriter *rewriter)
{
	Trial trial = {.rewriter = rewriter, .sites = qd_sites(rewriter)};

	trial.reports = QD_ZEROED(const QdLoopReport *, trial.sites.count);

	QdPool *pool = qd_try(judge, &trial).pool;

	if (trial.passes)
	{
		QdPool *older = rewriter->pool;

		for (size_t i = 0; i < trial.sites.count; i++)
			trial.sites.items[i].loop->report = trial.reports[i];
		rewriter->pool = pool;
		pool = older;
	}
	if (pool)
		qd_free_pool(pool);
	qd_free(trial.sites.items);
	qd_free(trial.reports);
	return trial.passes;
}

bool
qd_try_rewrite(QdRewriter *rewriter, QdTree *loop, QdTrees replacement)
{
	if (replacement.count == 0 || rewriter->effort_left <= 0)
		return false;

	QdTree before = *loop;
	bool is_one_loop = replacement.count == 1 && replacement.items[0]->kind == QD_FOR;

	*loop = is_one_loop ? *replacement.items[0] : *qd_new_compound(NULL, replacement);
	loop->slot = before.slot;
	loop->is_new = true;
	if (qd_check_program(rewriter))
		return true;
	*loop = before;
	return false;
}
