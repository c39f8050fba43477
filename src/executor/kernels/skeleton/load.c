/*
 * Loads an operand. A rank's share comes by the first of these ways that is open:
 *
 *     kept       every rank has its own from an earlier job
 *     direct     the rank reads its blocks itself, through its movers
 *     relayed    the master reads, sorts the rows into a buffer for each rank, and sends
 *                those every few megabytes; so it never holds much more than its own share
 *
 * Columns, short blocks and a matrix that every rank needs whole are always relayed, since each
 * rank would have to read all of it.
 */
#include "executor/kernels/skeleton/kernel.h"

#include "executor/kernels/skeleton/row_transfer.h"

/* A block of a distribution is read directly if it is several stored blocks long. */
#define LEAST_DIRECT_BYTES (1 << 20)

/* An operand on its way to the ranks. */
typedef struct Scatter
{
	const QdKernelRun *run;
	const QdSourceMatrix *source;
	const QdDistribution *distribution; /* NULL where every rank gets the whole */
	bool *is_relayed;                   /* for each rank */
	QdGrowingMatrix *buffers;           /* for each rank; a rank's own grows into its share */
	size_t row;                         /* on the master: the next to come */
	size_t block;                       /* that has that row */
} Scatter;

/* Passes the rows from first up to end through the sink. */
static void
stream_rows(const QdKernelRun *run, const QdSourceMatrix *source, size_t first, size_t end,
			QdRowSink sink, void *context)
{
	QdRowReading *reading = qd_start_reading(run->job, source, NULL);

	qd_ask_for_rows(reading, first, end);
	qd_finish_reading(reading, sink, context);
}

void
qd_scan_operand(const QdKernelRun *run, const char *key, QdRowSink sink, void *context)
{
	QdSourceMatrix *source = QD_ZEROED(QdSourceMatrix, 1);

	source->stored =
		qd_find_matrix(run->job->database->conn, qd_kernel_operand(run->call, key)->matrix_id);
	stream_rows(run, source, 0, source->stored.rows, sink, context);
}

/* Appends the rows' columns from "left" on, as many as the buffer has, in the buffer's form. */
static void
append_columns(QdGrowingMatrix *buffer, const QdMatrix *rows, size_t left)
{
	QdMatrix *matrix = &buffer->matrix;
	size_t width = matrix->columns;

	if (matrix->sparse == rows->sparse && width == rows->columns)
	{
		qd_append_rows(buffer, rows);
		return;
	}
	qd_reserve_matrix(buffer, matrix->rows + rows->rows, (matrix->rows + rows->rows) * width);
	for (size_t row = 0; row < rows->rows; row++)
	{
		double *values = matrix->values + matrix->rows++ * width;

		if (!rows->sparse)
		{
			memcpy(values, rows->values + row * rows->columns + left, width * sizeof(double));
			continue;
		}
		memset(values, 0, width * sizeof(double));
		for (size_t entry = rows->starts[row]; entry < rows->starts[row + 1]; entry++)
			if (rows->indices[entry] >= left && rows->indices[entry] < left + width)
				values[rows->indices[entry] - left] = rows->values[entry];
	}
}

/* A QdRowSink that adds each value to the buffer of its rank, if that rank's share is relayed. */
static void
sort_rows(const QdMatrix *piece, void *context)
{
	Scatter *scatter = context;
	const QdDistribution *distribution = scatter->distribution;
	size_t top = scatter->row;

	scatter->row += piece->rows;
	if (distribution->by_columns)
		for (size_t rank = 0; rank < distribution->block_count; rank++)
			append_columns(&scatter->buffers[rank], piece, distribution->starts[rank]);
	else
		for (size_t row = top, end; row < scatter->row; row = end)
		{
			while (distribution->starts[scatter->block + 1] <= row)
				scatter->block++;
			end = QD_MIN(scatter->row, distribution->starts[scatter->block + 1]);

			QdMatrix rows = qd_rows_of(piece, row - top, end - top);
			int owner = qd_block_owner(scatter->run->team, scatter->block);

			if (scatter->is_relayed[owner])
				append_columns(&scatter->buffers[owner], &rows, 0);
		}
}

