/*
 * Stores the result. A rank with movers adds its own blocks. The master takes those of the others
 * in the order of their rows, a few megabytes at a time, and passes each piece straight on.
 */
#include "executor/kernels/skeleton/kernel.h"

#include "executor/kernels/skeleton/row_transfer.h"
#include "executor/runtime/result.h"

/* Fails unless the rows may be part of a result. */
static void
require_finite(const QdMatrix *rows)
{
	QdMatrixEntry bad;

	if (qd_find_nonfinite(rows, &bad))
		qd_fail(QD_UNDEFINED_RESULT, "result overflows the range of a double",
				.hint = "Scale the input.");
}

/*
 * Stores one block through the master: so many rows from "first" on of its owner's share, which are
 * those from "top" on of the result.
 */
static void
relay_block(const QdKernelRun *run, int owner, const QdMatrix *share, size_t first, size_t count,
			size_t top)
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
		{
			qd_add_result_rows(run->job, top, &rows);
			qd_await_result_rows(run->job);
		}
		first += size.rows;
		top += size.rows;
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
		qd_add_result_rows(run->job, first, &joined);
		qd_await_result_rows(run->job);
	}
}

/* Whether a rank adds its blocks as it likes. Those of a draft must take turns. */
static bool
is_on_its_own(const QdKernelRun *run, int rank)
{
	return run->job->is_in_parts && qd_stores_own_rows(run->job, rank);
}

bool
qd_open_result(QdKernelRun *run, const QdMatrix *share, const QdDistribution *distribution)
{
	size_t extent = qd_global_count(distribution);
	bool is_holder = (size_t) run->team->rank < distribution->block_count;
	double entries = is_holder ? (double) qd_entry_count(share) : 0;

	qd_allreduce(run->team, &entries, 1, MPI_SUM);
	qd_begin_result(run->job,
					(QdShape){.rows = distribution->by_columns ? share->rows : extent,
							  .columns = distribution->by_columns ? extent : share->columns,
							  .sparse = share->sparse,
							  .entries = (size_t) entries});
	return is_on_its_own(run, run->team->rank);
}

void
qd_offer_rows(QdKernelRun *run, const QdMatrix *share, const QdDistribution *distribution,
			  size_t end)
{
	size_t first = 0; /* of the block, in the share */

	if (!is_on_its_own(run, run->team->rank))
		return;
	for (size_t i = (size_t) run->team->rank; i < distribution->block_count;
		 first += qd_block_length(distribution, i), i += (size_t) run->team->ranks)
	{
		size_t stop = QD_MIN(end, first + qd_block_length(distribution, i));

		if (run->offered_rows >= stop)
			continue;

		QdMatrix rows = qd_rows_of(share, run->offered_rows, stop);

		qd_add_result_rows(run->job, distribution->starts[i] + run->offered_rows - first, &rows);
		run->offered_rows = stop;

		/* The movers need not wait for this, since a failure undoes their work. */
		require_finite(&rows);
	}
}

/* Stores shares that are rows. */
static void
store_rows(QdKernelRun *run, const QdMatrix *share, const QdDistribution *distribution)
{
	qd_offer_rows(run, share, distribution, share->rows);
	for (size_t i = 0, stored = 0; i < distribution->block_count; i++)
	{
		size_t count = qd_block_length(distribution, i);
		int owner = qd_block_owner(run->team, i);

		if (!is_on_its_own(run, owner))
			relay_block(run, owner, share, stored, count, distribution->starts[i]);
		stored += owner == run->team->rank ? count : 0;
	}
}

void
qd_store_result(QdKernelRun *run, const QdMatrix *share, const QdDistribution *distribution)
{
	QdDistribution on_master = {.block_count = 1, .starts = (size_t[]){0, share->rows}};

	if (!distribution)
		distribution = &on_master;
	if (!run->job->draft.id)
		qd_open_result(run, share, distribution);
	if (distribution->by_columns || !is_on_its_own(run, run->team->rank))
		require_finite(share);
	if (distribution->by_columns && run->team->ranks > 1)
		store_columns(run, share, distribution);
	else
		store_rows(run, share, distribution->by_columns ? &on_master : distribution);
	qd_end_result(run->job);
}
