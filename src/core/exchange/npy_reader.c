/*
 * Reads NumPy's .npy: a magic string, a version, the header's length, the header, and the elements.
 * The header is a Python dictionary:
 *
 *     {'descr': '>f4', 'fortran_order': True, 'shape': (3, 2), }
 */
#include "core/exchange/reader.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "core/base/unicode.h"
#include "core/exchange/dense.h"

#define MAX_HEADER_BYTES ((size_t) 1 << 20)
#define DAMAGED_HINT "Write the file again with numpy.save."
#define IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

typedef struct NpyReader
{
	QdStream *stream;
	const char *header;
	uint64_t header_position;

	char kind; /* 'b', 'i', 'u' or 'f' */
	size_t size;
	bool is_swapped;
	bool is_by_columns;
	size_t rows;
	size_t columns;
	uint64_t rounded; /* the elements that no double holds */
} NpyReader;

#define fail_in_header(reader, at, hint, ...)                                                      \
	qd_fail_at_byte((reader)->stream,                                                              \
					(reader)->header_position + (uint64_t) ((at) - (reader)->header), hint,        \
					__VA_ARGS__)

/* Reads a part of the header, which must be there. */
static void
read_header_bytes(QdStream *stream, void *bytes, size_t length)
{
	if (qd_read_stream(stream, bytes, length) < length)
		qd_fail_at_byte(stream, stream->position, "The file may have been cut short.",
						"file ends within its header");
}

/* Reads all that comes before the elements. From version 2, the length has four bytes. */
static void
read_header(NpyReader *reader)
{
	QdStream *stream = reader->stream;
	unsigned char start[8];
	unsigned char bytes[4] = {0};

	read_header_bytes(stream, start, sizeof(start));
	if (start[6] < 1 || start[6] > 3)
		qd_fail_at_byte(stream, 6, "Versions 1 to 3 can be read.",
						"format has the unknown version %d", start[6]);
	read_header_bytes(stream, bytes, start[6] == 1 ? 2 : 4);

	size_t length = bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (size_t) bytes[3] << 24;

	if (length > MAX_HEADER_BYTES)
		qd_fail_at_byte(stream, 8, DAMAGED_HINT, "header is too long");

	char *header = QD_ZEROED(char, length + 1);

	reader->header = header;
	reader->header_position = stream->position;
	read_header_bytes(stream, header, length);
}

/* Where the value of a key starts. */
static const char *
value_of(const NpyReader *reader, const char *key)
{
	const char *at = strstr(reader->header, key);

	if (at)
	{
		at += strlen(key);
		at += strspn(at, "'\" ");
	}
	if (!at || *at != ':')
		fail_in_header(reader, reader->header, DAMAGED_HINT, "header has no \"%s\"", key);
	return at + 1 + strspn(at + 1, " ");
}

/* Whether there are real numbers of this kind and size. A long double must be this machine's. */
static bool
is_real_type(char kind, size_t size)
{
	bool is_word = size == 2 || size == 4 || size == 8;

	if (kind == 'f')
		return is_word || size == sizeof(long double);
	return kind == 'b' ? size == 1 : (kind == 'i' || kind == 'u') && (is_word || size == 1);
}

/* descr = "'" [order] kind size "'" */
static void
descr(NpyReader *reader)
{
	const char *start = value_of(reader, "descr");
	const char *at = start + 1;
	char *end;

	if (*start != '\'' && *start != '"')
		fail_in_header(reader, start, "Save one field, or numpy.column_stack of several.",
					   "array has named fields");
	reader->is_swapped = *at == (IS_BIG_ENDIAN ? '<' : '>');
	at += *at && strchr("<>|=", *at);
	reader->kind = *at;
	reader->size = strtoul(at + (*at != '\0'), &end, 10);
	if (reader->kind == 'c')
		fail_in_header(reader, start, "Store the real and imaginary parts as two matrices.",
					   "complex matrices are not supported");
	if (*end != *start || !is_real_type(reader->kind, reader->size))
		fail_in_header(
			reader, start,
			reader->kind == 'O'
				? "Convert it with astype(float), or write a sparse matrix with scipy.io.mmwrite."
				: "Convert it with astype(float).",
			"elements of the type \"%s\" are not real numbers",
			qd_quotable((QdSpan){start + 1, start + 1 + strcspn(start + 1, "'\"")}));
}

/* shape = "(" {extent ","} [extent] ")". A vector is one column, and a scalar one element. */
static void
shape(NpyReader *reader)
{
	const char *start = value_of(reader, "shape");
	const char *at = start + (*start == '(');
	int64_t extents[2] = {1, 1};
	QdError fault;

	for (int rank = 0; qd_is_digit(*(at += strspn(at, " "))); rank++)
	{
		char *end;

		if (rank == 2)
			fail_in_header(reader, start, "A matrix has two, and a vector has one. Use reshape.",
						   "array has more than two dimensions");
		extents[rank] = strtoll(at, &end, 10);
		at = end + strspn(end, "L "); /* Python 2 marks long integers */
		if (*at != ',')
			break;
		at++;
	}
	if (*start != '(' || *at != ')')
		fail_in_header(reader, start, DAMAGED_HINT, "shape is not a list of counts");
	if (qd_is_bad_shape(extents[0], extents[1], false, &fault))
		fail_in_header(reader, start, fault.hint, "%s", fault.message);
	reader->rows = (size_t) extents[0];
	reader->columns = (size_t) extents[1];
}

