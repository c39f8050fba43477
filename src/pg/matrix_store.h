/* Matrices in the extension's tables, reached through SPI with the caller's rights. */
#ifndef QD_MATRIX_STORE_H
#define QD_MATRIX_STORE_H

#include "pg/call.h"

#include "core/matrix/assemble.h"

/* A draft for a new matrix, which takes its name in qd_publish_draft. */
QdDestination qd_new_draft(void);
void qd_publish_draft(QdDestination draft, Datum name);

/* One of the current role's matrices. */
typedef struct QdNamedMatrix
{
	Datum name;
	int64 id;
	QdShape shape;
} QdNamedMatrix;

QdNamedMatrix qd_named_matrix(Datum name);
void qd_scan_matrix(const QdNamedMatrix *matrix, QdRowSink sink, void *context);

#endif
