/*
 * Stored matrices over libpq, by binary COPY, in the caller's transaction. Each call leaves the
 * connection free, so a job may read and write by turns:
 *
 *     QdStoredMatrix input = qd_find_matrix(connection, id);
 *     QdStoredMatrix result = qd_draft_matrix(connection, input.rows, columns, false);
 *
 *     for (each run of rows, of ten megabytes or more)
 *     {
 *         QdMatrix rows = qd_fetch_rows(connection, &input, first, end);
 *         ...
 *         qd_append_to_draft(connection, &result, &computed);
 *     }
 *     ... have the server call qdet.publish_matrix(result.id, name, owner), then COMMIT ...
 *
 * Failures are raised with qd_raise. After one, call qd_abort_copy and roll back; PQstatus
 * tells whether the connection was lost.
 */
#ifndef QD_STORED_MATRIX_H
#define QD_STORED_MATRIX_H

#include <libpq-fe.h>

#include "core/matrix/matrix.h"

/* A row of the table qdet.matrices. */
typedef struct QdStoredMatrix
{
	int64_t id;
	const char *name; /* NULL in a draft */
	size_t rows;
	size_t columns;
	bool sparse;
	size_t entries;
} QdStoredMatrix;

/* About the memory that so many entries take. */
static inline double
qd_bytes_of_entries(size_t entries, bool sparse)
{
	return (double) entries * (double) (sizeof(double) + (sparse ? sizeof(uint32_t) : 0));
}

/* Reads a matrix's row. Fails if it has been dropped or replaced. */
QdStoredMatrix qd_find_matrix(PGconn *connection, int64_t id);

/*
 * Gives the sink the rows from first up to end, a block at a time. The sink must not use the
 * connection.
 */
void qd_stream_rows(PGconn *connection, const QdStoredMatrix *stored, size_t first, size_t end,
					QdRowSink sink, void *context);

/* The same rows as one matrix, for qd_free_matrix. */
QdMatrix qd_fetch_rows(PGconn *connection, const QdStoredMatrix *stored, size_t first, size_t end);

/*
 * Starts a matrix with no name and no rows yet. The transaction cannot commit until it is
 * published.
 */
QdStoredMatrix qd_draft_matrix(PGconn *connection, size_t rows, size_t columns, bool sparse);

/* Adds the draft's next rows, and counts their entries. */
void qd_append_to_draft(PGconn *connection, QdStoredMatrix *draft, const QdMatrix *rows);

/* Adds rows from "top" on to a result of qdet.reserve_result(), in a transaction that it opens. */
void qd_add_to_reserved(PGconn *connection, int64_t id, size_t top, const QdMatrix *rows);

/* Commits that transaction, if there is one. The job's own commit then waits for the disk. */
void qd_commit_blocks(PGconn *connection);

/* Ends the COPY that an error left open, if there is one. */
void qd_abort_copy(PGconn *connection);

#endif
