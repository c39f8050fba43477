/* The measures of a determinant, and balancing. Those as written are read from its header. */
#include "pg/determinant.h"

#include "access/htup_details.h"
#include "funcapi.h"

#include "core/graph/balance.h"

QD_FUNCTION(qdet_height)
{
	PG_RETURN_INT64(qd_measures_of(PG_GETARG_DATUM(0)).height);
}

QD_FUNCTION(qdet_width)
{
	PG_RETURN_INT64(qd_measures_of(PG_GETARG_DATUM(0)).width);
}

QD_FUNCTION(qdet_work)
{
	PG_RETURN_INT64(qd_measures_of(PG_GETARG_DATUM(0)).work);
}

QD_FUNCTION(qdet_expanded_width)
{
	PG_RETURN_FLOAT8(qd_measures_of(PG_GETARG_DATUM(0)).expanded_width);
}

/* Frees the graph as written before the balanced one is finished, to lower the peak of memory. */
static QdGraph
balanced_graph_of(Datum determinant)
{
	QdGraph graph = qd_graph_of(determinant);
	QdBuilder builder = qd_regroup(&graph);

	qd_free(graph.nodes);
	return qd_finish(&builder, NULL);
}

QD_FUNCTION(qdet_balance)
{
	MemoryContext caller = qd_enter();
	QdGraph balanced = balanced_graph_of(PG_GETARG_DATUM(0));

	return qd_leave_with_graph(caller, &balanced);
}

void
qd_measure_columns(Datum determinant, bool is_limited, Datum values[QD_MEASURE_COLUMNS])
{
	MemoryContext caller = is_limited ? qd_enter() : qd_enter_unlimited();
	QdGraph balanced_graph = balanced_graph_of(determinant);
	QdMeasures balanced = qd_measure(&balanced_graph);
	QdMeasures written = qd_measures_of(determinant);

	qd_leave(caller);
	values[0] = Int64GetDatum(written.terms);
	values[1] = Int64GetDatum(written.pairs);
	values[2] = Int64GetDatum(written.height);
	values[3] = Int64GetDatum(written.width);
	values[4] = Int64GetDatum(written.work);
	values[5] = Float8GetDatum(written.expanded_width);
	values[6] = Int64GetDatum(balanced.height);
	values[7] = Int64GetDatum(balanced.width);
	values[8] = Int64GetDatum(balanced.work);
}

QD_FUNCTION(qdet_measure)
{
	Datum values[QD_MEASURE_COLUMNS];
	bool nulls[QD_MEASURE_COLUMNS] = {0};
	TupleDesc columns;

	if (get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE)
		elog(ERROR, "return type must be a row type");
	qd_measure_columns(PG_GETARG_DATUM(0), true, values);
	PG_RETURN_DATUM(HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(columns), values, nulls)));
}
