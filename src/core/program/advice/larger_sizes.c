#include "core/program/advice/larger_sizes.h"

#include "core/program/c/unit.h"
#include "core/program/sizes/check_sizes.h"

typedef struct Search
{
	QdBuildRequest request;
	QdCheckSizes found;
} Search;

typedef struct Run
{
	QdSurvey *survey;
	QdBuildOptions options;
} Run;

static void
search_sizes(void *context)
{
	Search *search = context;

	/* Compiling gives a source a new line map, which would go with this pool. */
	search->request.source = qd_copy_source(search->request.source);
	search->found = qd_check_sizes(&search->request);
}

static void
add_run(void *context)
{
	Run *run = context;

	qd_free(qd_survey(run->survey, &run->options).nodes);
}

static void
note_changes(QdLargerSizes *larger, QdSurvey *survey, const QdParam *params)
{
	QdLoopReports reports = qd_loop_reports(survey);

	for (size_t i = 0; i < reports.count; qd_tick(++i))
		if (reports.items[i].verdict != larger->reports.items[i].verdict)
			larger->changed_at[i] = qd_format_assignments(params);
	larger->reports = reports;
}

QdLargerSizes
qd_survey_larger_sizes(QdSurvey *survey, const QdProgram *program, const char *entry,
					   const QdBuildOptions *options, QdNotices *notices)
{
	QdLargerSizes larger = {.reports = qd_loop_reports(survey)};

	larger.changed_at = QD_ZEROED(const char *, larger.reports.count);
	if (larger.reports.count == 0 || !program->unit || options->params.count == 0)
		return larger;

	Search search = {.request = {.source = program->unit->text.source,
								 .entry = entry,
								 .params = options->params,
								 .branching = QD_BRANCHES_SELECT,
								 .limits = options->limits}};
	const QdCheckSizes *found = &search.found;

	/* Sizes for a shrunk program do not fit this one. */
	if (qd_try(search_sizes, &search).failed || found->shrinking.count > 0)
		return larger;
	for (size_t i = 0; i < found->sizes.count; i++)
	{
		Run run = {.survey = survey,
				   .options = {.params = found->sizes.items[i].params, .limits = found->limits}};

		if (found->sizes.items[i].kind == QD_CHECK_LARGE && !qd_try(add_run, &run).failed)
			note_changes(&larger, survey, &run.options.params);
	}
	if (found->unpassed.count > 0)
		qd_push(notices,
				(QdNotice){.message = qd_format("the loops' verdicts may change at sizes past %lld",
												(long long) found->unpassed.items[0].value),
						   .hint = "Give such params to check that.",
						   .place = found->unpassed.items[0].place});
	return larger;
}
