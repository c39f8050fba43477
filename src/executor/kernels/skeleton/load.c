/*
 * Loads an operand. Only the master can read the database, so it sorts the rows into a buffer for
 * each rank, and sends the workers theirs after every few megabytes. It therefore never holds much
 * more than its own share.
 */
#include "executor/kernels/skeleton/kernel.h"

#include "executor/kernels/skeleton/arithmetic.h"
#include "executor/kernels/skeleton/row_transfer.h"

/* The master's place in the operand that it is sorting. */
typedef struct Scatter
{
	const QdKernelRun *run;
	const QdKernelOperand *operand;
	const QdDistribution *distribution;
	QdGrowingMatrix *buffers; /* for each rank; a rank's own grows into its share */
	size_t row;               /* the next to come */
	size_t block;             /* that has that row */
} Scatter;

/* Passes the rows from first up to end through the sink. */
static void
stream_operand(const QdKernelRun *run, const QdKernelOperand *operand, size_t first, size_t end,
			   QdRowSink sink, void *context)
{
	PGconn *connection = run->job->database->conn;
	QdStoredMatrix stored = qd_find_matrix(connection, operand->matrix_id);

	qd_stream_rows(connection, &stored, first, end, sink, context);
}

void
qd_scan_operand(const QdKernelRun *run, const char *key, QdRowSink sink, void *context)
{
	const QdKernelOperand *operand = qd_kernel_operand(run->call, key);

	stream_operand(run, operand, 0, operand->shape.rows, sink, context);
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

/* A QdRowSink that checks the values, and adds each to the buffer of the rank that will hold it. */
static void
sort_rows(const QdMatrix *piece, void *context)
{
	Scatter *scatter = context;
	const QdDistribution *distribution = scatter->distribution;
	size_t top = scatter->row;
	QdMatrixEntry bad;

	if (qd_find_nonfinite(piece, &bad))
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("%s has %s at row %zu, column %zu", scatter->operand->label,
						  qd_format_number(bad.value), top + bad.row + 1, bad.column + 1),
				.hint = "A kernel takes finite numbers only.");

	scatter->row += piece->rows;
	if (!distribution)
		append_columns(&scatter->buffers[QD_MASTER], piece, 0);
	else if (distribution->by_columns)
		for (size_t rank = 0; rank < distribution->block_count; rank++)
			append_columns(&scatter->buffers[rank], piece, distribution->starts[rank]);
	else
		for (size_t row = top, end; row < scatter->row; row = end)
		{
			while (distribution->starts[scatter->block + 1] <= row)
				scatter->block++;
			end = QD_MIN(scatter->row, distribution->starts[scatter->block + 1]);

			QdMatrix rows = qd_rows_of(piece, row - top, end - top);

			append_columns(&scatter->buffers[qd_block_owner(scatter->run->team, scatter->block)],
						   &rows, 0);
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
broadcast_matrix(const QdTeam *team, QdGrowingMatrix *buffer, QdShape shape)
{
	QdMatrix *matrix = &buffer->matrix;
	size_t entries = qd_entry_count(matrix);

	qd_superstep(team);
	qd_broadcast(team, QD_MASTER, &entries, sizeof(entries));
	qd_reserve_matrix(buffer, shape.rows, entries);
	matrix->rows = shape.rows;
	qd_superstep(team);
	qd_broadcast(team, QD_MASTER, matrix->values, entries * sizeof(double));
	if (matrix->sparse)
	{
		qd_broadcast(team, QD_MASTER, matrix->indices, entries * sizeof(uint32_t));
		qd_broadcast(team, QD_MASTER, matrix->starts, (shape.rows + 1) * sizeof(size_t));
	}
}

/* Returns this rank's share of the operand, in sparse or in dense form. */
static QdMatrix
load(const QdKernelRun *run, const QdKernelOperand *operand, const QdDistribution *distribution,
	 bool sparse)
{
	const QdTeam *team = run->team;
	QdShape shape = operand->shape;
	bool by_columns = distribution && distribution->by_columns;
	size_t rows =
		distribution && !by_columns ? qd_local_count(run->team, distribution) : shape.rows;
	size_t row_entries = sparse ? shape.entries / shape.rows + 1 : shape.columns;
	Scatter scatter = {.run = run,
					   .operand = operand,
					   .distribution = distribution,
					   .buffers = QD_ZEROED(QdGrowingMatrix, team->ranks)};
	QdGrowingMatrix *own = &scatter.buffers[team->rank];

	for (int rank = 0; rank < team->ranks; rank++)
		scatter.buffers[rank].matrix = (QdMatrix){
			.columns = by_columns ? qd_block_length(distribution, (size_t) rank) : shape.columns,
			.sparse = sparse};
	qd_reserve_matrix(own, rows, rows * (sparse ? row_entries : own->matrix.columns));

	if (!operand->matrix_id)
	{
		own->matrix.rows = rows;
		for (size_t i = 0; i < rows * own->matrix.columns; i++)
			own->matrix.values[i] = operand->constant;
		return own->matrix;
	}

	size_t rows_at_once =
		distribution && team->ranks > 1 ? qd_rows_per_message(row_entries) : shape.rows;

	qd_superstep(team);
	for (size_t first = 0; first < shape.rows; first += rows_at_once)
	{
		if (team->rank == QD_MASTER)
			stream_operand(run, operand, first, QD_MIN(shape.rows, first + rows_at_once), sort_rows,
						   &scatter);
		if (distribution)
			flush_buffers(team, scatter.buffers);
		else
			broadcast_matrix(team, own, shape);
	}
	return own->matrix;
}

QdMatrix
qd_load_operand(const QdKernelRun *run, const char *key, const QdDistribution *distribution)
{
	const QdKernelOperand *operand = qd_kernel_operand(run->call, key);

	return load(run, operand, distribution, operand->shape.sparse);
}

QdMatrix
qd_load_dense_operand(const QdKernelRun *run, const char *key, const QdDistribution *distribution)
{
	return load(run, qd_kernel_operand(run->call, key), distribution, false);
}
