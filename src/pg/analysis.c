/* qdet.analysis: what "qdet analyse --json" prints. */
#include "pg/notices.h"

#include "utils/builtins.h"

#include "pg/params.h"
#include "pg/request.h"
#include "pg/settings.h"
#include "core/analysis/json.h"

static void
announce_nothing(const char *format, ...)
{
	(void) format;
}

static const char *
as_worded(const char *text)
{
	return text;
}

/* An error says little without the entry and the sizes, if the user did not choose those. */
static _Noreturn void
raise_failure(const QdAnalysis *analysis, const QdSource *source)
{
	QdNotices notices = analysis->failure->notices;

	if (analysis->chosen.count > 0)
		qd_push(&notices,
				(QdNotice){.message = qd_format("the params tried are %s",
												qd_format_assignments(&analysis->params))});
	if (analysis->entry.others.count > 0)
		qd_push(&notices,
				(QdNotice){.message = qd_format("the entry is \"%s\"", analysis->entry.name),
						   .hint = qd_format("For another, use entry => '%s'.",
											 analysis->entry.others.items[0])});
	qd_send_notices(source, &notices);
	qd_raise(&analysis->failure->outcome.error);
}

QD_FUNCTION(qdet_analysis)
{
	if (qd_lacks_request(fcinfo))
		PG_RETURN_NULL();

	MemoryContext caller = qd_enter();
	const QdSource *source = qd_source_of_text(PG_GETARG_TEXT_PP(0));
	QdInput input = {.kind = qd_language_of(source) == QD_C ? QD_INPUT_C : QD_INPUT_FLOWCHART,
					 .text = pstrdup(source->text)};
	QdBuildRequest request = {.source = qd_source_of_input(&input),
							  .params = qd_read_params(PG_GETARG_JSONB_P(1)),
							  .branching = qd_branching_for(&input, qd_optional_text(fcinfo, 2)),
							  .entry = qd_optional_text(fcinfo, 3),
							  .limits = qd_limits};

	/* A flowchart has no entry, which compiling says. */
	if (input.kind == QD_INPUT_FLOWCHART && request.entry)
		qd_compile(source, request.entry, NULL);

	QdAnalysis analysis = qd_analyse(&input, request, announce_nothing);

	if (analysis.failure)
		raise_failure(&analysis, source);

	const char *json = qd_from_utf8(qd_analysis_as_json(&analysis, as_worded));
	MemoryContext call = MemoryContextSwitchTo(caller);
	Datum result = DirectFunctionCall1(jsonb_in, CStringGetDatum(json));

	MemoryContextSwitchTo(call);
	qd_leave(caller);
	return result;
}