/* fortran_order = "True" | "False" */
static void
fortran_order(NpyReader *reader)
{
	const char *at = value_of(reader, "fortran_order");

	if (strncmp(at, "True", 4) != 0 && strncmp(at, "False", 5) != 0)
		fail_in_header(reader, at, DAMAGED_HINT, "fortran_order is neither True nor False");
	reader->is_by_columns = *at == 'T' && reader->rows > 1 && reader->columns > 1;
}

/* Reverses the bytes of each element. */
static void
swap_bytes(char *bytes, size_t count, size_t size)
{
	for (char *element = bytes; element < bytes + count * size; element += size)
		if (size == sizeof(uint64_t))
		{
			uint64_t word;

			memcpy(&word, element, sizeof(word));
			word = __builtin_bswap64(word);
			memcpy(element, &word, sizeof(word));
		}
		else
			for (char *low = element, *high = element + size - 1; low < high; low++, high--)
			{
				char byte = *low;

				*low = *high;
				*high = byte;
			}
}

/* IEEE's binary16 has a sign, five bits of exponent and ten of fraction. */
static double
from_half(uint16_t bits)
{
	int exponent = bits >> 10 & 0x1F;
	int fraction = bits & 0x3FF;
	double size = exponent == 0x1F ? (fraction ? NAN : INFINITY)
				  : exponent == 0  ? fraction * 0x1p-24
								   : (fraction + 0x400) * 0x1p-25 * (1 << exponent);

	return bits >> 15 ? -size : size;
}

/* Converts the elements by an expression of "element". */
#define CONVERT(type, expression)                                                                  \
	for (size_t i = 0; i < count; i++)                                                             \
	{                                                                                              \
		type element;                                                                              \
		memcpy(&element, bytes + i * sizeof(type), sizeof(type));                                  \
		values[i] = (expression);                                                                  \
	}

/* The nearest double, for the types that can have more digits. */
static double
nearest(NpyReader *reader, long double element)
{
	reader->rounded += (double) element != element && !isnan(element);
	if (isinf((double) element) && !isinf(element))
		qd_fail_at_byte(reader->stream, reader->stream->position, "Scale the array down.",
						"an element before this byte is too large for a double");
	return (double) element;
}

/* Converts elements in this machine's byte order. */
static void
convert(NpyReader *reader, const char *bytes, size_t count, double *values)
{
	/* clang-format off */
	switch (reader->kind << 8 | (int) reader->size)
	{
		case 'b' << 8 | 1: CONVERT(uint8_t, element != 0) break;
		case 'i' << 8 | 1: CONVERT(int8_t, element) break;
		case 'i' << 8 | 2: CONVERT(int16_t, element) break;
		case 'i' << 8 | 4: CONVERT(int32_t, element) break;
		case 'i' << 8 | 8: CONVERT(int64_t, nearest(reader, element)) break;
		case 'u' << 8 | 1: CONVERT(uint8_t, element) break;
		case 'u' << 8 | 2: CONVERT(uint16_t, element) break;
		case 'u' << 8 | 4: CONVERT(uint32_t, element) break;
		case 'u' << 8 | 8: CONVERT(uint64_t, nearest(reader, element)) break;
		case 'f' << 8 | 2: CONVERT(uint16_t, from_half(element)) break;
		case 'f' << 8 | 4: CONVERT(float, element) break;
		case 'f' << 8 | 8: memcpy(values, bytes, count * sizeof(double)); break;
		default: CONVERT(long double, nearest(reader, element))
	}
	/* clang-format on */
}

/* Gives the sink all the elements, in the file's order. */
static void
read_elements(NpyReader *reader, QdValueSink sink)
{
	QdStream *stream = reader->stream;
	uint64_t total = (uint64_t) reader->rows * reader->columns;
	size_t most = QD_MIN(total, QD_VALUE_PIECE);
	char *bytes = qd_alloc(most, reader->size);
	double *values = QD_NEW(double, most);

	for (uint64_t done = 0; done < total; done += most)
	{
		size_t count = QD_MIN(most, total - done);
		size_t got = qd_read_stream(stream, bytes, count * reader->size) / reader->size;

		if (got < count)
			qd_fail_at_byte(stream, stream->position, "The file may have been cut short.",
							"file ends after %" PRIu64 " of %" PRIu64 " elements", done + got,
							total);
		if (reader->is_swapped)
			swap_bytes(bytes, count, reader->size);
		convert(reader, bytes, count, values);
		sink.take(sink.context, values, count);
	}
	if (qd_peek_stream(stream, 1))
		qd_fail_at_byte(stream, stream->position, "Save each array to a file of its own.",
						"file goes on after its %" PRIu64 " elements", total);
	qd_free(bytes);
	qd_free(values);
}

void
qd_read_npy(QdStream *stream, QdReading *reading)
{
	NpyReader reader = {.stream = stream};

	read_header(&reader);
	descr(&reader);
	shape(&reader);
	fortran_order(&reader);
	if (reader.is_by_columns)
	{
		QdTransposer transposer =
			qd_start_transposing(reader.columns, reader.rows, reading->workspace);

		read_elements(&reader, qd_transposer_sink(&transposer));
		qd_finish_transposing(
			&transposer, qd_rows_from_values(reader.rows, reader.columns, reading->destination));
	}
	else
		read_elements(&reader,
					  qd_rows_from_values(reader.rows, reader.columns, reading->destination));
	if (reader.rounded > 0)
		qd_note(reading, NULL,
				"rounded %" PRIu64 " of the elements, which have more digits than a double",
				reader.rounded);
}
