/* Matrices from and to arrays, Matrix Market text and queries. */
#include "pg/matrix_store.h"

#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "core/exchange/reader.h"
#include "core/exchange/writer.h"
#include "core/matrix/random.h"

#define ENTRIES_A_FETCH 10000

/* Refuses nulls among the first arguments. A strict function would store nothing, in silence. */
static void
require_arguments(FunctionCallInfo fcinfo, int count)
{
	for (int i = 0; i < count; i++)
		if (PG_ARGISNULL(i))
			ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
					errmsg("cannot store a matrix, because argument %d is null", i + 1));
}

/* Ends each function that stores, whose first argument is the name. */
static Datum
publish_and_leave(FunctionCallInfo fcinfo, MemoryContext caller, QdDestination draft)
{
	qd_publish_draft(draft, PG_GETARG_DATUM(0));
	qd_leave(caller);
	PG_RETURN_VOID();
}

/* From an array, whose elements are read in place. */
QD_FUNCTION(qdet_store_matrix)
{
	require_arguments(fcinfo, 2);

	MemoryContext caller = qd_enter();
	ArrayType *array = PG_GETARG_ARRAYTYPE_P(1);
	QdDestination draft = qd_new_draft();

	if (ARR_NDIM(array) < 1 || ARR_NDIM(array) > 2)
		ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
				ARR_NDIM(array) == 0 ? errmsg("array is empty")
									 : errmsg("array has %d dimensions", ARR_NDIM(array)),
				errhint("A matrix has two dimensions, and a vector has one."));
	if (array_contains_nulls(array))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("array contains a null"),
				errhint("Replace nulls with 0 or 'NaN'."));

	QdMatrix matrix = {.rows = ARR_DIMS(array)[0],
					   .columns = ARR_NDIM(array) == 2 ? ARR_DIMS(array)[1] : 1,
					   .values = (double *) ARR_DATA_PTR(array)};

	draft.begin((QdShape){.rows = matrix.rows,
						  .columns = matrix.columns,
						  .entries = qd_entry_count(&matrix)},
				draft.context);
	draft.take(&matrix, draft.context);
	return publish_and_leave(fcinfo, caller, draft);
}

/* From Matrix Market text. */
QD_FUNCTION(qdet_import_matrix)
{
	require_arguments(fcinfo, 2);

	MemoryContext caller = qd_enter();
	QdDestination draft = qd_new_draft();

	qd_read_market_text(qd_source_of_text(PG_GETARG_TEXT_PP(1)), draft);
	return publish_and_leave(fcinfo, caller, draft);
}

QD_FUNCTION(qdet_random_matrix)
{
	require_arguments(fcinfo, 6);

	MemoryContext caller = qd_enter();
	QdDestination draft = qd_new_draft();

	qd_random_matrix(PG_GETARG_INT64(1), PG_GETARG_INT64(2), PG_GETARG_FLOAT8(3),
					 PG_GETARG_INT64(4), PG_GETARG_BOOL(5), draft);
	return publish_and_leave(fcinfo, caller, draft);
}

/* The columns of open_sorted's cursor. */
enum
{
	ROW,
	COLUMN,
	VALUE,
	LAST_ROW,
	LAST_COLUMN,
	ENTRY_COUNT,
	SORTED_COLUMNS
};

/*
 * Opens a cursor on the user's query, with its entries sorted by row and column. Each also carries
 * the highest indices and the count, so that the first entry gives the matrix's shape.
 */
static Portal
open_sorted(const char *query)
{
	size_t length = strlen(query);

	while (length > 0 && strchr("; \t\r\n", query[length - 1]))
		length--;

	/* The line break keeps a "--" comment at the query's end from hiding our bracket. */
	return SPI_cursor_open_with_args(
		NULL,
		psprintf("SELECT *, pg_catalog.max(i) OVER (), pg_catalog.max(j) OVER (), "
				 "pg_catalog.count(*) OVER () FROM (SELECT i::bigint, j::bigint, "
				 "v::double precision FROM (%.*s\n) query (i, j, v)) entries ORDER BY 1, 2, 3",
				 (int) length, query),
		0, NULL, NULL, NULL, false, 0);
}

