#include "pg/rows.h"

#include "access/htup_details.h"
#include "utils/memutils.h"

QdRows
qd_enter_rows(FunctionCallInfo fcinfo)
{
	InitMaterializedSRF(fcinfo, 0);

	QdRows rows = {.result = (ReturnSetInfo *) fcinfo->resultinfo, .caller = qd_enter()};

	/* A second, nested call makes the context for rows. */
	rows.call = qd_enter();
	rows.row = MemoryContextSwitchTo(rows.call);
	return rows;
}

void
qd_begin_row(QdRows *rows)
{
	qd_poll();
	MemoryContextSwitchTo(rows->row);
}

void
qd_put_row(QdRows *rows, Datum *values, bool *nulls)
{
	static bool no_nulls[MaxTupleAttributeNumber];

	tuplestore_putvalues(rows->result->setResult, rows->result->setDesc, values,
						 nulls ? nulls : no_nulls);
	MemoryContextSwitchTo(rows->call);
	MemoryContextReset(rows->row);
}

Datum
qd_leave_rows(QdRows *rows)
{
	qd_leave(rows->caller);
	return (Datum) 0;
}
