/* Operands, from the database through the master to the ranks, a few megabytes at a time. */
#include "executor/kernels/skeleton/row_transfer.h"

typedef struct Dealer
{
	const QdKernelRun *run;
	const QdKernelOperand *operand;
	const QdDistribution *layout;
	QdGrowingMatrix *boxes; /* for each rank; the master's is its share */
	size_t row;             /* the next to come */
	size_t run_number;      /* of that row */
} Dealer;

static void
stream(const QdKernelRun *run, const QdKernelOperand *operand, size_t first, size_t end,
	   QdRowSink sink, void *context)
{
	PGconn *connection = run->job->database->conn;
	QdStoredMatrix stored = qd_find_matrix(connection, operand->id);

	qd_stream_rows(connection, &stored, first, end, sink, context);
}

void
qd_scan_operand(const QdKernelRun *run, int operand, QdRowSink sink, void *context)
{
	stream(run, &run->operands[operand], 0, run->operands[operand].shape.rows, sink, context);
}

/* Appends the rows' columns from "left" on, as many as the box has, in the box's form. */
static void
put_rows(QdGrowingMatrix *box, const QdMatrix *rows, size_t left)
{
	QdMatrix *matrix = &box->matrix;
	size_t width = matrix->columns;

	if (matrix->sparse == rows->sparse && width == rows->columns)
	{
		qd_append_rows(box, rows);
		return;
	}
	qd_reserve_matrix(box, matrix->rows + rows->rows, (matrix->rows + rows->rows) * width);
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

static void
deal(const QdMatrix *piece, void *context)
{
	Dealer *dealer = context;
	const QdDistribution *layout = dealer->layout;
	size_t top = dealer->row;
	QdFault fault;

	if (qd_find_fault(piece, &fault))
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("%s has %s at row %zu, column %zu", dealer->operand->label,
						  qd_format_number(fault.value), top + fault.row + 1, fault.column + 1),
				.hint = "A kernel takes finite numbers only.");

	dealer->row += piece->rows;
	if (!layout)
		put_rows(&dealer->boxes[QD_MASTER], piece, 0);
	else if (layout->by_columns)
		for (size_t rank = 0; rank < layout->runs; rank++)
			put_rows(&dealer->boxes[rank], piece, layout->starts[rank]);
	else
		for (size_t row = top, end; row < dealer->row; row = end)
		{
			while (layout->starts[dealer->run_number + 1] <= row)
				dealer->run_number++;
			end = QD_MIN(dealer->row, layout->starts[dealer->run_number + 1]);

			QdMatrix rows = qd_rows_of(piece, row - top, end - top);

			put_rows(&dealer->boxes[qd_block_owner(dealer->run, dealer->run_number)], &rows, 0);
		}
}

/* Empties the workers' boxes on the master into their own. */
static void
deliver(const QdTeam *team, QdGrowingMatrix *boxes)
{
	QdRowsSize *parcels = QD_NEW(QdRowsSize, team->ranks);
	QdRowsSize own;

	for (int rank = 0; rank < team->ranks; rank++)
		parcels[rank] = qd_size_of_rows(&boxes[rank].matrix);
	qd_superstep(team);
	MPI_Scatter(parcels, sizeof(own), MPI_BYTE, &own, sizeof(own), MPI_BYTE, QD_MASTER, team->comm);
	qd_free(parcels);
	if (team->rank != QD_MASTER)
		qd_reserve_rows(&boxes[team->rank], own);
	qd_superstep(team);
	if (team->rank != QD_MASTER)
		qd_receive_rows(team, QD_MASTER, &boxes[team->rank], own);
	else
		for (int rank = 1; rank < team->ranks; rank++)
		{
			QdMatrix *sent = &boxes[rank].matrix;
			QdMatrix empty = {.columns = sent->columns, .sparse = sent->sparse};

			qd_send_rows(team, rank, sent);
			qd_free_matrix(sent);
			boxes[rank] = (QdGrowingMatrix){.matrix = empty};
		}
}

static void
broadcast_matrix(const QdTeam *team, QdGrowingMatrix *box, QdShape shape)
{
	QdMatrix *matrix = &box->matrix;
	size_t entries = matrix->rows > 0 ? qd_entry_count(matrix) : 0;

	qd_superstep(team);
	qd_broadcast(team, QD_MASTER, &entries, sizeof(entries));
	qd_reserve_matrix(box, shape.rows, entries);
	matrix->rows = shape.rows;
	qd_superstep(team);
	qd_broadcast(team, QD_MASTER, matrix->values, entries * sizeof(double));
	if (matrix->sparse)
	{
		qd_broadcast(team, QD_MASTER, matrix->indices, entries * sizeof(uint32_t));
		qd_broadcast(team, QD_MASTER, matrix->starts, (shape.rows + 1) * sizeof(size_t));
	}
}

static QdMatrix
load(const QdKernelRun *run, const QdKernelOperand *operand, const QdDistribution *layout,
	 bool sparse)
{
	const QdTeam *team = run->team;
	QdShape shape = operand->shape;
	bool by_columns = layout && layout->by_columns;
	size_t rows = layout && !by_columns ? qd_local_count(run, layout) : shape.rows;
	size_t row_entries = sparse ? shape.entries / shape.rows + 1 : shape.columns;
	Dealer dealer = {run, operand, layout, .boxes = QD_ZEROED(QdGrowingMatrix, team->ranks)};
	QdGrowingMatrix *own = &dealer.boxes[team->rank];

	for (int rank = 0; rank < team->ranks; rank++)
		dealer.boxes[rank].matrix = (QdMatrix){
			.columns = by_columns ? layout->starts[rank + 1] - layout->starts[rank] : shape.columns,
			.sparse = sparse};
	qd_reserve_matrix(own, rows, rows * (sparse ? row_entries : own->matrix.columns));

	if (!operand->id)
	{
		own->matrix.rows = rows;
		for (size_t i = 0; i < rows * own->matrix.columns; i++)
			own->matrix.values[i] = operand->constant;
		return own->matrix;
	}

	size_t stride = layout && team->ranks > 1 ? qd_rows_per_message(row_entries) : shape.rows;

	qd_superstep(team);
	for (size_t first = 0; first < shape.rows; first += stride)
	{
		if (team->rank == QD_MASTER)
			stream(run, operand, first, QD_MIN(shape.rows, first + stride), deal, &dealer);
		if (layout)
			deliver(team, dealer.boxes);
		else
			broadcast_matrix(team, own, shape);
	}
	return own->matrix;
}

QdMatrix
qd_load_operand(const QdKernelRun *run, int operand, const QdDistribution *layout)
{
	return load(run, &run->operands[operand], layout, run->operands[operand].shape.sparse);
}

QdMatrix
qd_load_dense_operand(const QdKernelRun *run, int operand, const QdDistribution *layout)
{
	return load(run, &run->operands[operand], layout, false);
}
