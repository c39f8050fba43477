/* Matrices in the extension's tables, reached through SPI with the caller's rights. */
#ifndef QD_MATRIX_STORE_H
#define QD_MATRIX_STORE_H

#include "pg/call.h"

#include "core/matrix/assemble.h"

/* Where a new matrix goes. It has no name yet, and cannot be committed without one. */
QdDestination qd_new_draft(void);

/* Names a complete draft, in place of any matrix of that name. */
void qd_publish_draft(QdDestination draft, Datum name);

/* One of the current role's matrices. */
typedef struct QdNamedMatrix
{
	Datum name;
	int64 id;
	QdShape shape;
} QdNamedMatrix;

/* Fails if the role has no matrix of this name. */
QdNamedMatrix qd_named_matrix(Datum name);

/* Gives the sink one block at a time, from the top. */
void qd_scan_matrix(const QdNamedMatrix *matrix, QdRowSink sink, void *context);

#endif