/* Moves what the master has sorted for each worker to the end of that worker's own buffer. */
static void
flush_buffers(const QdTeam *team, QdGrowingMatrix *buffers)
{
	QdRowsSize *sizes = QD_NEW(QdRowsSize, team->ranks);
	QdRowsSize own;

	for (int rank = 0; rank < team->ranks; rank++)
		sizes[rank] = qd_size_of_rows(&buffers[rank].matrix);
	qd_superstep(team);
	MPI_Scatter(sizes, sizeof(own), MPI_BYTE, &own, sizeof(own), MPI_BYTE, QD_MASTER, team->comm);
	qd_free(sizes);
	if (team->rank != QD_MASTER)
		qd_reserve_rows(&buffers[team->rank], own);
	qd_superstep(team);
	if (team->rank != QD_MASTER)
		qd_receive_rows(team, QD_MASTER, &buffers[team->rank], own);
	else
		for (int rank = 1; rank < team->ranks; rank++)
		{
			QdMatrix *sent = &buffers[rank].matrix;
			QdMatrix empty = {.columns = sent->columns, .sparse = sent->sparse};

			qd_send_rows(team, rank, sent);
			qd_free_matrix(sent);
			buffers[rank] = (QdGrowingMatrix){.matrix = empty};
		}
}

/* Gives every rank a copy of the whole matrix in the master's buffer. */
static void
broadcast_matrix(const QdTeam *team, QdGrowingMatrix *buffer, size_t rows)
{
	QdMatrix *matrix = &buffer->matrix;
	size_t entries = qd_entry_count(matrix);

	qd_superstep(team);
	qd_broadcast(team, QD_MASTER, &entries, sizeof(entries));
	qd_reserve_matrix(buffer, rows, entries);
	matrix->rows = rows;
	qd_superstep(team);
	qd_broadcast(team, QD_MASTER, matrix->values, entries * sizeof(double));
	if (matrix->sparse)
	{
		qd_broadcast(team, QD_MASTER, matrix->indices, entries * sizeof(uint32_t));
		qd_broadcast(team, QD_MASTER, matrix->starts, (rows + 1) * sizeof(size_t));
	}
}

/* Has the master read the rows from first up to end for the relayed ranks, and send them. */
static void
relay_rows(Scatter *scatter, size_t first, size_t end)
{
	const QdStoredMatrix *stored = &scatter->source->stored;
	const QdMatrix *own = &scatter->buffers[scatter->run->team->rank].matrix;
	size_t step =
		qd_rows_per_message(own->sparse ? stored->entries / stored->rows + 1 : stored->columns);

	for (scatter->row = first; first < end; first += step)
	{
		if (scatter->run->team->rank == QD_MASTER)
			stream_rows(scatter->run, scatter->source, first, QD_MIN(end, first + step), sort_rows,
						scatter);
		flush_buffers(scatter->run->team, scatter->buffers);
	}
}

/* Gives the relayed ranks their shares, by each run of blocks that are theirs. */
static void
relay_shares(Scatter *scatter)
{
	const QdDistribution *distribution = scatter->distribution;

	if (distribution->by_columns)
	{
		relay_rows(scatter, 0, scatter->source->stored.rows);
		return;
	}
	for (size_t first = 0, end = 0; first < distribution->block_count; first = ++end)
	{
		while (end < distribution->block_count &&
			   scatter->is_relayed[qd_block_owner(scatter->run->team, end)])
			end++;
		relay_rows(scatter, distribution->starts[first], distribution->starts[end]);
	}
}

