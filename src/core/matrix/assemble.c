#include "core/matrix/assemble.h"

#include "core/matrix/block.h"

/* A piece is cut into several blocks, so that few of them are short. */
#define PIECE_ITEMS (16 * QD_BLOCK_BYTES / sizeof(double))

QdAssembler
qd_start_assembly(QdShape shape, QdDestination destination)
{
	QdAssembler assembler = {.destination = destination,
							 .total_rows = shape.rows,
							 .piece.matrix = {.columns = shape.columns, .sparse = shape.sparse}};

	destination.begin(shape, destination.context);
	return assembler;
}

/* Appends a value to the row being filled. */
static void
push_value(QdAssembler *assembler, double value)
{
	QdGrowingMatrix *piece = &assembler->piece;

	qd_tick(assembler->entries);
	if (assembler->entries == piece->entry_capacity)
		qd_reserve_matrix(piece, piece->matrix.rows, assembler->entries + 1);
	piece->matrix.values[assembler->entries++] = value;
}

/* Appends zeros to a dense piece until it has so many entries. */
static void
pad_with_zeros(QdAssembler *assembler, size_t entries)
{
	while (assembler->entries < entries)
		push_value(assembler, 0);
}

/* Completes the row being filled, and hands the piece on if it is full or the last. */
static void
end_row(QdAssembler *assembler)
{
	QdMatrix *piece = &assembler->piece.matrix;

	qd_reserve_matrix(&assembler->piece, piece->rows + 1, assembler->entries);
	piece->rows++;
	if (piece->sparse)
		piece->starts[piece->rows] = assembler->entries;
	else
		pad_with_zeros(assembler, piece->rows * piece->columns);

	qd_tick(++assembler->row);
	if (assembler->entries + piece->rows >= PIECE_ITEMS || assembler->row == assembler->total_rows)
	{
		assembler->destination.take(piece, assembler->destination.context);
		assembler->entries = piece->rows = 0;
	}
}

void
qd_add_entry(QdAssembler *assembler, size_t row, size_t column, double value)
{
	QdMatrix *piece = &assembler->piece.matrix;
	bool repeated;

	while (assembler->row < row)
		end_row(assembler);

	size_t start = piece->rows > 0 ? qd_row_start(piece, piece->rows) : 0;

	if (piece->sparse)
		repeated = assembler->entries > start && piece->indices[assembler->entries - 1] == column;
	else
	{
		pad_with_zeros(assembler, start + column);
		repeated = assembler->entries > start + column;
	}

	if (repeated)
		piece->values[assembler->entries - 1] += value;
	else
	{
		qd_check_row_length(assembler->entries - start + 1);
		push_value(assembler, value);
		if (piece->sparse)
			piece->indices[assembler->entries - 1] = (uint32_t) column;
	}
}

void
qd_finish_assembly(QdAssembler *assembler)
{
	while (assembler->row < assembler->total_rows)
		end_row(assembler);
	qd_free_matrix(&assembler->piece.matrix);
}
