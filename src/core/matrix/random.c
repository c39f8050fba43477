#include "core/matrix/random.h"

#include <math.h>

#include "core/base/buffer.h"
#include "core/base/random.h"

/*
 * Adds a row of so many entries in random columns, taking no time or memory for its zeros. Each
 * entry has a uniform share of the zeros before it, and those shares are drawn already sorted: the
 * least of k uniform numbers is 1 - U^(1/k), and the others are uniform in what is left.
 */
static void
add_row(QdAssembler *assembler, size_t row, size_t count, bool dominant, uint64_t *state)
{
	size_t zeros = assembler->piece.matrix.columns - count;
	bool diagonal_due = dominant && row < assembler->piece.matrix.columns;
	double share_left = 1;

	for (size_t i = 0; i < count; i++)
	{
		if (zeros > 0)
			share_left *= pow(qd_random_fraction(state), 1 / (double) (count - i));

		size_t skipped = (size_t) ((1 - share_left) * (double) (zeros + 1));
		size_t column = i + QD_MIN(skipped, zeros);
		double value = 2 * qd_random_fraction(state) - 1;

		if (diagonal_due && column >= row)
		{
			qd_add_entry(assembler, row, row, (double) count + 1);
			diagonal_due = false;
		}
		if (!dominant || column != row)
			qd_add_entry(assembler, row, column, value);
	}
	if (diagonal_due)
		qd_add_entry(assembler, row, row, (double) count + 1);
}

void
qd_random_matrix(int64_t rows, int64_t columns, double density, int64_t seed, bool dominant,
				 QdDestination destination)
{
	if (!(density >= 0 && density <= 1))
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("density %s is not between 0 and 1", qd_format_number(density)),
				.hint =
					"It is the share of the entries that are stored: 0.01 for one in a hundred.");
	qd_check_shape(rows, columns, density < 1);

	double mean = density * (double) columns;
	QdShape shape = {.rows = (size_t) rows,
					 .columns = (size_t) columns,
					 .sparse = density < 1,
					 .entries = (size_t) rows * ((size_t) ceil(mean) + dominant)};
	QdAssembler assembler = qd_start_assembly(shape, destination);
	uint64_t state = qd_random_bits(&(uint64_t){(uint64_t) seed});

	for (size_t row = 0; row < shape.rows; row++)
	{
		size_t count = (size_t) mean + (qd_random_fraction(&state) < mean - floor(mean));

		qd_tick(row);
		add_row(&assembler, row, count, dominant, &state);
	}
	qd_finish_assembly(&assembler);
}
