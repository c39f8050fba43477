/* What the queue's SQL cannot do by itself. */
#include "pg/determinant.h"

#include "access/xact.h"
#include "catalog/pg_type.h"
#include "utils/array.h"

#include "core/graph/stored.h"
#include "pg/inputs.h"

/* A determinant's inputs, without the operations, which may be a thousand times as many. */
static QdGraph
inputs_alone(const bytea *determinant)
{
	return qd_unpack_inputs(VARDATA_ANY(determinant), VARSIZE_ANY_EXHDR(determinant));
}

/* The same value, in memory. Each function that is given a stored one would fetch it again. */
QD_FUNCTION(qdet_detoast)
{
	PG_RETURN_POINTER(PG_GETARG_BYTEA_P(0));
}

/* The inputs of one instance as a float8[], which is how a job carries them. */
QD_FUNCTION(qdet_input_values)
{
	MemoryContext caller = qd_enter();
	const bytea *determinant = PG_GETARG_BYTEA_PP(0);
	QdGraph graph = inputs_alone(determinant);
	QdInputs inputs = qd_inputs_of(&graph, PG_GETARG_JSONB_P(1));
	const double *numbers = qd_fetch_given_inputs(&inputs);

	if (!numbers)
	{
		graph = qd_graph_of(PointerGetDatum(determinant));
		inputs = qd_inputs_of(&graph, inputs.values);
		numbers = qd_fetch_all_inputs(&inputs);
	}

	Datum *values = QD_NEW(Datum, graph.input_count);

	for (uint32_t i = 0; i < graph.input_count; i++)
	{
		qd_tick(i);
		values[i] = Float8GetDatum(numbers[i]);
	}

	ArrayType *array = construct_array(values, (int) graph.input_count, FLOAT8OID, sizeof(float8),
									   FLOAT8PASSBYVAL, TYPALIGN_DOUBLE);

	return qd_leave_with_bytes(caller, VARDATA(array), VARSIZE(array) - VARHDRSZ);
}

/* The number of columns that a batch's matrix must have. */
QD_FUNCTION(qdet_input_count)
{
	MemoryContext caller = qd_enter();
	uint32_t count = inputs_alone(PG_GETARG_BYTEA_PP(0)).input_count;

	qd_leave(caller);
	PG_RETURN_INT32((int32) count);
}

/* Subtransactions count too, which SQL cannot find out from an xmin. */
QD_FUNCTION(qdet_is_own_transaction)
{
	PG_RETURN_BOOL(TransactionIdIsCurrentTransactionId(PG_GETARG_TRANSACTIONID(0)));
}
