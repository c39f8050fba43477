#include "executor/kernels/skeleton/distribution.h"

QdDistribution
qd_row_blocks(const QdTeam *team, size_t rows)
{
	size_t *starts = QD_NEW(size_t, team->ranks + 1);

	for (int rank = 0; rank <= team->ranks; rank++)
		starts[rank] = qd_part_start(rows, rank, team->ranks);
	return (QdDistribution){.block_count = (size_t) team->ranks, .starts = starts};
}

QdDistribution
qd_column_blocks(const QdTeam *team, size_t columns)
{
	QdDistribution distribution = qd_row_blocks(team, columns);

	distribution.by_columns = true;
	return distribution;
}

QdDistribution
qd_cyclic_row_blocks(size_t rows, size_t length)
{
	size_t blocks = (rows + length - 1) / length;
	size_t *starts = QD_NEW(size_t, blocks + 1);

	for (size_t i = 0; i <= blocks; i++)
		starts[i] = QD_MIN(i * length, rows);
	return (QdDistribution){.block_count = blocks, .starts = starts};
}

size_t
qd_local_count(const QdTeam *team, const QdDistribution *distribution)
{
	size_t count = 0;

	for (size_t i = (size_t) team->rank; i < distribution->block_count; i += (size_t) team->ranks)
		count += qd_block_length(distribution, i);
	return count;
}

size_t
qd_global_row(const QdTeam *team, const QdDistribution *distribution, size_t local_row)
{
	size_t length = qd_block_length(distribution, 0);
	size_t block = local_row / length * (size_t) team->ranks + (size_t) team->rank;

	return block * length + local_row % length;
}

size_t
qd_local_row(const QdTeam *team, const QdDistribution *distribution, size_t global_row)
{
	size_t length = qd_block_length(distribution, 0);

	return global_row / length / (size_t) team->ranks * length + global_row % length;
}
