/* Ways to share a matrix among the ranks. */
#include "executor/kernels/skeleton/kernel.h"

QdDistribution
qd_row_blocks(const QdKernelRun *run, size_t rows)
{
	int ranks = run->team->ranks;
	QdDistribution layout = {(size_t) ranks, .starts = QD_NEW(size_t, ranks + 1)};

	for (int rank = 0; rank <= ranks; rank++)
		layout.starts[rank] = qd_part_start(rows, rank, ranks);
	return layout;
}

QdDistribution
qd_column_blocks(const QdKernelRun *run, size_t columns)
{
	QdDistribution layout = qd_row_blocks(run, columns);

	layout.by_columns = true;
	return layout;
}

QdDistribution
qd_cyclic_row_blocks(size_t rows, size_t length)
{
	size_t runs = (rows + length - 1) / length;
	QdDistribution layout = {runs, .starts = QD_NEW(size_t, runs + 1)};

	for (size_t i = 0; i <= runs; i++)
		layout.starts[i] = QD_MIN(i * length, rows);
	return layout;
}

size_t
qd_global_row(const QdKernelRun *run, const QdDistribution *layout, size_t row)
{
	size_t length = layout->starts[1];

	return (row / length * (size_t) run->team->ranks + (size_t) run->team->rank) * length +
		   row % length;
}

typedef struct Weighing
{
	QdRowWork work;
	const void *context;
	QD_VECTOR(double) before; /* the work of the rows before each */
} Weighing;

static void
weigh_rows(const QdMatrix *piece, void *context)
{
	Weighing *weighing = context;

	for (size_t row = 0; row < piece->rows; row++)
	{
		double sum = *qd_top(&weighing->before) + 1 + weighing->work(piece, row, weighing->context);

		qd_push(&weighing->before, sum);
	}
}

QdDistribution
qd_weighted_row_blocks(const QdKernelRun *run, int operand, QdRowWork work, const void *context)
{
	const QdTeam *team = run->team;
	QdDistribution layout = qd_row_blocks(run, run->operands[operand].shape.rows);

	if (team->ranks == 1 || !run->operands[operand].shape.sparse)
		return layout;
	if (team->rank == QD_MASTER)
	{
		Weighing weighing = {work, .context = context};
		size_t row = 0;

		qd_push(&weighing.before, 0);
		qd_scan_operand(run, operand, weigh_rows, &weighing);
		for (int rank = 1; rank < team->ranks; rank++)
		{
			while (weighing.before.items[row] < *qd_top(&weighing.before) * rank / team->ranks)
				row++;
			layout.starts[rank] = row;
		}
		qd_free(weighing.before.items);
	}
	qd_superstep(team);
	qd_broadcast(team, QD_MASTER, layout.starts, layout.runs * sizeof(size_t));
	return layout;
}

size_t
qd_local_count(const QdKernelRun *run, const QdDistribution *layout)
{
	size_t held = 0;

	for (size_t i = (size_t) run->team->rank; i < layout->runs; i += (size_t) run->team->ranks)
		held += layout->starts[i + 1] - layout->starts[i];
	return held;
}
