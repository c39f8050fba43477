/* Building from a program, and what a build tells about the program. */
#include "pg/determinant.h"

#include "access/htup_details.h"
#include "utils/builtins.h"

#include "pg/notices.h"
#include "pg/request.h"
#include "pg/rows.h"
#include "core/program/explain.h"
#include "core/program/realizability.h"

QD_FUNCTION(qdet_build)
{
	if (qd_lacks_request(fcinfo))
		PG_RETURN_NULL();

	MemoryContext caller = qd_enter();
	QdRequest request = qd_read_request(fcinfo);
	QdGraph graph = qd_build(request.program, &request.options);

	qd_send_notices(request.source, request.options.notices);
	return qd_leave_with_graph(caller, &graph);
}

QD_FUNCTION(qdet_explain)
{
	QdRows rows = qd_enter_rows(fcinfo);

	if (qd_lacks_request(fcinfo))
		return qd_leave_rows(&rows);

	QdRequest request = qd_read_request(fcinfo);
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
	if (qd_lacks_request(fcinfo))
		PG_RETURN_NULL();

	MemoryContext caller = qd_enter();
	QdRequest request = qd_read_request(fcinfo);
	QdRealizability finding = qd_realizability(request.program, request.options);
	QdBuffer reason = {0};
	TupleDesc columns;

	qd_send_notices(request.source, request.options.notices);
	qd_append(&reason, finding.reason);

	Datum values[] = {BoolGetDatum(finding.realizable), qd_leave_with_text(caller, &reason)};

	get_call_result_type(fcinfo, NULL, &columns);
	return HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(columns), values, (bool[2]){0}));
}
