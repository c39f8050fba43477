/* Evaluation, from a jsonb object of inputs to one of outputs. */
#include "pg/determinant.h"

#include "utils/builtins.h"

#include "core/eval/results.h"
#include "pg/inputs.h"

/* evaluate(q, inputs): the core writes the outputs as JSON text, which jsonb then parses. */
QD_FUNCTION(qdet_evaluate)
{
	MemoryContext caller = qd_enter();
	QdGraph graph = qd_graph_of(PG_GETARG_DATUM(0));
	QdInputs inputs = qd_inputs_of(&graph, PG_GETARG_JSONB_P(1));
	QdBuffer json = {0};

	qd_append_results(&json, &graph, qd_evaluate(&graph, qd_fetch_input, &inputs));

	Jsonb *result = DatumGetJsonbP(
		DirectFunctionCall1(jsonb_in, CStringGetDatum(qd_from_utf8(qd_string(&json)))));

	return qd_leave_with_bytes(caller, VARDATA(result), VARSIZE(result) - VARHDRSZ);
}
