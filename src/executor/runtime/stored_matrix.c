#include "executor/runtime/stored_matrix.h"

#include <arpa/inet.h>
#include <endian.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/matrix/block.h"
#include "executor/runtime/database.h"

/* What binary COPY starts with: its signature, no flags and no extension. */
static const char copy_header[19] = "PGCOPY\n\377\r\n";

/* The field count that ends the data. */
static const char copy_trailer[2] = "\377\377";

/* Raises the error of the result, which it frees, or else that of the connection. */
static _Noreturn void
fail_transfer(PGconn *connection, PGresult *result)
{
	const char *primary = result ? PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY) : NULL;
	const char *cause = primary ? primary : PQerrorMessage(connection);
	QdOutcome outcome = qd_error_is_transient(connection, result) ? QD_LOST : QD_FAILED;
	char message[512];

	snprintf(message, sizeof(message), "could not move a matrix: %.*s", (int) strcspn(cause, "\n"),
			 cause);
	PQclear(result);
	qd_abort_job(outcome, message);
}

/* Returns the result if it has this status, and fails otherwise. */
static PGresult *
expect(PGconn *connection, PGresult *result, ExecStatusType status)
{
	if (PQresultStatus(result) != status)
		fail_transfer(connection, result);
	return result;
}

/* Runs a statement, frees its text, and expects this status. */
static PGresult *
execute(PGconn *connection, ExecStatusType status, char *statement)
{
	PGresult *result = PQexec(connection, statement);

	qd_free(statement);
	return expect(connection, result, status);
}

/* Reads the server's verdict on a COPY whose data has ended. */
static void
finish_copy(PGconn *connection)
{
	PQclear(expect(connection, PQgetResult(connection), PGRES_COMMAND_OK));
	PQclear(PQgetResult(connection));
}

/* A column of the result's first row, as an integer. */
static int64_t
number_in(const PGresult *result, int column)
{
	return strtoll(PQgetvalue(result, 0, column), NULL, 10);
}

/* Fails for a matrix that no longer exists. The name is NULL if it was never found. */
static _Noreturn void
fail_as_gone(const char *name)
{
	qd_fail(QD_BAD_ARGUMENT,
			name ? qd_format("matrix \"%s\" was dropped or replaced while the job read it", name)
				 : "a matrix was dropped or replaced after the job was submitted",
			.hint = "Submit the job again.");
}

QdStoredMatrix
qd_find_matrix(PGconn *connection, int64_t id)
{
	PGresult *result = execute(connection, PGRES_TUPLES_OK,
							   qd_format("SELECT rows, cols, sparse::int, entries, name FROM "
										 "qdet.matrices WHERE id OPERATOR(pg_catalog.=) %" PRId64,
										 id));
	char name[1024];

	if (PQntuples(result) != 1)
	{
		PQclear(result);
		fail_as_gone(NULL);
	}

	QdStoredMatrix stored = {.id = id,
							 .rows = (size_t) number_in(result, 0),
							 .columns = (size_t) number_in(result, 1),
							 .sparse = number_in(result, 2) != 0,
							 .entries = (size_t) number_in(result, 3)};

	snprintf(name, sizeof(name), "%s", PQgetvalue(result, 0, 4));
	PQclear(result);
	stored.name = qd_copy_string(name, strlen(name));
	return stored;
}

/*
 * Reads the next message of a COPY, or returns false after the last. It goes into the job's memory,
 * since an error would leak libpq's.
 */
static bool
receive_message(PGconn *connection, QdBuffer *message)
{
	char *data;
	int length = PQgetCopyData(connection, &data, false);

	if (length == -1)
		return false;
	if (length < 0)
		fail_transfer(connection, NULL);
	if ((size_t) length > message->capacity)
	{
		qd_free(message->items);
		*message = (QdBuffer){.items = qd_try_alloc((size_t) length), .capacity = (size_t) length};
	}
	if (message->items)
		memcpy(message->items, data, (size_t) length);
	PQfreemem(data);
	if (!message->items)
		qd_fail(QD_LIMIT_EXCEEDED, .message = "out of memory for a block of a matrix");
	message->count = (size_t) length;
	return true;
}

void
qd_stream_rows(PGconn *connection, const QdStoredMatrix *stored, size_t first, size_t end,
			   QdRowSink sink, void *context)
{
	/* A message is a row: the field count, first_row after its length, and the block's length. */
	const size_t row_offset = 2 + 4;
	const size_t block_offset = row_offset + 4 + 4;
	size_t skipped = sizeof(copy_header); /* which only the first message has */
	QdGrowingMatrix block = {0};
	QdBuffer message = {0};

	if (first == end)
		return;
	PQclear(execute(connection, PGRES_COPY_OUT,
					qd_format("COPY (SELECT * FROM qdet.blocks_between(%" PRId64
							  ", %zu, %zu)) TO STDOUT (FORMAT binary)",
							  stored->id, first, end)));
	for (; receive_message(connection, &message); skipped = 0)
	{
		const char *row = message.items + skipped;
		uint32_t top;

		qd_poll();
		if (message.count < skipped + block_offset)
			continue; /* the trailer */
		memcpy(&top, row + row_offset, sizeof(top));
		top = ntohl(top);
		qd_unpack_block(&block, row + block_offset, message.count - skipped - block_offset);
		if (top > first || top + block.matrix.rows <= first ||
			block.matrix.columns != stored->columns || block.matrix.sparse != stored->sparse)
			qd_fail(QD_MALFORMED_BINARY,
					.message = qd_format("blocks of matrix \"%s\" do not fit it", stored->name));

		QdMatrix piece =
			qd_rows_of(&block.matrix, first - top, QD_MIN(block.matrix.rows, end - top));

		sink(&piece, context);
		first += piece.rows;
	}
	finish_copy(connection);
	qd_free(message.items);
	qd_free_matrix(&block.matrix);
	if (first < end)
		fail_as_gone(stored->name);
}

