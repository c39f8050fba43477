/* Matrices in memory: a whole one, or a run of the rows of a larger one. */
#ifndef QD_MATRIX_H
#define QD_MATRIX_H

#include "core/base/memory.h"

#define QD_MAX_EXTENT INT32_MAX

/* A row is never split, and its block must still dump within 1 GB at five characters a byte. */
#define QD_MAX_ROW_ENTRIES ((size_t) 1 << 24)

/*
 * Dense, row by row, or compressed sparse rows: the entries of row i are those from starts[i] up to
 * starts[i + 1], by rising column. Everything counts from 0.
 *
 *     5 0 7    values  = 5 7 9
 *     0 0 0    indices = 0 2 1
 *     0 9 0    starts  = 0 2 2 3
 *
 * starts[0] need not be 0, so a run of rows is a matrix without copying.
 */
typedef struct QdMatrix
{
	size_t rows;
	size_t columns;
	bool sparse;
	double *values;
	size_t *starts;    /* if sparse */
	uint32_t *indices; /* if sparse */
} QdMatrix;

/* What is known of a matrix before its values are. */
typedef struct QdShape
{
	size_t rows;
	size_t columns;
	bool sparse;
	size_t entries; /* at most */
} QdShape;

/* Where a row's entries start in "values", in either form. That of the next row is its end. */
static inline size_t
qd_row_start(const QdMatrix *matrix, size_t row)
{
	return matrix->sparse ? matrix->starts[row] : row * matrix->columns;
}

/* How many values the matrix stores. */
static inline size_t
qd_entry_count(const QdMatrix *matrix)
{
	return matrix->rows > 0 ? qd_row_start(matrix, matrix->rows) - qd_row_start(matrix, 0) : 0;
}

/* The column of values[entry], which is in that row. */
static inline size_t
qd_column_of(const QdMatrix *matrix, size_t row, size_t entry)
{
	return matrix->sparse ? matrix->indices[entry] : entry - row * matrix->columns;
}

/* Allocates a dense matrix, whose values are not set. */
QdMatrix qd_dense_matrix(size_t rows, size_t columns);

/* Allocates a sparse matrix with room for so many entries. Only its first start is set. */
QdMatrix qd_sparse_matrix(size_t rows, size_t columns, size_t entries);

/* Frees a matrix that owns its memory, unlike one from qd_rows_of, and zeroes it. */
void qd_free_matrix(QdMatrix *matrix);

/* The rows from first up to end, in the matrix's own memory. */
QdMatrix qd_rows_of(const QdMatrix *matrix, size_t first, size_t end);

/* Writes rows × columns values, with the zeros that a sparse matrix leaves out. */
void qd_expand_matrix(const QdMatrix *matrix, double *values);

typedef struct QdMatrixEntry
{
	size_t row;
	size_t column;
	double value;
} QdMatrixEntry;

/* Finds the first NaN or infinity, and tells whether there is one. */
bool qd_find_nonfinite(const QdMatrix *matrix, QdMatrixEntry *found);

/* Tells whether a shape cannot be stored, and if so why. */
bool qd_is_bad_shape(int64_t rows, int64_t columns, bool sparse, QdError *fault);

/* Refuses such a shape. */
void qd_check_shape(int64_t rows, int64_t columns, bool sparse);

/* Refuses a row with too many entries to be stored. */
void qd_check_row_length(size_t entries);

/* A matrix that grows at the bottom. It starts out zeroed, but for matrix.columns and .sparse. */
typedef struct QdGrowingMatrix
{
	QdMatrix matrix;
	size_t row_capacity;
	size_t entry_capacity;
} QdGrowingMatrix;

/* Makes room for this many rows and entries in all. */
void qd_reserve_matrix(QdGrowingMatrix *growing, size_t rows, size_t entries);

/* Copies rows of the same width and form to the bottom. */
void qd_append_rows(QdGrowingMatrix *growing, const QdMatrix *rows);

/* Takes a matrix piece by piece, from the top. A piece lasts only until the call returns. */
typedef void (*QdRowSink)(const QdMatrix *piece, void *context);

/* The sink that appends to a QdGrowingMatrix. */
void qd_collect_rows(const QdMatrix *piece, void *growing);

#endif
