/*
 * Stores the result. The master takes the shares in the order of their rows, a few megabytes at a
 * time, and passes each piece straight on to the database.
 */
#include "executor/kernels/skeleton/kernel.h"

#include "executor/kernels/skeleton/arithmetic.h"
#include "executor/kernels/skeleton/row_transfer.h"

/* Stores one block: so many rows from "first" on, of its owner's share. */
static void
store_block(const QdKernelRun *run, int owner, const QdMatrix *share, size_t first, size_t count)
{
	const QdTeam *team = run->team;
	QdGrowingMatrix buffer = {.matrix = {.columns = share->columns, .sparse = share->sparse}};

	for (size_t end = first + count; first < end;)
	{
		QdMatrix rows = {0};

		if (team->rank == owner)
		{
			size_t rows_at_once = qd_rows_per_message(qd_entry_count(share) / share->rows + 1);

			rows = qd_rows_of(share, first, QD_MIN(end, first + rows_at_once));
		}

		QdRowsSize size = qd_size_of_rows(&rows);

		qd_superstep(team);
		qd_broadcast(team, owner, &size, sizeof(size));
		if (owner != QD_MASTER)
		{
			buffer.matrix.rows = 0;
			if (team->rank == QD_MASTER)
				qd_reserve_rows(&buffer, size);
			qd_superstep(team);
			if (team->rank == owner)
				qd_send_rows(team, QD_MASTER, &rows);
			else if (team->rank == QD_MASTER)
				qd_receive_rows(team, owner, &buffer, size);
			rows = buffer.matrix;
		}
		if (team->rank == QD_MASTER)
			qd_add_result_rows(run->job, &rows);
		first += size.rows;
	}
	qd_free_matrix(&buffer.matrix);
}

/* Stores shares that are columns, by joining a few rows of each at a time on the master. */
static void
store_columns(const QdKernelRun *run, const QdMatrix *share, const QdDistribution *distribution)
{
	const QdTeam *team = run->team;
	size_t columns = qd_global_count(distribution);
	size_t rows_at_once = QD_MIN(share->rows, qd_rows_per_message(columns));
	bool is_master = team->rank == QD_MASTER;
	QdMatrix joined = qd_dense_matrix(is_master ? rows_at_once : 0, columns);
	double *received = QD_NEW(double, qd_entry_count(&joined));

	for (size_t first = 0; first < share->rows; first += rows_at_once)
	{
		QdMatrix own = qd_rows_of(share, first, QD_MIN(share->rows, first + rows_at_once));

		qd_superstep(team);
		if (!is_master)
		{
			qd_send_rows(team, QD_MASTER, &own);
			continue;
		}
		joined.rows = own.rows;
		for (int rank = 0; rank < team->ranks; rank++)
		{
			size_t bytes = qd_block_length(distribution, (size_t) rank) * sizeof(double);
			const char *part = (const char *) (rank == QD_MASTER ? own.values : received);

			if (rank != QD_MASTER)
				qd_receive(team, rank, received, own.rows * bytes);
			for (size_t row = 0; row < own.rows; row++)
				memcpy(joined.values + row * columns + distribution->starts[rank],
					   part + row * bytes, bytes);
		}
		qd_add_result_rows(run->job, &joined);
	}
}

void
qd_store_result(const QdKernelRun *run, const QdMatrix *share, const QdDistribution *distribution)
{
	QdDistribution on_master = {.block_count = 1, .starts = (size_t[]){0, share->rows}};
	QdMatrixEntry bad;

	if (qd_find_nonfinite(share, &bad))
		qd_fail(QD_UNDEFINED_RESULT, "result overflows the range of a double",
				.hint = "Scale the input.");
	qd_superstep(run->team);
	if (!distribution)
		distribution = &on_master;

	size_t extent = qd_global_count(distribution);

	if (run->team->rank == QD_MASTER)
		qd_begin_result(run->job, distribution->by_columns ? share->rows : extent,
						distribution->by_columns ? extent : share->columns, share->sparse);
	if (distribution->by_columns)
		store_columns(run, share, distribution);
	else
		for (size_t i = 0, stored = 0; i < distribution->block_count; i++)
		{
			size_t count = qd_block_length(distribution, i);

			store_block(run, qd_block_owner(run->team, i), share, stored, count);
			stored += qd_block_owner(run->team, i) == run->team->rank ? count : 0;
		}
}
