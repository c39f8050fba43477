#include "executor/kernels/skeleton/row_transfer.h"

#define MESSAGE_ENTRIES ((size_t) 1 << 20)

QdRowsSize
qd_size_of_rows(const QdMatrix *rows)
{
	return (QdRowsSize){.rows = rows->rows, .entries = qd_entry_count(rows)};
}

size_t
qd_rows_per_message(size_t entries_in_row)
{
	return MESSAGE_ENTRIES / entries_in_row + 1;
}

void
qd_reserve_rows(QdGrowingMatrix *buffer, QdRowsSize size)
{
	QdRowsSize held = qd_size_of_rows(&buffer->matrix);

	qd_reserve_matrix(buffer, held.rows + size.rows, held.entries + size.entries);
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
qd_receive_rows(const QdTeam *team, int from, QdGrowingMatrix *buffer, QdRowsSize size)
{
	QdMatrix *matrix = &buffer->matrix;
	size_t held = qd_entry_count(matrix);

	qd_receive(team, from, matrix->values + held, size.entries * sizeof(double));
	if (matrix->sparse && size.rows > 0)
	{
		size_t *ends = matrix->starts + matrix->rows + 1;

		qd_receive(team, from, matrix->indices + held, size.entries * sizeof(uint32_t));
		qd_receive(team, from, ends, size.rows * sizeof(size_t));

		/* The ends are positions among the sender's entries. Here the last row ends after ours. */
		size_t shift = held + size.entries - ends[size.rows - 1];

		for (size_t row = 0; row < size.rows; row++)
			ends[row] += shift;
	}
	matrix->rows += size.rows;
}
