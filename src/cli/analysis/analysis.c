#include "cli/analysis/analysis.h"

#include "cli/analysis/phrases.h"
#include "cli/analysis/ranges.h"
#include "cli/support/host.h"
#include "cli/support/messages.h"
#include "cli/support/progress.h"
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
	return analysis->entry.name ? analysis->entry.name : analysis->input->files.items[0];
}

double
qd_parallelism(const QdMeasures *measures)
{
	return measures->height > 0 ? (double) measures->work / measures->height : NAN;
}

/* How to give what a build missed and no one can choose, in the command's own spelling; or NULL. */
static const char *
hint_for_missing(const QdMissingParam *missing)
{
	if (missing->kind == QD_MISSING_INDICES)
		return qd_format("It decides indices or loops, so give its elements, as in %s=0,2,3. For "
						 "long arrays, --params @FILE reads a JSON object. If it is data, add "
						 "--data %s.",
						 missing->path, missing->path);
	if (missing->kind == QD_MISSING_FUNCTION)
		return qd_format("Name a function that the files define, as in %s=square.", missing->path);
	return NULL;
}

/* After a limit: tells that sizes which the source sets at file scope can be given too. */
static void
tell_of_own_sizes(QdAttempt *attempt)
{
	QdCStrings names = {0};

	for (size_t i = 0; i < attempt->program->parameters.count; i++)
	{
		const QdParameter *parameter = &attempt->program->parameters.items[i];

		if (parameter->type && qd_is_integer_type(parameter->type) &&
			!qd_param_member(&attempt->params, parameter->name))
			qd_push(&names, parameter->name);
	}
	if (names.count > 0)
		qd_push(&attempt->notices, (QdNotice){.message = qd_phrase_own_sizes(&names)});
}

/* Measures at sizes that the source does not have would mislead, so shrinking is only offered. */
static void
tell_of_fixed_sizes(const QdAnalysis *analysis, QdAttempt *attempt)
{
	QdShrinking shrinking = qd_find_shrinking(attempt->program, analysis->entry.name,
											  &attempt->params, QD_LEAST_SHRUNK_SIZE);

	if (shrinking.count > 0)
		qd_push(&attempt->notices,
				(QdNotice){.message = qd_format("the source fixes sizes. Try it with %s",
												qd_describe_shrinking(&shrinking)),
						   .hint = "Change them there or with -D. \"qdet parallelize\" does so "
								   "for its checks, and keeps your sizes in its result."});
}

static QdCStrings
paths_of(const QdMissingParams *params)
{
	QdCStrings paths = {0};

	for (size_t i = 0; i < params->count; i++)
		qd_push(&paths, params->items[i].path);
	return paths;
}

/* Reports a failed attempt, with the choices that the user may not know were made. */
static _Noreturn void
exit_with_attempt(const QdAnalysis *analysis, QdAttempt attempt)
{
	QdError error = attempt.outcome.error;

	/* The attempt may have used up all that is allowed. */
	qd_limit_memory(SIZE_MAX);

	QdCStrings chosen = paths_of(&attempt.chosen);
	const char *hint = hint_for_missing(&attempt.missing);

	error.hint = hint ? hint : error.hint;
	if (attempt.program && error.kind == QD_LIMIT_EXCEEDED)
	{
		tell_of_own_sizes(&attempt);
		tell_of_fixed_sizes(analysis, &attempt);
	}
	if (attempt.chosen.count > 0)
		qd_push(
			&attempt.notices,
			(QdNotice){.message = qd_format("with %s. %s", qd_format_assignments(&attempt.params),
											qd_phrase_chosen(&chosen))});
	if (analysis->entry.others.count > 0)
		qd_push(&attempt.notices,
				(QdNotice){.message = qd_format("the entry is %s. %s", analysis->entry.name,
												qd_phrase_other_entries(&analysis->entry))});
	qd_exit_with_error(&error, &attempt.notices);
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

	qd_set_activity("surveying the loops");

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
build_program(QdAnalysis *analysis, const QdCommandLine *command_line)
{
	QdBuildRequest request = qd_request_of(analysis->input, command_line);
	SearchCall call = {.request = &request};

	if (analysis->input->kind == QD_INPUT_C)
		analysis->entry = qd_choose_entry(analysis->input, &request);
	request.entry = analysis->entry.name;
	request.explains = true;
	qd_set_activity("compiling %s", qd_analysis_title(analysis));

	QdTryResult compiling = qd_try(run_search, &call);

	if (compiling.failed)
		call.attempt.outcome = compiling;
	if (has_only_openmp_to_show(&call.attempt))
		explain_without_output(&request, &call.attempt);
	if (call.attempt.outcome.failed)
		exit_with_attempt(analysis, call.attempt);
	analysis->branches = qd_branches_for(analysis->input, command_line);
	analysis->params = call.attempt.params;
	analysis->chosen = paths_of(&call.attempt.chosen);
	analysis->graph = call.attempt.explanation.graph;
	analysis->lines = call.attempt.explanation.lines;
	analysis->notices = call.attempt.notices;
	survey_loops(analysis, call.attempt.program, command_line->limits);
}

static void
read_determinant(QdAnalysis *analysis, const QdCommandLine *command_line)
{
	analysis->graph = qd_read_determinant(qd_source_of_input(analysis->input));
	analysis->params = command_line->params;
	if (analysis->params.count > 0 && !command_line->save)
		qd_push(&analysis->notices,
				(QdNotice){.message = "a determinant has its sizes already, so the parameters only "
									  "label it for --save"});
}

QdAnalysis
qd_analyse(const QdInput *input, const QdCommandLine *command_line)
{
	QdAnalysis analysis = {.input = input};
	const QdGraph *graph = &analysis.graph;

	if (input->kind == QD_INPUT_DETERMINANT)
		read_determinant(&analysis, command_line);
	else
		build_program(&analysis, command_line);

	qd_set_activity("measuring %u operations", graph->node_count - graph->leaf_count);
	analysis.written = qd_measure(graph);
	analysis.inputs = qd_summarise_names(graph->inputs, graph->input_count);
	analysis.outputs = qd_summarise_names(graph->outputs, graph->output_count);

	qd_set_activity("balancing %u operations", analysis.written.work);

	QdGraph balanced = qd_balance(graph);

	analysis.balanced = qd_measure(&balanced);
	qd_free(balanced.nodes);
	return analysis;
}
