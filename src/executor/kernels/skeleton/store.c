/* The result, from the ranks through the master to the database, a few megabytes at a time. */
#include "executor/kernels/skeleton/row_transfer.h"

static void
store_run(const QdKernelRun *run, int owner, const QdMatrix *share, size_t first, size_t count)
{
	const QdTeam *team = run->team;
	QdGrowingMatrix box = {.matrix = {.columns = share->columns, .sparse = share->sparse}};

	for (size_t end = first + count; first < end;)
	{
		QdMatrix rows = {0};

		if (team->rank == owner)
		{
			size_t stride = qd_rows_per_message(qd_entry_count(share) / share->rows + 1);

			rows = qd_rows_of(share, first, QD_MIN(end, first + stride));
		}

		QdRowsSize parcel = qd_size_of_rows(&rows);

		qd_superstep(team);
		qd_broadcast(team, owner, &parcel, sizeof(parcel));
		if (owner != QD_MASTER)
		{
			box.matrix.rows = 0;
			if (team->rank == QD_MASTER)
				qd_reserve_rows(&box, parcel);
			qd_superstep(team);
			if (team->rank == owner)
				qd_send_rows(team, QD_MASTER, &rows);
			else if (team->rank == QD_MASTER)
				qd_receive_rows(team, owner, &box, parcel);
			rows = box.matrix;
		}
		if (team->rank == QD_MASTER)
			qd_add_result_rows(run->job, &rows);
		first += parcel.rows;
	}
	qd_free_matrix(&box.matrix);
}

static void
store_columns(const QdKernelRun *run, const QdMatrix *share, const QdDistribution *layout)
{
	const QdTeam *team = run->team;
	size_t columns = layout->starts[layout->runs];
	size_t stride = QD_MIN(share->rows, qd_rows_per_message(columns));
	bool is_master = team->rank == QD_MASTER;
	QdMatrix joined = qd_dense_matrix(is_master ? stride : 0, columns);
	double *inbox = QD_NEW(double, joined.rows *columns);

	for (size_t first = 0; first < share->rows; first += stride)
	{
		QdMatrix own = qd_rows_of(share, first, QD_MIN(share->rows, first + stride));

		qd_superstep(team);
		if (!is_master)
		{
			qd_send_rows(team, QD_MASTER, &own);
			continue;
		}
		joined.rows = own.rows;
		for (int rank = 0; rank < team->ranks; rank++)
		{
			size_t bytes = (layout->starts[rank + 1] - layout->starts[rank]) * sizeof(double);
			const char *part = (const char *) (rank == QD_MASTER ? own.values : inbox);

			if (rank != QD_MASTER)
				qd_receive(team, rank, inbox, own.rows * bytes);
			for (size_t row = 0; row < own.rows; row++)
				memcpy(joined.values + row * columns + layout->starts[rank], part + row * bytes,
					   bytes);
		}
		qd_add_result_rows(run->job, &joined);
	}
}

void
qd_store_result(const QdKernelRun *run, const QdMatrix *share, const QdDistribution *layout)
{
	QdDistribution on_master = {1, .starts = (size_t[]){0, share->rows}};
	QdFault fault;

	if (qd_find_fault(share, &fault))
		qd_fail(QD_UNDEFINED_RESULT, "result overflows the range of a double",
				.hint = "Scale the input.");
	qd_superstep(run->team);
	if (!layout)
		layout = &on_master;

	size_t extent = layout->starts[layout->runs];

	if (run->team->rank == QD_MASTER)
		qd_begin_result(run->job, layout->by_columns ? share->rows : extent,
						layout->by_columns ? extent : share->columns, share->sparse);
	if (layout->by_columns)
		store_columns(run, share, layout);
	else
		for (size_t i = 0, stored = 0; i < layout->runs; i++)
		{
			size_t count = layout->starts[i + 1] - layout->starts[i];

			store_run(run, qd_block_owner(run, i), share, stored, count);
			stored += qd_block_owner(run, i) == run->team->rank ? count : 0;
		}
}
