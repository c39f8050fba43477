/* Matrices to files, a piece at a time, with digits that read back as the same doubles. */
#ifndef QD_WRITER_H
#define QD_WRITER_H

#include "core/exchange/dense.h"
#include "core/exchange/stream.h"

typedef enum QdFileFormat
{
	QD_MARKET, /* real and general: coordinates if the matrix is sparse, else an array */
	QD_NPY,    /* these three have a sparse matrix's zeros too */
	QD_CSV,
	QD_TSV
} QdFileFormat;

typedef struct QdWriter
{
	QdFileFormat format;
	QdShape shape;
	QdByteSink sink;
	QdBuffer bytes; /* not yet given to the sink */
	size_t row;
	QdTransposer transposer; /* for an array, which goes by columns */
	uint64_t altered_nans;   /* those with a sign or a payload, which text does not keep */
} QdWriter;

/* The shape must have the exact count of entries. */
QdWriter *qd_start_writing(QdFileFormat format, QdShape shape, QdFileWorkspace workspace,
						   QdByteSink sink);

/* The QdRowSink whose context is a writer. */
void qd_write_rows(const QdMatrix *piece, void *context);

/* After the last row. */
void qd_finish_writing(QdWriter *writer);

#endif
