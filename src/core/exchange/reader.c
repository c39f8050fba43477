/* Tells the formats apart. */
#include "core/exchange/reader.h"

#include <strings.h>

#include "core/base/unicode.h"

#define UNPACK_HINT(command) "Unpack it on the way, as in: " command " | qdet import NAME -"

/* Files that people might try, by how they start. */
static const struct
{
	const char *magic;
	const char *what;
	const char *hint;
} other_formats[] = {
	{"PK\3\4", "a zip archive, as .xlsx, .ods and .npz are",
	 "Save a sheet as CSV, an array with numpy.save, or a sparse matrix with scipy.io.mmwrite."},
	{"\xD0\xCF\x11\xE0", "an Excel workbook", "Save the sheet as CSV."},
	{"MATLAB ", "a MATLAB file", "Take the Matrix Market form of the matrix, or use writematrix."},
	{"\x89HDF", "an HDF5 file", "Save the array with numpy.save."},
	{"\3757zXZ", "compressed by xz", UNPACK_HINT("xz -dc FILE")},
	{"BZh9", "compressed by bzip2", UNPACK_HINT("bzip2 -dc FILE")},
	{"\x28\xB5\x2F\xFD", "compressed by zstd", UNPACK_HINT("zstd -dc FILE")},
};

void
qd_note(QdReading *reading, const char *hint, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	qd_push(&reading->notices,
			(QdNotice){.message = qd_format_list(format, arguments), .hint = hint});
	va_end(arguments);
}

/* Whether the text starts with a Matrix Market banner, after any blanks and empty lines. */
static bool
has_banner(QdLines *lines)
{
	QdSpan text = qd_text_ahead(lines);

	while ((text.at = qd_skip_blanks(text.at, text.end)) < text.end &&
		   (*text.at == '\n' || *text.at == '%'))
		text.at++;
	return text.end - text.at >= 12 && strncasecmp(text.at, "MatrixMarket", 12) == 0;
}

void
qd_read_matrix(QdStream *stream, QdReading *reading)
{
	if (qd_stream_starts_with(stream, QD_NPY_MAGIC))
	{
		qd_read_npy(stream, reading);
		return;
	}
	for (size_t i = 0; i < QD_LENGTH(other_formats); i++)
		if (qd_stream_starts_with(stream, other_formats[i].magic))
			qd_fail(QD_UNSUPPORTED, qd_format("\"%s\" is %s", stream->name, other_formats[i].what),
					.hint = other_formats[i].hint);
	if (qd_has_suffix(stream->name, ".npy"))
		qd_fail_at_byte(stream, 0, "numpy.save writes the format; tofile and savetxt do not.",
						"file is not in NumPy's format");

	QdLines lines = qd_open_lines(stream);

	if (has_banner(&lines) || qd_has_suffix(stream->name, ".mtx") ||
		qd_has_suffix(stream->name, ".mtx.gz"))
		qd_read_market(&lines, reading);
	else
		qd_read_csv(&lines, reading);
}

void
qd_read_market_text(const QdSource *source, QdDestination destination)
{
	QdStream stream = qd_memory_stream(source->text, source->length, NULL);
	QdLines lines = qd_open_lines(&stream);

	qd_read_market(&lines, &(QdReading){.destination = destination, .workspace = QD_IN_MEMORY});
}
