/* Building from a program, and what a build tells about the program. */
#include "pg/determinant.h"

#include "access/htup_details.h"
#include "utils/builtins.h"

#include "pg/notices.h"
#include "pg/params.h"
#include "pg/rows.h"
#include "pg/settings.h"
#include "core/program/explain.h"
#include "core/program/realizability.h"

/* The arguments that all these functions take: program, params, branches, entry. */
typedef struct Request
{
	const QdSource *source;
	const QdProgram *program;
	QdBuildOptions options;
} Request;

static bool
lacks_request(FunctionCallInfo fcinfo)
{
	return PG_ARGISNULL(0) || PG_ARGISNULL(1);
}

/* A text argument in UTF-8, or NULL. */
static const char *
optional_text(FunctionCallInfo fcinfo, int number)
{
	return PG_ARGISNULL(number) ? NULL : qd_source_of_text(PG_GETARG_TEXT_PP(number))->text;
}

static Request
read_request(FunctionCallInfo fcinfo)
{
	Request request = {.source = qd_source_of_text(PG_GETARG_TEXT_PP(0)),
					   .options = {.params = qd_read_params(PG_GETARG_JSONB_P(1)),
								   .limits = qd_limits,
								   .notices = QD_ZEROED(QdNotices, 1)}};
	const char *branches = optional_text(fcinfo, 2);

	if (branches)
		request.options.branching = qd_branching_named(branches);
	request.program = qd_compile(request.source, optional_text(fcinfo, 3), &request.options.params);
	return request;
}

QD_FUNCTION(qdet_build)
{
	if (lacks_request(fcinfo))
		PG_RETURN_NULL();

	MemoryContext caller = qd_enter();
	Request request = read_request(fcinfo);
	QdGraph graph = qd_build(request.program, &request.options);

	qd_send_notices(request.source, request.options.notices);
	return qd_leave_with_graph(caller, &graph);
}

QD_FUNCTION(qdet_explain)
{
	QdRows rows = qd_enter_rows(fcinfo);

	if (lacks_request(fcinfo))
		return qd_leave_rows(&rows);

	Request request = read_request(fcinfo);
	QdExplainedLines lines = qd_explain(request.source, request.program, request.options).lines;

	qd_send_notices(request.source, request.options.notices);
	for (size_t i = 0; i < lines.count; i++)
	{
		const QdExplainedLine *line = &lines.items[i];

		qd_begin_row(&rows);
		qd_put_row(&rows,
				   (Datum[]){Int64GetDatum(line->number),
							 qd_text_datum(qd_copy_string(line->text, line->length)),
							 Int64GetDatum(line->operations),
							 BoolGetDatum(line->critical_levels > 0),
							 Int64GetDatum(line->critical_levels)},
				   (bool[5]){!line->has_number});
	}
	return qd_leave_rows(&rows);
}

QD_FUNCTION(qdet_realizability)
{
	if (lacks_request(fcinfo))
		PG_RETURN_NULL();

	MemoryContext caller = qd_enter();
	Request request = read_request(fcinfo);
	QdRealizability finding = qd_realizability(request.program, request.options);
	QdBuffer reason = {0};
	TupleDesc columns;

	qd_send_notices(request.source, request.options.notices);
	qd_append(&reason, finding.reason);

	Datum values[] = {BoolGetDatum(finding.realizable), qd_leave_with_text(caller, &reason)};

	get_call_result_type(fcinfo, NULL, &columns);
	return HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(columns), values, (bool[2]){0}));
}
