/* Blocks go up by binary COPY, and come down as rows. docs/internals.md has the steps. */
#include "cli/matrices/transfer.h"

#include <endian.h>
#include <inttypes.h>
#include <stdlib.h>

#include "cli/matrices/disk.h"
#include "core/matrix/block.h"

/* The signature, no flags and no extension. */
#define COPY_HEADER "PGCOPY\n\377\r\n\0\0\0\0\0\0\0\0\0"
#define COPY_TRAILER "\377\377"

/* What stands before a block in a row of the COPY. Its numbers are big-endian. */
typedef struct __attribute__((packed)) RowHeader
{
	uint16_t field_count;
	uint32_t id_length;
	uint64_t id;
	uint32_t block_length;
} RowHeader;

/* A download on its way. */
typedef struct Scan
{
	const QdDownload *download;
	QdRowSink sink;
	void *context;
	QdGrowingMatrix block;
	size_t rows;
} Scan;

/* A column that is a bigint, in binary. */
static int64_t
bigint_at(const PGresult *row, int column)
{
	uint64_t bits;

	memcpy(&bits, PQgetvalue(row, 0, column), sizeof(bits));
	return (int64_t) be64toh(bits);
}

static void
take_bigint(const PGresult *row, void *number)
{
	*(int64_t *) number = bigint_at(row, 0);
}

/* Runs a statement that takes no values. */
static void
run(PGconn *connection, const char *sql)
{
	qd_execute(connection, (QdStatement){.sql = sql});
}

/* Starts the transaction and the draft. */
static void
make_draft(QdUpload *upload, QdShape shape)
{
	run(upload->connection, "BEGIN");
	if (upload->is_scratch)
		run(upload->connection, "SET LOCAL qdet.scratch = on");
	qd_for_each_row(
		upload->connection,
		(QdStatement){.sql = qd_format("SELECT qdet.draft_matrix(%zu, %zu, %s)", shape.rows,
									   shape.columns, shape.sparse ? "true" : "false")},
		take_bigint, &upload->draft);
}

/* The transaction begins only now, since a reader may first spend long on its file. */
static void
begin_upload(QdShape shape, void *context)
{
	QdUpload *upload = context;

	make_draft(upload, shape);
	upload->shape = shape;
	upload->shape.entries = 0;
	qd_start_copy(upload->connection, "COPY qdet.matrix_upload FROM STDIN (FORMAT binary)");
	qd_send_copy(upload->connection, COPY_HEADER, sizeof(COPY_HEADER) - 1);
}

static void
upload_rows(const QdMatrix *piece, void *context)
{
	QdUpload *upload = context;
	QdBuffer *message = &upload->message;

	for (size_t first = 0; first < piece->rows;)
	{
		message->count = sizeof(RowHeader);
		first = qd_pack_block(message, piece, first);
		*(RowHeader *) message->items =
			(RowHeader){.field_count = htobe16(2),
						.id_length = htobe32(sizeof(uint64_t)),
						.id = htobe64((uint64_t) upload->draft),
						.block_length = htobe32((uint32_t) (message->count - sizeof(RowHeader)))};
		qd_send_copy(upload->connection, message->items, message->count);
	}
	upload->shape.entries += qd_entry_count(piece);
	qd_show_share("storing", upload->name, upload->rows += piece->rows, upload->shape.rows);
}

QdDestination
qd_start_upload(QdUpload *upload)
{
	/* Release 1.0 would take the setting for an unknown one, and ignore it. */
	if (upload->is_scratch &&
		qd_execute(upload->connection,
				   (QdStatement){.sql = "SELECT FROM pg_catalog.pg_extension "
										"WHERE extname = 'qdet' AND extversion = '1.0'"}) > 0)
		qd_fail(QD_UNSUPPORTED, "the database's extension has no scratch matrices",
				.hint = "Run ALTER EXTENSION qdet UPDATE.");
	make_draft(upload, (QdShape){.rows = 1, .columns = 1});
	run(upload->connection, "ROLLBACK");
	return (QdDestination){.begin = begin_upload, .take = upload_rows, .context = upload};
}

void
qd_commit_upload(QdUpload *upload)
{
	qd_send_copy(upload->connection, COPY_TRAILER, strlen(COPY_TRAILER));
	qd_finish_copy(upload->connection);
	qd_execute(upload->connection,
			   (QdStatement){.sql = "SELECT qdet.publish_matrix($1, $2)",
							 .count = 2,
							 .values = {qd_format("%" PRId64, upload->draft), upload->name}});
	run(upload->connection, "COMMIT");
}

static void
take_shape(const PGresult *row, void *context)
{
	QdDownload *download = context;

	download->shape = (QdShape){.rows = (size_t) bigint_at(row, 0),
								.columns = (size_t) bigint_at(row, 1),
								.entries = (size_t) bigint_at(row, 2),
								.sparse = *PQgetvalue(row, 0, 3) != 0};
}

QdDownload
qd_start_download(PGconn *connection, const char *name)
{
	QdDownload download = {.connection = connection, .name = name};

	run(connection, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
	qd_for_each_row(connection,
					(QdStatement){.sql = "SELECT qdet.matrix_id($1)", .count = 1, .values = {name}},
					take_bigint, &download.id);
	qd_for_each_row(
		connection,
		(QdStatement){.sql = qd_format("SELECT rows::bigint, cols::bigint, entries, sparse "
									   "FROM qdet.matrices WHERE id = %" PRId64,
									   download.id)},
		take_shape, &download);
	return download;
}

/* For blocks that contradict their matrix's row. */
static _Noreturn void
fail_as_damaged(const QdDownload *download)
{
	qd_fail(QD_MALFORMED_BINARY, qd_format("blocks of matrix \"%s\" do not fit it", download->name),
			.hint = "Store it again, or restore qdet.matrix_blocks from a dump.");
}

static void
take_block(const PGresult *row, void *context)
{
	Scan *scan = context;
	const QdShape *shape = &scan->download->shape;
	const QdMatrix *block = &scan->block.matrix;

	qd_unpack_block(&scan->block, PQgetvalue(row, 0, 0), (size_t) PQgetlength(row, 0, 0));
	scan->rows += block->rows;
	if (scan->rows > shape->rows || block->columns != shape->columns ||
		block->sparse != shape->sparse)
		fail_as_damaged(scan->download);
	scan->sink(block, scan->context);
	qd_show_share("fetching", scan->download->name, scan->rows, shape->rows);
}

void
qd_download_rows(const QdDownload *download, QdRowSink sink, void *context)
{
	Scan scan = {.download = download, .sink = sink, .context = context};

	qd_for_each_row(
		download->connection,
		(QdStatement){.sql = qd_format("SELECT block FROM qdet.blocks_between(%" PRId64 ", 0, %zu)",
									   download->id, download->shape.rows)},
		take_block, &scan);
	if (scan.rows < download->shape.rows)
		fail_as_damaged(download);
	run(download->connection, "COMMIT");
}
