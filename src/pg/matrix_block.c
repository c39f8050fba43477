/* SQL's view of one stored block. */
#include "pg/rows.h"

#include "access/htup_details.h"

#include "core/matrix/block.h"

/* Fails on a malformed block. */
static QdMatrix
unpack(Datum value)
{
	const bytea *bytes = DatumGetByteaPP(value);
	QdGrowingMatrix block = {0};

	qd_unpack_block(&block, VARDATA_ANY(bytes), VARSIZE_ANY_EXHDR(bytes));
	return block.matrix;
}

/* Checks all of it, since the upload triggers rely on this. */
QD_FUNCTION(qdet_block_shape)
{
	MemoryContext caller = qd_enter();
	const bytea *bytes = PG_GETARG_BYTEA_PP(0);
	QdShape block = qd_check_block(VARDATA_ANY(bytes), VARSIZE_ANY_EXHDR(bytes));
	Datum values[] = {Int32GetDatum(block.rows), Int32GetDatum(block.columns),
					  BoolGetDatum(block.sparse), Int32GetDatum(block.entries)};
	bool nulls[QD_LENGTH(values)] = {0};
	TupleDesc columns;

	qd_leave(caller);
	get_call_result_type(fcinfo, NULL, &columns);
	return HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(columns), values, nulls));
}

/* Rows and columns count from 1, within the block. */
QD_FUNCTION(qdet_block_entries)
{
	QdRows rows = qd_enter_rows(fcinfo);
	QdMatrix block = unpack(PG_GETARG_DATUM(0));

	for (size_t row = 0; row < block.rows; row++)
		for (size_t entry = qd_row_start(&block, row); entry < qd_row_start(&block, row + 1);
			 entry++)
		{
			qd_begin_row(&rows);
			qd_put_row(&rows,
					   (Datum[]){Int32GetDatum(row + 1),
								 Int32GetDatum(qd_column_of(&block, row, entry) + 1),
								 Float8GetDatum(block.values[entry])},
					   NULL);
		}
	return qd_leave_rows(&rows);
}
