#include "core/exchange/writer.h"

#include <math.h>

#include "core/exchange/decimal.h"
#include "core/exchange/reader.h"

#define FLUSH_BYTES ((size_t) 256 << 10)

/* NumPy starts the elements at a multiple of this, so that the file can be mapped. */
#define NPY_ALIGNMENT 64

/* Hands on the bytes, if they are at least so many. */
static void
flush_from(QdWriter *writer, size_t least)
{
	if (writer->bytes.count < least)
		return;
	qd_poll();
	writer->sink.write(writer->sink.context, writer->bytes.items, writer->bytes.count);
	writer->bytes.count = 0;
}

/* Appends a number as text, and the character that ends it. */
static void
append_value(QdWriter *writer, double value, char ending)
{
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the bits are what is asked about */
	writer->altered_nans += isnan(value) && memcmp(&value, &(double){NAN}, sizeof(value)) != 0;
	qd_append_decimal(&writer->bytes, value);
	qd_push(&writer->bytes, ending);
	flush_from(writer, FLUSH_BYTES);
}

/* Version 1 of the format, with doubles in this machine's byte order. */
static void
append_npy_header(QdWriter *writer)
{
	const char *header =
		qd_format("{'descr': '%cf8', 'fortran_order': False, 'shape': (%zu, %zu), }",
				  __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<', writer->shape.rows,
				  writer->shape.columns);
	int length = 2 * NPY_ALIGNMENT - 10;

	qd_append(&writer->bytes, QD_NPY_MAGIC);
	qd_append_bytes(&writer->bytes, (char[]){1, 0, (char) length, 0}, 4);
	qd_append_format(&writer->bytes, "%-*s\n", length - 1, header);
}

QdWriter *
qd_start_writing(QdFileFormat format, QdShape shape, QdFileWorkspace workspace, QdByteSink sink)
{
	QdWriter *writer = QD_NEW(QdWriter, 1);

	*writer = (QdWriter){.format = format,
						 .shape = shape,
						 .sink = sink,
						 .transposer = qd_start_transposing(shape.rows, shape.columns, workspace)};
	if (format == QD_NPY)
		append_npy_header(writer);
	else if (format == QD_MARKET && shape.sparse)
		qd_append_format(&writer->bytes,
						 "%%%%MatrixMarket matrix coordinate real general\n%zu %zu %zu\n",
						 shape.rows, shape.columns, shape.entries);
	else if (format == QD_MARKET)
		qd_append_format(&writer->bytes, "%%%%MatrixMarket matrix array real general\n%zu %zu\n",
						 shape.rows, shape.columns);
	return writer;
}

/* A line "row column value" for each entry of a row. */
static void
write_coordinates(QdWriter *writer, const QdMatrix *piece, size_t row)
{
	for (size_t entry = piece->starts[row]; entry < piece->starts[row + 1]; entry++)
	{
		qd_append_unsigned(&writer->bytes, writer->row + 1);
		qd_push(&writer->bytes, ' ');
		qd_append_unsigned(&writer->bytes, (uint64_t) piece->indices[entry] + 1);
		qd_push(&writer->bytes, ' ');
		append_value(writer, piece->values[entry], '\n');
	}
}

/* Every column of a row, stored or not. */
static void
write_full_row(QdWriter *writer, const QdMatrix *piece, size_t row)
{
	char delimiter = writer->format == QD_TSV ? '\t' : ',';
	size_t entry = qd_row_start(piece, row);
	size_t end = qd_row_start(piece, row + 1);

	for (size_t column = 0; column < piece->columns; column++)
	{
		double value =
			entry < end && qd_column_of(piece, row, entry) == column ? piece->values[entry++] : 0;

		if (writer->format != QD_NPY)
			append_value(writer, value, (char) (column + 1 < piece->columns ? delimiter : '\n'));
		else
		{
			qd_append_bytes(&writer->bytes, &value, sizeof(value));
			flush_from(writer, FLUSH_BYTES);
		}
	}
}

void
qd_write_rows(const QdMatrix *piece, void *context)
{
	QdWriter *writer = context;

	if (!piece->sparse && writer->format == QD_MARKET)
		qd_transposer_sink(&writer->transposer)
			.take(&writer->transposer, piece->values, qd_entry_count(piece));
	else if (!piece->sparse && writer->format == QD_NPY)
	{
		flush_from(writer, 1);
		writer->sink.write(writer->sink.context, (const char *) piece->values,
						   qd_entry_count(piece) * sizeof(double));
	}
	else
		for (size_t row = 0; row < piece->rows; row++, qd_tick(++writer->row))
			(writer->format == QD_MARKET ? write_coordinates : write_full_row)(writer, piece, row);
}

/* A line for each value. */
static void
write_array(void *writer, const double *values, size_t count)
{
	for (size_t i = 0; i < count; i++)
		append_value(writer, values[i], '\n');
}

void
qd_finish_writing(QdWriter *writer)
{
	if (!writer->shape.sparse && writer->format == QD_MARKET)
		qd_finish_transposing(&writer->transposer, (QdValueSink){write_array, writer});
	flush_from(writer, 1);
}
