#include "core/matrix/block.h"

#define MAGIC "QDM"
#define VERSION 1
#define HEADER_BYTES 24

/* Copies numbers between this machine's byte order and the stored one, in either direction. */
static void
copy_numbers(void *to, const void *from, size_t count, size_t size)
{
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
	memcpy(to, from, count * size);
#else
	for (size_t i = 0; i < count * size; i++)
		((char *) to)[i] = ((const char *) from)[i ^ (size - 1)];
#endif
}

/* Appends numbers of this size, to a buffer that has room for them. */
static void
put_numbers(QdBuffer *bytes, const void *numbers, size_t count, size_t size)
{
	copy_numbers(bytes->items + bytes->count, numbers, count, size);
	bytes->count += count * size;
}

/* Reads numbers of this size, and moves past them. */
static void
take_numbers(const char **bytes, void *numbers, size_t count, size_t size)
{
	copy_numbers(numbers, *bytes, count, size);
	*bytes += count * size;
}

/* The bytes in a block, with its header. */
static uint64_t
block_size(bool sparse, uint64_t rows, uint64_t entries)
{
	return HEADER_BYTES + entries * sizeof(double) +
		   (sparse ? (entries + rows) * sizeof(uint32_t) : 0);
}

/* Where the block that starts at this row ends: when it is full, but after at least one row. */
static size_t
end_of_block(const QdMatrix *matrix, size_t first)
{
	size_t end = first + 1;

	if (!matrix->sparse)
		return QD_MIN(matrix->rows,
					  first + QD_MAX(QD_BLOCK_BYTES / sizeof(double) / matrix->columns, 1));
	while (end < matrix->rows &&
		   block_size(true, end + 1 - first, matrix->starts[end + 1] - matrix->starts[first]) <=
			   QD_BLOCK_BYTES)
		end++;
	return end;
}

size_t
qd_pack_block(QdBuffer *bytes, const QdMatrix *matrix, size_t first)
{
	size_t end = end_of_block(matrix, first);
	size_t start = qd_row_start(matrix, first);
	uint64_t entries = qd_row_start(matrix, end) - start;
	uint32_t shape[] = {matrix->sparse, (uint32_t) (end - first), (uint32_t) matrix->columns};

	qd_check_row_length(entries);
	qd_reserve(bytes, bytes->count + block_size(matrix->sparse, end - first, entries));
	put_numbers(bytes, MAGIC, strlen(MAGIC), 1);
	put_numbers(bytes, &(char){VERSION}, 1, 1);
	put_numbers(bytes, shape, QD_LENGTH(shape), sizeof(uint32_t));
	put_numbers(bytes, &entries, 1, sizeof(entries));
	put_numbers(bytes, matrix->values + start, entries, sizeof(double));
	if (matrix->sparse)
	{
		put_numbers(bytes, matrix->indices + start, entries, sizeof(uint32_t));
		for (size_t row = first; row < end; row++)
			put_numbers(bytes, &(uint32_t){(uint32_t) (matrix->starts[row + 1] - start)}, 1,
						sizeof(uint32_t));
	}
	return end;
}

/* Fails for a damaged block, unless the condition holds. */
static void
require(bool condition, const char *detail)
{
	if (!condition)
		qd_fail(QD_MALFORMED_BINARY, "block of a matrix is damaged", .detail = detail);
}

/* One of the uint32s that stand here. */
static inline uint32_t
number_at(const char *bytes, size_t position)
{
	uint32_t number;

	copy_numbers(&number, bytes + position * sizeof(number), 1, sizeof(number));
	return number;
}

/* Checks a sparse block's indices, and the row ends that follow them. */
static void
check_pattern(const char *indices, QdShape shape)
{
	size_t start = 0;

	for (size_t row = 0; row < shape.rows; row++)
	{
		size_t end = number_at(indices, shape.entries + row);
		bool rising = true;

		qd_tick(row + 1);
		require(end >= start && end <= shape.entries, "Its rows overlap.");
		for (size_t entry = start + 1; entry < end; entry++)
			rising &= number_at(indices, entry - 1) < number_at(indices, entry);
		require(rising && (end == start || number_at(indices, end - 1) < shape.columns),
				"The columns of a row are out of order or out of range.");
		start = end;
	}
	require(start == shape.entries, "It has entries that are in no row.");
}

QdShape
qd_check_block(const char *bytes, size_t length)
{
	unsigned char version;
	uint32_t sparse;
	uint32_t rows;
	uint32_t columns;
	uint64_t entries;

	require(length >= HEADER_BYTES && memcmp(bytes, MAGIC, strlen(MAGIC)) == 0,
			"It has no header.");
	bytes += strlen(MAGIC);
	take_numbers(&bytes, &version, 1, 1);
	if (version != VERSION)
		qd_fail(QD_UNSUPPORTED, qd_format("block of a matrix has the unknown format %d", version),
				.hint = "It may come from a later version of qdet.");
	take_numbers(&bytes, &sparse, 1, sizeof(sparse));
	take_numbers(&bytes, &rows, 1, sizeof(rows));
	take_numbers(&bytes, &columns, 1, sizeof(columns));
	take_numbers(&bytes, &entries, 1, sizeof(entries));

	require(sparse <= 1 && rows >= 1 && rows <= QD_BLOCK_BYTES && columns >= 1 &&
				columns <= QD_MAX_EXTENT && entries <= QD_MAX_ROW_ENTRIES &&
				(sparse || entries == (uint64_t) rows * columns),
			"Its shape is impossible.");
	require(length == block_size(sparse, rows, entries), "Its length does not match its shape.");

	QdShape shape = {.rows = rows, .columns = columns, .sparse = sparse, .entries = entries};

	if (sparse)
		check_pattern(bytes + entries * sizeof(double), shape);
	return shape;
}

void
qd_unpack_block(QdGrowingMatrix *block, const char *bytes, size_t length)
{
	QdMatrix *matrix = &block->matrix;
	QdShape shape = qd_check_block(bytes, length);

	if (matrix->sparse != shape.sparse)
	{
		qd_free_matrix(matrix);
		*block = (QdGrowingMatrix){.matrix.sparse = shape.sparse};
	}
	qd_reserve_matrix(block, shape.rows, shape.entries);
	matrix->rows = shape.rows;
	matrix->columns = shape.columns;
	bytes += HEADER_BYTES;
	take_numbers(&bytes, matrix->values, shape.entries, sizeof(double));
	if (!shape.sparse)
		return;
	take_numbers(&bytes, matrix->indices, shape.entries, sizeof(uint32_t));
	for (size_t row = 0; row < shape.rows; row++)
		matrix->starts[row + 1] = number_at(bytes, row);
}
