#include "executor/kernels/skeleton/row_transfer.h"

#include <math.h>

#define MESSAGE_ENTRIES ((size_t) 1 << 20)

QdRowsSize
qd_size_of_rows(const QdMatrix *rows)
{
	return (QdRowsSize){rows->rows, rows->rows > 0 ? qd_entry_count(rows) : 0};
}

size_t
qd_rows_per_message(size_t entries_in_row)
{
	return MESSAGE_ENTRIES / entries_in_row + 1;
}

void
qd_reserve_rows(QdGrowingMatrix *box, QdRowsSize parcel)
{
	QdRowsSize held = qd_size_of_rows(&box->matrix);

	qd_reserve_matrix(box, held.rows + parcel.rows, held.entries + parcel.entries);
}

void
qd_send_rows(const QdTeam *team, int to, const QdMatrix *rows)
{
	if (rows->rows == 0)
		return;

	size_t first = qd_row_start(rows, 0);

	qd_send(team, to, rows->values + first, qd_entry_count(rows) * sizeof(double));
	if (rows->sparse)
	{
		qd_send(team, to, rows->indices + first, qd_entry_count(rows) * sizeof(uint32_t));
		qd_send(team, to, rows->starts + 1, rows->rows * sizeof(size_t));
	}
}

void
qd_receive_rows(const QdTeam *team, int from, QdGrowingMatrix *box, QdRowsSize parcel)
{
	QdMatrix *matrix = &box->matrix;
	size_t held = qd_size_of_rows(matrix).entries;

	qd_receive(team, from, matrix->values + held, parcel.entries * sizeof(double));
	if (matrix->sparse)
	{
		size_t *ends = matrix->starts + matrix->rows + 1;

		qd_receive(team, from, matrix->indices + held, parcel.entries * sizeof(uint32_t));
		qd_receive(team, from, ends, parcel.rows * sizeof(size_t));

		/* They count from the sender's start. The last one, by which they are moved, moves last. */
		for (size_t row = 0; row < parcel.rows; row++)
			ends[row] += held + parcel.entries - ends[parcel.rows - 1];
	}
	matrix->rows += parcel.rows;
}

bool
qd_find_fault(const QdMatrix *matrix, QdFault *fault)
{
	for (size_t row = 0; row < matrix->rows; row++)
	{
		size_t end = qd_row_start(matrix, row + 1);

		for (size_t entry = qd_row_start(matrix, row); entry < end; entry++)
			if (!isfinite(matrix->values[entry]))
			{
				*fault = (QdFault){row, qd_column_of(matrix, row, entry), matrix->values[entry]};
				return true;
			}
	}
	return false;
}
