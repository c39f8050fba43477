#include "pg/matrix_store.h"

#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "utils/builtins.h"

#include "core/matrix/block.h"
#include "pg/settings.h"

/* Of the latest SPI result, which has a row with no nulls. */
static Datum
column_of_first_row(int column)
{
	bool is_null;

	return SPI_getbinval(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, column, &is_null);
}

/* A draft's "begin": checks qdet.max_matrix_size, inserts the matrix's row, and sets *id. */
static void
begin_draft(QdShape shape, void *id)
{
	double bytes = shape.sparse ? 12 * (double) shape.entries + 4 * (double) shape.rows
								: 8 * (double) shape.rows * (double) shape.columns;

	if (bytes / (1 << 20) > qd_max_matrix_size)
		ereport(
			ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			errmsg("matrix of %zu by %zu needs more than %d MB", shape.rows, shape.columns,
				   qd_max_matrix_size),
			errhint("Make it smaller or sparser, or have a superuser raise qdet.max_matrix_size."));
	SPI_connect();
	SPI_execute_with_args("SELECT qdet.draft_matrix($1, $2, $3)", 3,
						  (Oid[]){INT4OID, INT4OID, BOOLOID},
						  (Datum[]){Int32GetDatum(shape.rows), Int32GetDatum(shape.columns),
									BoolGetDatum(shape.sparse)},
						  NULL, false, 0);
	*(int64 *) id = DatumGetInt64(column_of_first_row(1));
	SPI_finish();
}

/* A draft's "take": packs the rows into blocks, and inserts each through the upload view. */
static void
add_rows(const QdMatrix *piece, void *id)
{
	QdBuffer block = {0};

	SPI_connect();

	SPIPlanPtr insert = SPI_prepare("INSERT INTO qdet.matrix_upload VALUES ($1, $2)", 2,
									(Oid[]){INT8OID, BYTEAOID});

	for (size_t first = 0; first < piece->rows;)
	{
		block.count = VARHDRSZ;
		first = qd_pack_block(&block, piece, first);
		SET_VARSIZE(block.items, block.count);
		SPI_execute_plan(insert,
						 (Datum[]){Int64GetDatum(*(int64 *) id), PointerGetDatum(block.items)},
						 NULL, false, 0);
	}
	SPI_finish();
}

QdDestination
qd_new_draft(void)
{
	return (QdDestination){.begin = begin_draft, .take = add_rows, .context = QD_ZEROED(int64, 1)};
}

void
qd_publish_draft(QdDestination draft, Datum name)
{
	SPI_connect();
	SPI_execute_with_args("SELECT qdet.publish_matrix($1, $2)", 2, (Oid[]){INT8OID, TEXTOID},
						  (Datum[]){Int64GetDatum(*(int64 *) draft.context), name}, NULL, false, 0);
	SPI_finish();
}

/*
 * For blocks that contradict their matrix's row, which takes a superuser's edit or a partial
 * restore.
 */
static _Noreturn void
fail_as_damaged(Datum name)
{
	ereport(ERROR, errcode(ERRCODE_DATA_CORRUPTED),
			errmsg("blocks of matrix \"%s\" do not fit it", TextDatumGetCString(name)),
			errhint("Store it again, or restore qdet.matrix_blocks from a dump."));
}

/*
 * This and the scan are read-only queries, and so see the calling statement's snapshot: a
 * concurrent drop cannot come between them.
 */
QdNamedMatrix
qd_named_matrix(Datum name)
{
	QdNamedMatrix matrix = {.name = name};

	SPI_connect();
	SPI_execute_with_args("SELECT id, rows, cols, sparse, entries "
						  "FROM qdet.matrix_id($1) found LEFT JOIN qdet.matrices "
						  "ON id OPERATOR(pg_catalog.=) found",
						  1, (Oid[]){TEXTOID}, &name, NULL, true, 0);
	matrix.id = DatumGetInt64(column_of_first_row(1));
	matrix.shape = (QdShape){.rows = DatumGetInt32(column_of_first_row(2)),
							 .columns = DatumGetInt32(column_of_first_row(3)),
							 .sparse = DatumGetBool(column_of_first_row(4)),
							 .entries = DatumGetInt64(column_of_first_row(5))};
	SPI_finish();
	return matrix;
}

void
qd_scan_matrix(const QdNamedMatrix *matrix, QdRowSink sink, void *context)
{
	MemoryContext call = CurrentMemoryContext;
	QdGrowingMatrix block = {0};
	size_t rows = 0;

	SPI_connect();

	Portal blocks = SPI_cursor_open_with_args(
		NULL, "SELECT block FROM qdet.blocks_between($1, 0, $2)", 2, (Oid[]){INT8OID, INT4OID},
		(Datum[]){Int64GetDatum(matrix->id), Int32GetDatum(matrix->shape.rows)}, NULL, true, 0);

	for (SPI_cursor_fetch(blocks, true, 1); SPI_processed > 0; SPI_cursor_fetch(blocks, true, 1))
	{
		MemoryContextSwitchTo(call);

		bytea *bytes = DatumGetByteaPCopy(column_of_first_row(1));

		SPI_freetuptable(SPI_tuptable);
		qd_unpack_block(&block, VARDATA(bytes), VARSIZE(bytes) - VARHDRSZ);
		pfree(bytes);
		rows += block.matrix.rows;
		if (rows > matrix->shape.rows || block.matrix.columns != matrix->shape.columns ||
			block.matrix.sparse != matrix->shape.sparse)
			fail_as_damaged(matrix->name);
		sink(&block.matrix, context);
	}
	SPI_cursor_close(blocks);
	SPI_finish();
	if (rows < matrix->shape.rows)
		fail_as_damaged(matrix->name);
}
