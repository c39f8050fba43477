#include "core/analysis/analysis.h"

#include "core/analysis/ranges.h"
#include "core/graph/balance.h"
#include "core/program/advice/advice.h"
#include "core/program/c/unit.h"
#include "core/text/text.h"

typedef struct SearchCall
{
	const QdBuildRequest *request;
	QdAttempt attempt;
} SearchCall;

const char *
qd_analysis_title(const QdAnalysis *analysis)
{
	return analysis->entry.name ? analysis->entry.name : qd_analysed_file(analysis);
}

const char *
qd_analysed_file(const QdAnalysis *analysis)
{
	return analysis->input->files.count > 0 ? analysis->input->files.items[0] : "program";
}

double
qd_parallelism(const QdTotals *measures)
{
	return measures->height > 0 ? (double) measures->work / (double) measures->height : NAN;
}

static QdCStrings
paths_of(const QdMissingParams *params)
{
	QdCStrings paths = {0};

	for (size_t i = 0; i < params->count; i++)
		qd_push(&paths, params->items[i].path);
	return paths;
}

/* The part of building that runs inside a try. */
static void
run_search(void *context)
{
	SearchCall *call = context;

	call->attempt = qd_search_sizes(call->request);
}

typedef struct AdviceCall
{
	const QdProgram *program;
	QdBuildOptions options;
	QdAnalysis *analysis;
} AdviceCall;

static void
run_advice(void *context)
{
	AdviceCall *call = context;
	QdNotices findings = {0};

	call->analysis->loops =
		qd_advise_on_loops(call->program, call->analysis->entry.name, &call->options, &findings);
	for (size_t i = 0; i < findings.count; i++)
		qd_push(&call->analysis->notices, findings.items[i]);
}

/* The survey takes more memory than the build. If it fails, the measures are still worth having. */
static void
survey_loops(QdAnalysis *analysis, const QdProgram *program, QdLimits limits)
{
	AdviceCall call = {.program = program,
					   .options = {.params = analysis->params,
								   .branching = qd_branching_named(analysis->branches),
								   .limits = limits},
					   .analysis = analysis};
	QdTryResult outcome = qd_try(run_advice, &call);

	if (outcome.failed)
		qd_push(&analysis->notices,
				(QdNotice){.message = qd_format("the loops have no verdicts, and any OpenMP is "
												"unchecked: %s",
												outcome.error.message),
						   .hint = outcome.error.hint});
}

/* A test of OpenMP often has no result, or one that no data goes into. Its pragmas still matter. */
static bool
has_only_openmp_to_show(const QdAttempt *attempt)
{
	const char *message = attempt->outcome.error.bare_message;

	return attempt->outcome.failed && message && strcmp(message, QD_NO_OUTPUT_MESSAGE) == 0 &&
		   attempt->program->unit && attempt->program->unit->text.openmp.count > 0;
}

static void
explain_without_output(const QdBuildRequest *request, QdAttempt *attempt)
{
	attempt->explanation = qd_explain(request->source, attempt->program,
									  (QdBuildOptions){.params = attempt->params,
													   .branching = request->branching,
													   .limits = request->limits,
													   .takes_all_writes = true});
	qd_push(&attempt->notices,
			(QdNotice){.message = QD_NO_OUTPUT_MESSAGE ", so its measures say little",
					   .hint = attempt->outcome.error.hint});
	attempt->outcome.failed = false;
}

/* Fills in all that comes from a program: its entry, params, graph, lines and notices. */
static void
build_program(QdAnalysis *analysis, QdBuildRequest request, QdAnnouncer *announce)
{
	SearchCall call = {.request = &request};

	announce("looking for the entry");
	if (analysis->input->kind == QD_INPUT_C)
		analysis->entry = qd_choose_entry(analysis->input, &request);
	request.entry = analysis->entry.name;
	request.explains = true;
	announce("compiling %s", qd_analysis_title(analysis));

	QdTryResult compiling = qd_try(run_search, &call);

	if (compiling.failed)
		call.attempt.outcome = compiling;
	if (has_only_openmp_to_show(&call.attempt))
		explain_without_output(&request, &call.attempt);
	analysis->branches = qd_branching_names[request.branching];
	analysis->params = call.attempt.params;
	analysis->chosen = paths_of(&call.attempt.chosen);
	if (call.attempt.outcome.failed)
	{
		analysis->failure = QD_NEW(QdAttempt, 1);
		*analysis->failure = call.attempt;
		return;
	}
	analysis->graph = call.attempt.explanation.graph;
	analysis->lines = call.attempt.explanation.lines;
	analysis->notices = call.attempt.notices;
	announce("surveying the loops");
	survey_loops(analysis, call.attempt.program, request.limits);
}

/* The totals and the outline, both from one profile. */
static QdTotals
measure_levels(const QdGraph *graph, QdOutline *outline)
{
	QdProfile profile = qd_profile(graph);
	QdTotals totals = {.height = profile.height, .work = graph->node_count - graph->leaf_count};

	*outline = (QdOutline){
		.step = QD_MAX(1, (profile.height + QD_OUTLINE_BUCKETS - 1) / QD_OUTLINE_BUCKETS)};
	for (uint32_t level = 1; level <= profile.height; level++)
	{
		qd_tick(level);
		totals.width = QD_MAX(totals.width, profile.operations[level]);
		outline->count = (level - 1) / outline->step + 1;
		outline->widest[outline->count - 1] =
			QD_MAX(outline->widest[outline->count - 1], profile.operations[level]);
	}
	qd_free(profile.operations);
	qd_free(profile.expanded);
	return totals;
}

QdAnalysis
qd_analyse(const QdInput *input, QdBuildRequest request, QdAnnouncer *announce)
{
	QdAnalysis analysis = {.input = input, .params = request.params};
	const QdGraph *graph = &analysis.graph;

	if (input->kind == QD_INPUT_DETERMINANT)
		analysis.graph = qd_read_determinant(request.source);
	else
		build_program(&analysis, request, announce);
	if (analysis.failure)
		return analysis;

	announce("measuring %u operations", graph->node_count - graph->leaf_count);
	analysis.written = measure_levels(graph, &analysis.levels);
	analysis.inputs = qd_summarise_names(graph->inputs, graph->input_count);
	analysis.outputs = qd_summarise_names(graph->outputs, graph->output_count);

	announce("balancing %u operations", graph->node_count - graph->leaf_count);

	QdGraph balanced = qd_balance(graph);

	analysis.balanced = measure_levels(&balanced, &analysis.balanced_levels);
	qd_free(balanced.nodes);
	return analysis;
}
