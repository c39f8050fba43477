/*
 * The transposer gathers as many lines as its budget holds into a tile, and shelves the tile
 * transposed. A band of the result is then one contiguous read from each tile. With tiles of two
 * lines:
 *
 *     lines     a1 a2 a3 | b1 b2 b3 | c1 c2 c3
 *     shelf     a1 b1 a2 b2 a3 b3 | c1 c2 c3
 *     band      a1 b1 c1 | a2 b2 c2          from "a1 b1 a2 b2" and "c1 c2"
 */
#include "core/exchange/dense.h"

#include "core/matrix/block.h"

/* A square of this side is transposed within the cache. */
#define SQUARE 16

typedef struct RowCutter
{
	QdDestination destination;
	size_t columns;
	size_t piece_size; /* whole rows, in values */
	uint64_t left;     /* the values that the destination has not had */
	QD_VECTOR(double) piece;
} RowCutter;

/* Gathers the values, and hands on each piece that is full or the last. */
static void
cut_rows(void *context, const double *values, size_t count)
{
	RowCutter *cutter = context;

	while (count > 0)
	{
		size_t size = QD_MIN(cutter->piece_size, cutter->left);
		size_t taken = QD_MIN(count, size - cutter->piece.count);

		qd_reserve(&cutter->piece, cutter->piece.count + taken);
		memcpy(cutter->piece.items + cutter->piece.count, values, taken * sizeof(double));
		values += taken;
		count -= taken;
		if ((cutter->piece.count += taken) < size)
			return;
		cutter->destination.take(&(QdMatrix){.rows = size / cutter->columns,
											 .columns = cutter->columns,
											 .values = cutter->piece.items},
								 cutter->destination.context);
		cutter->left -= size;
		cutter->piece.count = 0;
	}
}

QdValueSink
qd_rows_from_values(size_t rows, size_t columns, QdDestination destination)
{
	RowCutter *cutter = QD_NEW(RowCutter, 1);

	/* A piece is then just one stored block. */
	*cutter =
		(RowCutter){.destination = destination,
					.columns = columns,
					.piece_size = QD_MAX(QD_BLOCK_BYTES / sizeof(double) / columns, 1) * columns,
					.left = (uint64_t) rows * columns};
	destination.begin((QdShape){.rows = rows, .columns = columns, .entries = rows * columns},
					  destination.context);
	return (QdValueSink){.take = cut_rows, .context = cutter};
}

/* The most values in a tile, and in a band. */
static size_t
tile_size(const QdTransposer *transposer)
{
	return QD_MAX(transposer->tiles.workspace.budget / 4 / sizeof(double), 1);
}

QdTransposer
qd_start_transposing(size_t lines, size_t length, QdFileWorkspace workspace)
{
	QdTransposer transposer = {.lines = lines, .length = length, .tiles.workspace = workspace};

	transposer.tile_lines = QD_MIN(QD_MAX(tile_size(&transposer) / length, 1), lines);
	return transposer;
}

/* Gives the sink the transpose of lines in memory. */
static void
give_transposed(const double *values, size_t lines, size_t length, QdValueSink sink)
{
	size_t band =
		QD_MIN(lines > 8 * QD_VALUE_PIECE ? 1 : QD_MAX(QD_VALUE_PIECE / lines, 8), length);
	size_t part = band == 1 ? QD_MIN(lines, QD_VALUE_PIECE) : lines;
	double *piece = QD_NEW(double, band *part);

	for (size_t top = 0; top < length; top += band)
		for (size_t first = 0; first < lines; first += part)
		{
			size_t height = QD_MIN(band, length - top);
			size_t width = QD_MIN(part, lines - first);

			qd_poll();
			for (size_t left = 0; left < width; left += SQUARE)
				for (size_t row = 0; row < height; row++)
					for (size_t line = left; line < QD_MIN(left + SQUARE, width); line++)
						piece[row * width + line] = values[(first + line) * length + top + row];
			sink.take(sink.context, piece, height * width);
		}
	qd_free(piece);
}

static void
shelve_values(void *shelf, const double *values, size_t count)
{
	qd_shelve(shelf, values, count * sizeof(double));
}

static void
shelve_tile(QdTransposer *transposer)
{
	give_transposed(transposer->tile.items, transposer->tile.count / transposer->length,
					transposer->length, (QdValueSink){shelve_values, &transposer->tiles});
	transposer->tile.count = 0;
}

/* A full tile is shelved only when more values come, so a matrix of one tile never is. */
static void
take_lines(void *context, const double *values, size_t count)
{
	QdTransposer *transposer = context;
	size_t size = transposer->tile_lines * transposer->length;

	/* One line is its own transpose, and may be longer than the budget. */
	if (transposer->tile_lines == 1)
	{
		shelve_values(&transposer->tiles, values, count);
		return;
	}
	for (size_t taken; count > 0; values += taken, count -= taken)
	{
		if (transposer->tile.count == size)
			shelve_tile(transposer);
		taken = QD_MIN(count, size - transposer->tile.count);
		qd_reserve(&transposer->tile, transposer->tile.count + taken);
		memcpy(transposer->tile.items + transposer->tile.count, values, taken * sizeof(double));
		transposer->tile.count += taken;
	}
}

QdValueSink
qd_transposer_sink(QdTransposer *transposer)
{
	return (QdValueSink){.take = take_lines, .context = transposer};
}

/* Gives out the shelved tiles band by band. A row that passes the budget goes out in its parts. */
static void
give_bands(QdTransposer *transposer, QdValueSink sink)
{
	size_t lines = transposer->lines;
	size_t length = transposer->length;
	size_t most = transposer->tile_lines == 1 ? QD_MIN(tile_size(transposer), 32 * QD_VALUE_PIECE)
											  : tile_size(transposer);
	size_t band = QD_MIN(QD_MAX(most / lines, 1), length);
	double *part = QD_NEW(double, band * transposer->tile_lines);
	double *rows = QD_NEW(double, band > 1 ? band * lines : 0);

	for (size_t top = 0; top < length; top += band)
	{
		size_t height = QD_MIN(band, length - top);

		for (size_t first = 0; first < lines; first += transposer->tile_lines)
		{
			size_t width = QD_MIN(transposer->tile_lines, lines - first);

			qd_read_shelf(&transposer->tiles,
						  ((uint64_t) first * length + top * width) * sizeof(double), part,
						  height * width * sizeof(double));
			if (band == 1)
				sink.take(sink.context, part, width);
			for (size_t row = 0; row < height && band > 1; row++)
				memcpy(rows + row * lines + first, part + row * width, width * sizeof(double));
		}
		if (band > 1)
			sink.take(sink.context, rows, height * lines);
	}
	qd_free(part);
	qd_free(rows);
}

void
qd_finish_transposing(QdTransposer *transposer, QdValueSink sink)
{
	if (transposer->tiles.size == 0)
		give_transposed(transposer->tile.items, transposer->lines, transposer->length, sink);
	else if (transposer->tile.count > 0)
		shelve_tile(transposer);
	qd_free(transposer->tile.items);
	if (transposer->tiles.size > 0)
		give_bands(transposer, sink);
	qd_free_shelf(&transposer->tiles);
}
