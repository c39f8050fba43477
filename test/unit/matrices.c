#include "unit/matrices.h"

static void
begin(QdShape shape, void *whole)
{
	if (shape.rows > 100000 || shape.entries > 4000000)
		qd_fail(QD_LIMIT_EXCEEDED, .message = "too large for a test");
	*(QdGrowingMatrix *) whole =
		(QdGrowingMatrix){.matrix = {.columns = shape.columns, .sparse = shape.sparse}};
}

QdDestination
collecting_into(QdGrowingMatrix *whole)
{
	return (QdDestination){.begin = begin, .take = qd_collect_rows, .context = whole};
}

static void *
open_buffer(void)
{
	return QD_ZEROED(QdBuffer, 1);
}

static void
append_to_buffer(void *buffer, const void *bytes, size_t length)
{
	qd_append_bytes(buffer, bytes, length);
}

static void
read_buffer(void *buffer, uint64_t position, void *bytes, size_t length)
{
	memcpy(bytes, ((QdBuffer *) buffer)->items + position, length);
}

QdFileWorkspace
workspace_of(size_t budget)
{
	static const QdTemporaryFiles buffers = {
		.open = open_buffer, .append = append_to_buffer, .read = read_buffer, .close = qd_free};

	return (QdFileWorkspace){.budget = budget, .files = &buffers};
}

QdMatrix
read_file(const char *bytes, size_t length, size_t budget)
{
	QdStream stream = qd_memory_stream(bytes, length, "file");
	QdGrowingMatrix whole;

	qd_read_matrix(&stream, &(QdReading){.destination = collecting_into(&whole),
										 .workspace = workspace_of(budget)});
	return whole.matrix;
}

static void
write_to_buffer(void *buffer, const char *bytes, size_t length)
{
	qd_append_bytes(buffer, bytes, length);
}

QdBuffer
file_of(QdMatrix matrix, QdFileFormat format, size_t budget)
{
	QdShape shape = {matrix.rows, matrix.columns, matrix.sparse, qd_entry_count(&matrix)};
	QdBuffer file = {0};
	QdWriter *writer =
		qd_start_writing(format, shape, workspace_of(budget), (QdByteSink){write_to_buffer, &file});

	qd_write_rows(&matrix, writer);
	qd_finish_writing(writer);
	return file;
}

const char *
market_text(QdMatrix matrix)
{
	QdBuffer text = file_of(matrix, QD_MARKET, QD_IN_MEMORY.budget);

	return qd_string(&text);
}
