#include "core/analysis/formulas.h"

#include "core/analysis/json.h"

typedef struct SearchCall
{
	QdFormulaRequest request;
	QdFormulaFindings findings;
} SearchCall;

/* The part of the search that runs inside a try. */
static void
run_search(void *context)
{
	SearchCall *call = context;

	call->findings = qd_find_formulas(&call->request);
}

void
qd_add_formulas(QdAnalysis *analysis, QdBuildRequest request, double effort)
{
	if (analysis->input->kind == QD_INPUT_DETERMINANT || analysis->params.count == 0 || effort == 0)
		return;

	/* No formula may contradict the measures that it is shown beside. */
	QdMeasured own = {.params = analysis->params,
					  .values = {[QD_HEIGHT] = (double) analysis->written.height,
								 [QD_WIDTH] = (double) analysis->written.width,
								 [QD_WORK] = (double) analysis->written.work,
								 [QD_BALANCED_HEIGHT] = (double) analysis->balanced.height,
								 [QD_BALANCED_WIDTH] = (double) analysis->balanced.width,
								 [QD_BALANCED_WORK] = (double) analysis->balanced.work}};
	SearchCall call = {
		.request = {.build = request, .effort = effort, .known = &own, .known_count = 1}};

	call.request.build.entry = analysis->entry.name;
	call.request.build.params = analysis->params;

	QdTryResult outcome = qd_try(run_search, &call);

	if (outcome.failed)
		qd_push(&analysis->notices,
				(QdNotice){.message = qd_format("there are no formulas: %s", outcome.error.message),
						   .hint = outcome.error.hint});
	else if (call.findings.has_sizes)
	{
		analysis->formulas = QD_NEW(QdFormulaFindings, 1);
		*analysis->formulas = call.findings;
	}
}

/* An object with the columns of qdet.formulas, but for the metric. */
static const char *
json_of_finding(const QdFormulaFinding *finding)
{
	return qd_format(
		"{\"formula\": %s, \"verified\": %s, \"latex\": %s, \"note\": %s}",
		qd_json_of_string(finding->formula[QD_TYPESET]), finding->is_verified ? "true" : "false",
		qd_json_of_string(finding->formula[QD_LATEX]), qd_json_of_string(qd_note_of(finding)));
}

const char *
qd_json_of_formulas(const QdFormulaFindings *findings)
{
	QdBuffer members = {0};

	for (QdMetric metric = 0; findings && metric < QD_MAIN_METRICS; metric++)
		qd_append_format(&members, "\n    \"%s\": %s%s", qd_metric_names[metric],
						 json_of_finding(&findings->of[metric]),
						 metric + 1 < QD_MAIN_METRICS ? "," : "\n  ");
	return qd_format("{%s}", qd_string(&members));
}
