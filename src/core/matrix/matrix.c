#include "core/matrix/matrix.h"

#include <inttypes.h>
#include <math.h>

#include "core/base/buffer.h"

QdMatrix
qd_dense_matrix(size_t rows, size_t columns)
{
	return (QdMatrix){
		.rows = rows, .columns = columns, .values = qd_alloc(rows, columns * sizeof(double))};
}

QdMatrix
qd_sparse_matrix(size_t rows, size_t columns, size_t entries)
{
	QdMatrix matrix = {.rows = rows, .columns = columns, .sparse = true};

	matrix.values = QD_NEW(double, entries);
	matrix.indices = QD_NEW(uint32_t, entries);
	matrix.starts = QD_NEW(size_t, rows + 1);
	matrix.starts[0] = 0;
	return matrix;
}

void
qd_free_matrix(QdMatrix *matrix)
{
	qd_free(matrix->values);
	qd_free(matrix->starts);
	qd_free(matrix->indices);
	*matrix = (QdMatrix){0};
}

QdMatrix
qd_rows_of(const QdMatrix *matrix, size_t first, size_t end)
{
	QdMatrix part = *matrix;

	part.rows = end - first;
	if (matrix->sparse)
		part.starts += first;
	else
		part.values += first * matrix->columns;
	return part;
}

void
qd_expand_matrix(const QdMatrix *matrix, double *values)
{
	size_t bytes = matrix->rows * matrix->columns * sizeof(double);

	if (!matrix->sparse)
	{
		memcpy(values, matrix->values, bytes);
		return;
	}
	qd_fill(values, 0, bytes);
	for (size_t row = 0; row < matrix->rows; row++)
		for (size_t entry = matrix->starts[row]; entry < matrix->starts[row + 1]; entry++)
			values[row * matrix->columns + matrix->indices[entry]] = matrix->values[entry];
}

/* Whether all are finite. Only an exponent of all ones carries into the sign, and this vectorizes.
 */
static bool
are_finite(const double *values, size_t count)
{
	enum
	{
		LANES = 8
	};
	const uint64_t lowest_of_exponent = (uint64_t) 1 << 52;
	uint64_t carries[LANES] = {0};
	bool finite = true;
	size_t i = 0;

	for (; i + LANES <= count; i += LANES)
#pragma GCC unroll 8
		for (size_t lane = 0; lane < LANES; lane++)
		{
			uint64_t bits;

			memcpy(&bits, &values[i + lane], sizeof(bits));
			carries[lane] |= (bits & INT64_MAX) + lowest_of_exponent;
		}
	for (size_t lane = 0; lane < LANES; lane++)
		finite &= carries[lane] <= INT64_MAX;
	for (; i < count; i++)
		finite &= isfinite(values[i]) != 0;
	return finite;
}

bool
qd_find_nonfinite(const QdMatrix *matrix, QdMatrixEntry *found)
{
	if (matrix->rows == 0 ||
		are_finite(matrix->values + qd_row_start(matrix, 0), qd_entry_count(matrix)))
		return false;
	for (size_t row = 0;; row++)
		for (size_t entry = qd_row_start(matrix, row); entry < qd_row_start(matrix, row + 1);
			 entry++)
			if (!isfinite(matrix->values[entry]))
			{
				*found = (QdMatrixEntry){.row = row,
										 .column = qd_column_of(matrix, row, entry),
										 .value = matrix->values[entry]};
				return true;
			}
}

/* The error for a row that is too long. */
static QdError
long_row_fault(void)
{
	return (QdError){QD_LIMIT_EXCEEDED,
					 qd_format("a row of the matrix has more than %zu entries", QD_MAX_ROW_ENTRIES),
					 .hint = "Store its transpose."};
}

bool
qd_is_bad_shape(int64_t rows, int64_t columns, bool sparse, QdError *fault)
{
	if (rows < 1 || columns < 1)
		*fault =
			(QdError){QD_BAD_ARGUMENT,
					  qd_format("a matrix cannot have %" PRId64 " rows and %" PRId64 " columns",
								rows, columns),
					  .hint = "It needs at least one of each."};
	else if (rows > QD_MAX_EXTENT || columns > QD_MAX_EXTENT)
		*fault = (QdError){QD_LIMIT_EXCEEDED,
						   .message =
							   qd_format("matrix has more than %d rows or columns", QD_MAX_EXTENT)};
	else if (!sparse && (size_t) columns > QD_MAX_ROW_ENTRIES)
		*fault = long_row_fault();
	else
		return false;
	return true;
}

void
qd_check_shape(int64_t rows, int64_t columns, bool sparse)
{
	QdError fault;

	if (qd_is_bad_shape(rows, columns, sparse, &fault))
		qd_raise(&fault);
}

void
qd_check_row_length(size_t entries)
{
	if (entries > QD_MAX_ROW_ENTRIES)
	{
		QdError fault = long_row_fault();

		qd_raise(&fault);
	}
}

void
qd_reserve_matrix(QdGrowingMatrix *growing, size_t rows, size_t entries)
{
	QdMatrix *matrix = &growing->matrix;

	if (entries > growing->entry_capacity || !matrix->values)
	{
		matrix->values = qd_grow(matrix->values, &growing->entry_capacity, entries, sizeof(double));
		if (matrix->sparse)
			matrix->indices =
				qd_resize(matrix->indices, growing->entry_capacity * sizeof(uint32_t));
	}
	if (matrix->sparse && rows + 1 > growing->row_capacity)
	{
		matrix->starts = qd_grow(matrix->starts, &growing->row_capacity, rows + 1, sizeof(size_t));
		matrix->starts[0] = 0;
	}
}

void
qd_append_rows(QdGrowingMatrix *growing, const QdMatrix *rows)
{
	QdMatrix *matrix = &growing->matrix;
	size_t held = qd_entry_count(matrix);
	size_t first = qd_row_start(rows, 0);
	size_t added = qd_entry_count(rows);

	qd_reserve_matrix(growing, matrix->rows + rows->rows, held + added);
	memcpy(matrix->values + held, rows->values + first, added * sizeof(double));
	if (matrix->sparse)
	{
		memcpy(matrix->indices + held, rows->indices + first, added * sizeof(uint32_t));
		for (size_t row = 1; row <= rows->rows; row++)
			matrix->starts[matrix->rows + row] = held + rows->starts[row] - first;
	}
	matrix->rows += rows->rows;
}

void
qd_collect_rows(const QdMatrix *piece, void *growing)
{
	qd_append_rows(growing, piece);
}
