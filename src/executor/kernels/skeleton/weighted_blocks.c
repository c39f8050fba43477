/*
 * Blocks of equal work, from prefix sums. If four rows cost 7, 1, 2 and 4, the sums before them are
 * 0, 7, 8 and 10, out of 14. The second of two ranks starts where they reach half: at row 1.
 */
#include "executor/kernels/skeleton/kernel.h"

typedef struct PrefixSums
{
	QdRowWork work;
	const void *context;
	QD_VECTOR(double) before; /* the work of the rows before each, and last that of all */
} PrefixSums;

/* A QdRowSink that extends the sums. Even a row without work costs 1. */
static void
add_row_costs(const QdMatrix *piece, void *context)
{
	PrefixSums *sums = context;

	for (size_t row = 0; row < piece->rows; row++)
	{
		double sum = *qd_top(&sums->before) + 1 + sums->work(piece, row, sums->context);

		qd_push(&sums->before, sum);
	}
}

QdDistribution
qd_weighted_row_blocks(const QdKernelRun *run, const char *key, QdRowWork work, const void *context)
{
	const QdTeam *team = run->team;
	QdShape shape = qd_kernel_operand(run->call, key)->shape;
	QdDistribution distribution = qd_row_blocks(team, shape.rows);

	if (team->ranks == 1 || !shape.sparse)
		return distribution;
	if (team->rank == QD_MASTER)
	{
		PrefixSums sums = {.work = work, .context = context};
		size_t row = 0;

		qd_push(&sums.before, 0);
		qd_scan_operand(run, key, add_row_costs, &sums);
		for (int rank = 1; rank < team->ranks; rank++)
		{
			while (sums.before.items[row] < *qd_top(&sums.before) * rank / team->ranks)
				row++;
			distribution.starts[rank] = row;
		}
		qd_free(sums.before.items);
	}
	qd_superstep(team);
	qd_broadcast(team, QD_MASTER, distribution.starts, distribution.block_count * sizeof(size_t));
	return distribution;
}