/* Reads the SORTED_COLUMNS of one fetched row, and checks their types. */
static void
read_sorted(const SPITupleTable *table, uint64 row, Datum *values)
{
	static const char *const nouns[] = {"row", "column", "value"};

	/* The user's text could close our bracket itself, and so give other columns. */
	for (int i = 0; i < SORTED_COLUMNS; i++)
	{
		bool is_null;

		if (table->tupdesc->natts != SORTED_COLUMNS ||
			SPI_gettypeid(table->tupdesc, i + 1) != (i == VALUE ? FLOAT8OID : INT8OID))
			ereport(ERROR, errcode(ERRCODE_SYNTAX_ERROR), errmsg("text is not one query"));
		values[i] = SPI_getbinval(table->vals[row], table->tupdesc, i + 1, &is_null);
		if (is_null)
			ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
					errmsg("query gives a null %s", nouns[Min(i, VALUE)]),
					errhint("Leave such rows out with WHERE."));
	}
}

/* The arguments rows, cols and sparse, where they are given, or else what the entries call for. */
static QdShape
shape_of_query(FunctionCallInfo fcinfo, int64 last_row, int64 last_column, int64 entries)
{
	int64 rows = PG_ARGISNULL(2) ? Max(last_row, 1) : PG_GETARG_INT64(2);
	int64 columns = PG_ARGISNULL(3) ? Max(last_column, 1) : PG_GETARG_INT64(3);
	bool sparse =
		PG_ARGISNULL(4) ? (double) entries < (double) rows * (double) columns : PG_GETARG_BOOL(4);

	qd_check_shape(rows, columns, sparse);
	return (QdShape){.rows = rows, .columns = columns, .sparse = sparse, .entries = entries};
}

/* Checks that the entry is inside the matrix and in order, which the assembler takes on trust. */
static void
add_sorted_entry(QdAssembler *assembler, const Datum *values, int64 *last_column)
{
	int64 row = DatumGetInt64(values[ROW]);
	int64 column = DatumGetInt64(values[COLUMN]);
	int64 last_row = (int64) assembler->row + 1;

	if (row < 1 || row > (int64) assembler->total_rows || column < 1 ||
		column > (int64) assembler->piece.matrix.columns)
		ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
				errmsg("entry (%lld, %lld) is outside a matrix of %zu by %zu", (long long) row,
					   (long long) column, assembler->total_rows, assembler->piece.matrix.columns),
				errhint("Rows and columns count from 1."));
	if (row < last_row || (row == last_row && column < *last_column))
		ereport(ERROR, errcode(ERRCODE_SYNTAX_ERROR), errmsg("text is not one query"));
	qd_add_entry(assembler, row - 1, column - 1, DatumGetFloat8(values[VALUE]));
	*last_column = column;
}

/* Streams the entries into blocks, so the matrix need not fit in memory. */
QD_FUNCTION(qdet_matrix_from_query)
{
	require_arguments(fcinfo, 2);

	MemoryContext caller = qd_enter();
	QdDestination draft = qd_new_draft();
	Datum values[SORTED_COLUMNS] = {0};
	int64 last_column = 0;

	SPI_connect();

	Portal sorted = open_sorted(text_to_cstring(PG_GETARG_TEXT_PP(1)));

	SPI_cursor_fetch(sorted, true, ENTRIES_A_FETCH);

	SPITupleTable *table = SPI_tuptable;

	if (table->numvals > 0)
		read_sorted(table, 0, values);
	else if (PG_ARGISNULL(2) || PG_ARGISNULL(3))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("query gives no entries"),
				errhint("Give rows and cols to store a matrix of zeros."));

	QdAssembler assembler = qd_start_assembly(
		shape_of_query(fcinfo, DatumGetInt64(values[LAST_ROW]), DatumGetInt64(values[LAST_COLUMN]),
					   DatumGetInt64(values[ENTRY_COUNT])),
		draft);

	for (; table->numvals > 0; table = SPI_tuptable)
	{
		for (uint64 i = 0; i < table->numvals; i++)
		{
			read_sorted(table, i, values);
			add_sorted_entry(&assembler, values, &last_column);
		}
		SPI_freetuptable(table);
		SPI_cursor_fetch(sorted, true, ENTRIES_A_FETCH);
	}
	qd_finish_assembly(&assembler);
	SPI_cursor_close(sorted);
	SPI_finish();
	return publish_and_leave(fcinfo, caller, draft);
}