/* Has this rank read its own blocks. A dense share is still arriving on return. */
static QdRowReading *
read_share(const Scatter *scatter, size_t rows)
{
	const QdTeam *team = scatter->run->team;
	const QdDistribution *distribution = scatter->distribution;
	QdGrowingMatrix *own = &scatter->buffers[team->rank];
	QdRowReading *reading = qd_start_reading(scatter->run->job, scatter->source,
											 own->matrix.sparse ? NULL : own->matrix.values);

	if (!distribution)
		qd_ask_for_rows(reading, 0, rows);
	else
		for (size_t i = (size_t) team->rank; i < distribution->block_count;
			 i += (size_t) team->ranks)
			qd_ask_for_rows(reading, distribution->starts[i], distribution->starts[i + 1]);
	if (!own->matrix.sparse)
	{
		own->matrix.rows = rows;
		return reading;
	}
	qd_finish_reading(reading, qd_collect_rows, own);
	return NULL;
}

/* Decides which ranks' shares pass through the master. */
static void
choose_routes(Scatter *scatter)
{
	QdJob *job = scatter->run->job;
	const QdStoredMatrix *stored = &scatter->source->stored;
	const QdDistribution *distribution = scatter->distribution;
	double bytes = qd_bytes_of_entries(stored->entries, stored->sparse);
	bool has_long_blocks = distribution && !distribution->by_columns &&
						   bytes / (double) distribution->block_count >= LEAST_DIRECT_BYTES;

	qd_connect_ranks(job, bytes);
	scatter->is_relayed = QD_NEW(bool, job->team.ranks);
	for (int rank = 0; rank < job->team.ranks; rank++)
		scatter->is_relayed[rank] =
			distribution && !(has_long_blocks && (rank == QD_MASTER || job->is_connected[rank]));
}

/* Fills this rank's buffer with its share of so many rows, or starts to. */
static QdRowReading *
fetch_share(Scatter *scatter, size_t rows)
{
	const QdTeam *team = scatter->run->team;
	QdGrowingMatrix *own = &scatter->buffers[team->rank];
	QdRowReading *reading = NULL;

	choose_routes(scatter);
	if (scatter->distribution)
	{
		relay_shares(scatter);
		return scatter->is_relayed[team->rank] ? NULL : read_share(scatter, rows);
	}
	if (team->rank == QD_MASTER)
		reading = read_share(scatter, rows);
	if (team->ranks == 1)
		return reading;
	if (reading)
		qd_finish_reading(reading, NULL, NULL);
	broadcast_matrix(team, own, rows);
	return NULL;
}

/* What tells this rank's share from every other that it may keep. */
static const char *
key_of_share(const Scatter *scatter, bool sparse)
{
	const QdTeam *team = scatter->run->team;
	const QdDistribution *distribution = scatter->distribution;
	QdBuffer key = {0};

	/* A rank may have no block, and that is not the whole. */
	qd_append_format(&key, "%s of %s, %s", distribution ? "part" : "all", scatter->source->stamp,
					 sparse ? "sparse" : "dense");
	for (size_t i = (size_t) team->rank; distribution && i < distribution->block_count;
		 i += (size_t) team->ranks)
		qd_append_format(&key, ", %s %zu to %zu", distribution->by_columns ? "columns" : "rows",
						 distribution->starts[i], distribution->starts[i + 1]);
	return qd_string(&key);
}

/* Returns this rank's share from the cache, if every rank has its own. */
static const QdMatrix *
find_share(const QdTeam *team, const char *key)
{
	const QdMatrix *kept = qd_find_kept(key);

	if (!memchr(qd_gather_flags(team, !kept), true, (size_t) team->ranks))
		return kept;
	if (kept)
		qd_forget_kept(kept);
	return NULL;
}

