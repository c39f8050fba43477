/* A matrix to and from the server, block by block. */
#ifndef QD_TRANSFER_H
#define QD_TRANSFER_H

#include "cli/support/connection.h"
#include "core/matrix/assemble.h"

typedef struct QdUpload
{
	PGconn *connection;
	const char *name;
	bool is_scratch;

	QdShape shape; /* with the entries sent so far */
	size_t rows;   /* sent so far */
	int64_t draft;
	QdBuffer message;
} QdUpload;

/* Fails at once if the role may not store a matrix. Nothing is stored until qd_commit_upload. */
QdDestination qd_start_upload(QdUpload *upload);
void qd_commit_upload(QdUpload *upload);

typedef struct QdDownload
{
	PGconn *connection;
	const char *name;
	int64_t id;
	QdShape shape;
} QdDownload;

/* Finds the matrix, in a snapshot that lasts, so that its being replaced does no harm. */
QdDownload qd_start_download(PGconn *connection, const char *name);

/* Gives the sink one block at a time, from the top. */
void qd_download_rows(const QdDownload *download, QdRowSink sink, void *context);

#endif