QdMatrix
qd_fetch_rows(PGconn *connection, const QdStoredMatrix *stored, size_t first, size_t end)
{
	QdGrowingMatrix rows = {.matrix = {.columns = stored->columns, .sparse = stored->sparse}};
	double share = (double) (end - first) / (double) stored->rows;

	qd_reserve_matrix(&rows, end - first,
					  stored->sparse ? (size_t) (share * (double) stored->entries)
									 : (end - first) * stored->columns);
	qd_stream_rows(connection, stored, first, end, qd_collect_rows, &rows);
	return rows.matrix;
}

QdStoredMatrix
qd_draft_matrix(PGconn *connection, size_t rows, size_t columns, bool sparse)
{
	qd_check_shape((int64_t) rows, (int64_t) columns, sparse);

	PGresult *result = execute(connection, PGRES_TUPLES_OK,
							   qd_format("SELECT qdet.draft_matrix(%zu, %zu, %s)", rows, columns,
										 sparse ? "true" : "false"));
	QdStoredMatrix draft = {
		.id = number_in(result, 0), .rows = rows, .columns = columns, .sparse = sparse};

	PQclear(result);
	return draft;
}

/* Adds bytes to the COPY in progress. */
static void
send_bytes(PGconn *connection, const void *bytes, size_t length)
{
	if (PQputCopyData(connection, bytes, (int) length) != 1)
		fail_transfer(connection, NULL);
}

/* Adds a field of a row: its length and its bytes. */
static void
send_field(PGconn *connection, const void *bytes, size_t length)
{
	send_bytes(connection, &(uint32_t){htonl((uint32_t) length)}, sizeof(uint32_t));
	send_bytes(connection, bytes, length);
}

/* Copies the rows to a matrix as blocks. Given the place of the first, it sends that of each. */
static void
send_blocks(PGconn *connection, const char *statement, int64_t id, const size_t *top,
			const QdMatrix *rows)
{
	QdBuffer block = {0};

	if (rows->rows == 0)
		return;
	PQclear(expect(connection, PQexec(connection, statement), PGRES_COPY_IN));
	send_bytes(connection, copy_header, sizeof(copy_header));
	for (size_t first = 0, end; first < rows->rows; first = end, block.count = 0)
	{
		qd_poll();
		end = qd_pack_block(&block, rows, first);
		send_bytes(connection, &(uint16_t){htons(top ? 3 : 2)}, sizeof(uint16_t));
		send_field(connection, &(uint64_t){htobe64((uint64_t) id)}, sizeof(uint64_t));
		if (top)
			send_field(connection, &(uint32_t){htonl((uint32_t) (*top + first))}, sizeof(uint32_t));
		send_field(connection, block.items, block.count);
	}
	send_bytes(connection, copy_trailer, sizeof(copy_trailer));
	if (PQputCopyEnd(connection, NULL) != 1)
		fail_transfer(connection, NULL);
	finish_copy(connection);
	qd_free(block.items);
}

void
qd_append_to_draft(PGconn *connection, QdStoredMatrix *draft, const QdMatrix *rows)
{
	send_blocks(connection, "COPY qdet.matrix_upload FROM STDIN (FORMAT binary)", draft->id, NULL,
				rows);
	draft->entries += qd_entry_count(rows);
}

void
qd_add_to_reserved(PGconn *connection, int64_t id, size_t top, const QdMatrix *rows)
{
	if (PQtransactionStatus(connection) == PQTRANS_IDLE)
		PQclear(expect(connection, PQexec(connection, "BEGIN; SET LOCAL synchronous_commit = off"),
					   PGRES_COMMAND_OK));
	send_blocks(connection, "COPY qdet.result_upload FROM STDIN (FORMAT binary)", id, &top, rows);
}

void
qd_commit_blocks(PGconn *connection)
{
	if (PQtransactionStatus(connection) != PQTRANS_IDLE)
		PQclear(expect(connection, PQexec(connection, "COMMIT"), PGRES_COMMAND_OK));
}

/* Skips the rest of a COPY. That could take long, so the server is asked to stop first. */
static void
discard_copy_data(PGconn *connection)
{
	PGcancel *cancel = PQgetCancel(connection);
	char error[256];
	char *data;

	if (cancel)
		PQcancel(cancel, error, sizeof(error));
	PQfreeCancel(cancel);
	while (PQgetCopyData(connection, &data, false) >= 0)
		PQfreemem(data);
}

void
qd_abort_copy(PGconn *connection)
{
	PGresult *result;

	while (PQstatus(connection) == CONNECTION_OK && (result = PQgetResult(connection)))
	{
		if (PQresultStatus(result) == PGRES_COPY_IN)
			PQputCopyEnd(connection, "the transfer was abandoned");
		else if (PQresultStatus(result) == PGRES_COPY_OUT)
			discard_copy_data(connection);
		PQclear(result);
	}
}