/* Starts to load this rank's share of an operand, in sparse or in dense form. */
static QdArrivingShare
start_loading(const QdKernelRun *run, const char *key, const QdDistribution *distribution,
			  bool sparse, bool is_borrowed)
{
	const QdTeam *team = run->team;
	const QdKernelOperand *operand = qd_kernel_operand(run->call, key);
	QdShape shape = operand->shape;
	QdArrivingShare share = {0};
	Scatter scatter = {.run = run,
					   .distribution = team->ranks > 1 ? distribution : NULL,
					   .buffers = QD_ZEROED(QdGrowingMatrix, team->ranks)};
	QdGrowingMatrix *own = &scatter.buffers[team->rank];
	bool by_columns = distribution && distribution->by_columns;
	size_t rows = distribution && !by_columns ? qd_local_count(team, distribution) : shape.rows;

	if (operand->matrix_id)
	{
		QdSourceMatrix *source = qd_open_matrix(run->job, operand->matrix_id);

		source->label = operand->label;
		scatter.source = source;
	}
	if (is_borrowed && scatter.source && scatter.source->stamp)
	{
		share.key = key_of_share(&scatter, sparse);

		const QdMatrix *kept = find_share(team, share.key);

		if (kept)
			return (QdArrivingShare){.matrix = *kept};
		share.arena = qd_new_arena();
	}

	for (int rank = 0; rank < team->ranks; rank++)
		scatter.buffers[rank].matrix = (QdMatrix){
			.columns = by_columns ? qd_block_length(distribution, (size_t) rank) : shape.columns,
			.sparse = sparse};

	QdArena *outer = qd_switch_arena(share.arena);

	qd_reserve_matrix(own, rows,
					  rows * (sparse ? shape.entries / shape.rows + 1 : own->matrix.columns));
	qd_switch_arena(outer);

	if (scatter.source)
		share.reading = fetch_share(&scatter, rows);
	else
	{
		own->matrix.rows = rows;
		for (size_t i = 0; i < rows * own->matrix.columns; i++)
			own->matrix.values[i] = operand->constant;
	}
	share.matrix = own->matrix;
	return share;
}

void
qd_await_share(QdArrivingShare *share, size_t rows)
{
	if (rows < share->matrix.rows)
	{
		if (share->reading)
			qd_await_rows(share->reading, rows);
		return;
	}
	if (share->reading)
		qd_finish_reading(share->reading, NULL, NULL);
	if (share->arena)
	{
		QdArena *outer = qd_switch_arena(share->arena);
		QdMatrix *kept = QD_NEW(QdMatrix, 1);

		qd_switch_arena(outer);
		*kept = share->matrix;
		qd_keep(share->arena, share->key, kept);
	}
	*share = (QdArrivingShare){.matrix = share->matrix};
}

/* The share, once it has all arrived. */
static QdMatrix
whole_share(QdArrivingShare share)
{
	qd_await_share(&share, SIZE_MAX);
	return share.matrix;
}

QdMatrix
qd_load_operand(const QdKernelRun *run, const char *key, const QdDistribution *distribution)
{
	return whole_share(start_loading(run, key, distribution,
									 qd_kernel_operand(run->call, key)->shape.sparse, false));
}

QdMatrix
qd_load_dense_operand(const QdKernelRun *run, const char *key, const QdDistribution *distribution)
{
	return whole_share(start_loading(run, key, distribution, false, false));
}

QdMatrix
qd_borrow_operand(const QdKernelRun *run, const char *key, const QdDistribution *distribution)
{
	return whole_share(start_loading(run, key, distribution,
									 qd_kernel_operand(run->call, key)->shape.sparse, true));
}

QdArrivingShare
qd_start_borrowing(const QdKernelRun *run, const char *key, const QdDistribution *distribution)
{
	return start_loading(run, key, distribution, false, true);
}

QdMatrix
qd_borrow_dense_operand(const QdKernelRun *run, const char *key, const QdDistribution *distribution)
{
	return whole_share(qd_start_borrowing(run, key, distribution));
}
