#include "core/matrix/market.h"

/* Ends a line with a value, and fails if the text has passed the limit. */
static void
append_value(QdBuffer *text, double value, size_t limit)
{
	qd_poll();
	qd_append_number(text, value);
	qd_push(text, '\n');
	if (text->count > limit)
		qd_fail(QD_LIMIT_EXCEEDED, "matrix is too large to export as one value",
				.hint = "Copy its rows out of the view qdet.matrix_entries.");
}

void
qd_write_market(QdBuffer *text, const QdMatrix *matrix, size_t limit)
{
	qd_append_format(text, "%%%%MatrixMarket matrix %s real general\n%zu %zu",
					 matrix->sparse ? "coordinate" : "array", matrix->rows, matrix->columns);
	if (!matrix->sparse)
	{
		qd_push(text, '\n');
		for (size_t column = 0; column < matrix->columns; column++)
			for (size_t row = 0; row < matrix->rows; row++)
				append_value(text, matrix->values[row * matrix->columns + column], limit);
		return;
	}

	qd_append_format(text, " %zu\n", qd_entry_count(matrix));
	for (size_t row = 0; row < matrix->rows; row++)
	{
		qd_tick(row);
		for (size_t entry = matrix->starts[row]; entry < matrix->starts[row + 1]; entry++)
		{
			qd_append_unsigned(text, row + 1);
			qd_push(text, ' ');
			qd_append_unsigned(text, (uint64_t) matrix->indices[entry] + 1);
			qd_push(text, ' ');
			append_value(text, matrix->values[entry], limit);
		}
	}
}
