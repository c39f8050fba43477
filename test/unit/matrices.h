/* What the tests and the fuzzers of matrix files share. */
#ifndef MATRICES_H
#define MATRICES_H

#include "core/exchange/reader.h"
#include "core/exchange/writer.h"

/* A destination that keeps the whole matrix. It refuses more than 100,000 rows, or 4 million
 * values. */
QdDestination collecting_into(QdGrowingMatrix *whole);

/* A workspace with this budget, whose temporary files are buffers. */
QdFileWorkspace workspace_of(size_t budget);

/* Reads a file of any format. */
QdMatrix read_file(const char *bytes, size_t length, size_t budget);

/* The matrix as a file. */
QdBuffer file_of(QdMatrix matrix, QdFileFormat format, size_t budget);

/* The matrix as Matrix Market text. */
const char *market_text(QdMatrix matrix);

#endif