/* Refuses early a result that no SQL value could hold. */
static void
require_value_size(const QdNamedMatrix *matrix, double bytes)
{
	if (bytes > (double) MaxAllocSize)
		ereport(
			ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			errmsg("matrix \"%s\" is larger than the 1 GB that a value can hold",
				   TextDatumGetCString(matrix->name)),
			errhint(
				"Write it to a file with \"qdet export\", or read the view qdet.matrix_entries."));
}

/* A QdRowSink that writes dense rows at *context, and moves that pointer on. */
static void
expand_rows(const QdMatrix *piece, void *context)
{
	double **next = context;

	qd_expand_matrix(piece, *next);
	*next += piece->rows * piece->columns;
}

/* Fills the array in the caller's context directly, since a copy would double the memory. */
QD_FUNCTION(qdet_matrix_array)
{
	MemoryContext caller = qd_enter();
	QdNamedMatrix matrix = qd_named_matrix(PG_GETARG_DATUM(0));
	QdShape shape = matrix.shape;
	const size_t header = ARR_OVERHEAD_NONULLS(2);

	require_value_size(&matrix, (double) header + 8 * (double) shape.rows * (double) shape.columns);

	size_t size = header + shape.rows * shape.columns * sizeof(double);

	qd_check_memory_limit(NULL, size);

	ArrayType *array = MemoryContextAlloc(caller, size);

	memset(array, 0, header);
	SET_VARSIZE(array, size);
	ARR_NDIM(array) = 2;
	ARR_ELEMTYPE(array) = FLOAT8OID;
	ARR_DIMS(array)[0] = (int) shape.rows;
	ARR_DIMS(array)[1] = (int) shape.columns;
	ARR_LBOUND(array)[0] = ARR_LBOUND(array)[1] = 1;
	qd_scan_matrix(&matrix, expand_rows, &(double *){(double *) ARR_DATA_PTR(array)});
	qd_leave(caller);
	PG_RETURN_ARRAYTYPE_P(array);
}

/* Appends to a QdBuffer that must stay within one value. */
static void
append_to_value(void *text, const char *bytes, size_t length)
{
	if (((QdBuffer *) text)->count + length > MaxAllocSize - VARHDRSZ)
		qd_fail(QD_LIMIT_EXCEEDED, "matrix is too large to export as one value",
				.hint = "The command \"qdet export\" writes a matrix of any size.");
	qd_append_bytes(text, bytes, length);
}

/* As Matrix Market text. */
QD_FUNCTION(qdet_export_matrix)
{
	MemoryContext caller = qd_enter();
	QdNamedMatrix matrix = qd_named_matrix(PG_GETARG_DATUM(0));
	QdBuffer text = {0};

	/* A lower bound: no entry is shorter than "1 1 0\n", or "0\n" if it is dense. */
	require_value_size(&matrix, (double) matrix.shape.entries * (matrix.shape.sparse ? 6 : 2));

	QdWriter *writer = qd_start_writing(QD_MARKET, matrix.shape, QD_IN_MEMORY,
										(QdByteSink){append_to_value, &text});

	qd_scan_matrix(&matrix, qd_write_rows, writer);
	qd_finish_writing(writer);
	return qd_leave_with_bytes(caller, text.items, text.count);
}
