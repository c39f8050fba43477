/* The graph that the report and the client draw level by level. */
#include "pg/determinant.h"

#include "core/program/drawing/drawing.h"
#include "core/program/drawing/sample.h"
#include "pg/params.h"
#include "pg/request.h"

static Datum
leave_with_drawing(MemoryContext caller, const QdExplanation *explanation, const QdParam *params)
{
	QdBuffer json = qd_drawing_json(explanation, params);

	return qd_leave_with_text(caller, &json);
}

/* drawing(q, params): with no source lines. The params are only passed on. */
QD_FUNCTION(qdet_determinant_drawing)
{
	MemoryContext caller = qd_enter();
	QdExplanation explanation = {.graph = qd_graph_of(PG_GETARG_DATUM(0))};
	QdParam params = qd_read_params(PG_GETARG_JSONB_P(1));

	return leave_with_drawing(caller, &explanation, &params);
}

/* drawing(program, params, branches, entry) */
QD_FUNCTION(qdet_program_drawing)
{
	if (qd_lacks_request(fcinfo))
		PG_RETURN_NULL();

	MemoryContext caller = qd_enter();
	QdRequest request = qd_read_request(fcinfo);
	QdExplanation explanation = qd_explain(request.source, request.program, request.options);

	return leave_with_drawing(caller, &explanation, &request.options.params);
}

/* small_drawing(program, params, branches, entry): null if no smaller params give one. */
QD_FUNCTION(qdet_small_drawing)
{
	if (qd_lacks_request(fcinfo))
		PG_RETURN_NULL();

	MemoryContext caller = qd_enter();
	QdRequest request = qd_read_uncompiled_request(fcinfo);
	QdGraphSample sample = qd_sample_graph(request.source, request.entry, request.options);

	if (!sample.is_found)
	{
		qd_leave(caller);
		PG_RETURN_NULL();
	}
	return leave_with_drawing(caller, &sample.explanation, &sample.params);
}
