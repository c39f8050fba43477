/*
 * Reads Matrix Market. After the banner come comments, the size, and the entries:
 *
 *     %%MatrixMarket matrix coordinate real symmetric
 *     2 2 2
 *     1 1 4.0        is    4  -1
 *     2 1 -1.0            -1   0
 *
 * An array lists values alone, column by column. A file with a symmetry lists one triangle.
 */
#include "core/exchange/reader.h"

#include <math.h>
#include <strings.h>

#include "core/base/unicode.h"
#include "core/exchange/decimal.h"
#include "core/exchange/dense.h"
#include "core/exchange/sorter.h"

#define BANNER_HINT "The first line reads like \"%%MatrixMarket matrix coordinate real general\"."

typedef enum Symmetry
{
	GENERAL,
	SYMMETRIC,
	SKEW
} Symmetry;

typedef struct Word
{
	const char *at;
	size_t length; /* 0 at the end of a line */
} Word;

typedef struct MarketReader
{
	QdLines *lines;
	const char *at; /* in their line */
	size_t steps;   /* for qd_tick */
	bool pattern;   /* the entries have no values */
	Symmetry symmetry;
	bool may_be_cut; /* the last entry so far has no line end after it */
	QdShape shape;   /* with the count of entries that the text lists */
} MarketReader;

/* The sorted entries on their way to the destination. */
typedef struct Assembly
{
	const MarketReader *reader;
	QdAssembler assembler;
	QdFileEntry previous;
} Assembly;

#define fail_at(reader, at, hint, ...)                                                             \
	qd_fail_at(qd_place_in_line((reader)->lines, at), QD_MALFORMED_TEXT, hint, __VA_ARGS__)

static QdSpan
span_of(Word word)
{
	return (QdSpan){word.at, word.at + word.length};
}

/* Whether the reader is at the end of a line. */
static bool
ends_line(const MarketReader *reader)
{
	return reader->at == reader->lines->line.end || *reader->at == '\r';
}

/* Passes characters of this line while they are blank, or while they are not. */
static void
skip_while(MarketReader *reader, bool blank)
{
	while (!ends_line(reader))
	{
		QdCharacter character = qd_character(reader->at, reader->lines->line.end);

		qd_tick(++reader->steps);
		if (qd_is_blank(character.code) != blank)
			break;
		reader->at += character.length;
	}
}

/* Reads the line's next word. It is empty at the line's end, and at a comment, which is skipped. */
static Word
next_word(MarketReader *reader)
{
	skip_while(reader, true);

	Word word = {.at = reader->at};

	if (*word.at == '%')
		reader->at = reader->lines->line.end;
	else
	{
		skip_while(reader, false);
		word.length = (size_t) (reader->at - word.at);
	}
	return word;
}

/* Goes to the next word, over line ends and perhaps comments, and tells whether there is one. */
static bool
find_word(MarketReader *reader, bool over_comments)
{
	for (;;)
	{
		if (!qd_is_digit(*reader->at))
			skip_while(reader, true);
		if (!ends_line(reader) && !(*reader->at == '%' && over_comments))
			return true;
		if (!qd_next_line(reader->lines))
			return false;
		reader->at = reader->lines->line.at;
	}
}

/* Fails if the line has another word. */
static void
end_line(MarketReader *reader, const char *hint)
{
	if (ends_line(reader))
		return;

	Word word = next_word(reader);

	if (word.length > 0)
		fail_at(reader, word.at, hint, "unexpected \"%s\"", qd_quotable(span_of(word)));
}

/* Whether the word is this one, in any case. */
static bool
spells(Word word, const char *spelling)
{
	return word.length == strlen(spelling) && strncasecmp(word.at, spelling, word.length) == 0;
}

/* Fails because the word is missing, or is not what was wanted. */
static _Noreturn void
fail_expecting(const MarketReader *reader, Word word, const char *what, const char *hint)
{
	if (word.length == 0)
		fail_at(reader, word.at, hint, "%s is missing", what);
	fail_at(reader, word.at, hint, "\"%s\" is not %s", qd_quotable(span_of(word)), what);
}

/* banner = "%%MatrixMarket" "matrix" format field symmetry */
static void
banner(MarketReader *reader)
{
	find_word(reader, false);

	const char *start = reader->at;

	reader->at += strspn(reader->at, "%");
	if (!spells(next_word(reader), "MatrixMarket"))
		fail_at(reader, start, BANNER_HINT, "text is not in the Matrix Market format");

	Word object = next_word(reader);
	Word format = next_word(reader);
	Word field = next_word(reader);
	Word symmetry = next_word(reader);

	if (!spells(object, "matrix"))
		fail_expecting(reader, object, "the word \"matrix\"", BANNER_HINT);

	reader->shape.sparse = spells(format, "coordinate");
	if (!reader->shape.sparse && !spells(format, "array"))
		fail_expecting(reader, format, "a format", "The formats are coordinate and array.");

	if (spells(field, "complex"))
		qd_fail_at(qd_place_in_line(reader->lines, field.at), QD_UNSUPPORTED,
				   "Store the real and imaginary parts as two matrices.",
				   "complex matrices are not supported");
	reader->pattern = spells(field, "pattern") && reader->shape.sparse;
	if (!reader->pattern && !spells(field, "real") && !spells(field, "double") &&
		!spells(field, "integer") && !spells(field, "unsigned-integer"))
		fail_expecting(reader, field, "a type of value",
					   "The types are real, integer and, with coordinates, pattern.");

	if (spells(symmetry, "symmetric") || spells(symmetry, "hermitian"))
		reader->symmetry = SYMMETRIC;
	else if (spells(symmetry, "skew-symmetric") || spells(symmetry, "skew"))
		reader->symmetry = SKEW;
	else if (symmetry.length > 0 && !spells(symmetry, "general"))
		fail_expecting(reader, symmetry, "a symmetry",
					   "The symmetries are general, symmetric and skew-symmetric.");
	end_line(reader, BANNER_HINT);
}

/* Reads the next word if it is a plain number, as nearly all are, and tells whether it was. */
static bool
take_plain_number(MarketReader *reader, double *number)
{
	const char *at = reader->at;

	while (*at == ' ' || *at == '\t')
		at++;
	at = qd_scan_decimal(at, '.', number);
	if (!at || (*at != ' ' && *at != '\t' && *at != '\r' && at != reader->lines->line.end))
		return false;
	reader->at = at;
	return true;
}

/* Fails if the word has a comma: whether "1,5" is one number or two, only its writer knows. */
static void
refuse_comma(const MarketReader *reader, Word word, const char *hint, const char *complaint)
{
	if (memchr(word.at, ',', word.length))
		fail_at(reader, word.at, hint, "\"%s\" %s", qd_quotable(span_of(word)), complaint);
}

/* value = a number */
static double
value(MarketReader *reader)
{
	double number;

	if (take_plain_number(reader, &number))
		return number;

	Word word = next_word(reader);

	if (qd_parse_decimal(span_of(word), &number))
		return number;
	refuse_comma(reader, word, "Write a decimal point, and put blanks between numbers.",
				 "has a decimal comma or a comma between numbers");
	fail_expecting(reader, word, word.length > 0 ? "a number that a double can hold" : "the value",
				   word.length > 0 ? "Numbers read like 2, -0.5, 1e-6 or 1.0D+00."
								   : "A file without values says \"pattern\" in its first line.");
}

/* Reads a count or an index, which may be written as any number that is whole. */
static int64_t
whole_number(MarketReader *reader, const char *what, const char *hint)
{
	Word word = next_word(reader);
	double number;

	refuse_comma(reader, word, "Put blanks between numbers, and nothing between digits.",
				 "has a comma");
	if (!qd_parse_decimal(span_of(word), &number) || number != floor(number) || number < 0 ||
		number > 0x1p62)
		fail_expecting(reader, word, what, hint);
	return (int64_t) number;
}

/* size = rows columns [entries] */
static void
size(MarketReader *reader)
{
	QdShape *shape = &reader->shape;
	const char *hint = shape->sparse ? "The size line gives the rows, columns and entries."
									 : "The size line of an array gives the rows and columns.";

	find_word(reader, true);

	const char *start = reader->at;
	int64_t rows = whole_number(reader, "a count of rows", hint);
	int64_t columns = whole_number(reader, "a count of columns", hint);
	QdError fault;

	if (qd_is_bad_shape(rows, columns, shape->sparse, &fault))
		qd_fail_at(qd_place_in_line(reader->lines, start), fault.kind, fault.hint, "%s",
				   fault.message);
	if (reader->symmetry != GENERAL && rows != columns)
		fail_at(reader, start, "Only a square matrix has a symmetry other than general.",
				"symmetric matrix is not square");
	shape->rows = (size_t) rows;
	shape->columns = (size_t) columns;
	if (shape->sparse)
		shape->entries = (size_t) whole_number(reader, "a count of entries", hint);
	else if (reader->symmetry == GENERAL)
		shape->entries = shape->rows * shape->columns;
	else
		shape->entries = (size_t) (rows * (reader->symmetry == SKEW ? rows - 1 : rows + 1) / 2);
	end_line(reader, hint);
}

/* Goes to the next entry, if the size line promises one more than have been read. */
static bool
find_entry(MarketReader *reader, size_t read)
{
	reader->may_be_cut =
		read > 0 && reader->lines->is_last && reader->at == reader->lines->line.end;

	bool found = find_word(reader, true);

	if (found && read == reader->shape.entries)
		fail_at(reader, reader->at, "Check the size line, and the symmetry in the first line.",
				"matrix has more than the %zu entries that its size calls for", read);
	if (!found && read < reader->shape.entries)
		fail_at(reader, reader->at, "The file may have been cut short.",
				"text ends after %zu of %zu entries", read, reader->shape.entries);
	return found;
}

/* array = value... */
static void
array(MarketReader *reader, QdReading *reading)
{
	QdShape shape = reader->shape;
	QdTransposer transposer = qd_start_transposing(shape.columns, shape.rows, reading->workspace);
	QdValueSink columns = qd_transposer_sink(&transposer);
	double values[256];

	for (size_t read = 0; find_entry(reader, read);)
	{
		size_t count = read++ % QD_LENGTH(values) + 1;

		values[count - 1] = value(reader);
		if (count == QD_LENGTH(values) || read == shape.entries)
			columns.take(columns.context, values, count);
	}
	qd_finish_transposing(&transposer,
						  qd_rows_from_values(shape.rows, shape.columns, reading->destination));
}

/* Reads a row or a column from 1 to the extent, and returns it counted from 0. */
static uint32_t
index_up_to(MarketReader *reader, size_t extent, const char *noun, const char *what)
{
	const char *start = reader->at;
	double plain;

	if (take_plain_number(reader, &plain) && plain >= 1 && plain <= (double) extent &&
		plain == (uint32_t) plain)
		return (uint32_t) plain - 1;
	reader->at = start;
	skip_while(reader, true);
	start = reader->at;

	size_t index = (size_t) whole_number(reader, what, "An entry reads \"row column value\".");

	if (index < 1 || index > extent)
		qd_fail_at(qd_place_in_line(reader->lines, start), QD_BAD_INDEX,
				   "Rows and columns count from 1, up to what the size line gives.",
				   "%s %zu is not between 1 and %zu", noun, index, extent);
	return (uint32_t) (index - 1);
}

/* entry = row column [value] */
static QdFileEntry
entry(MarketReader *reader)
{
	const char *start = reader->at;
	QdFileEntry read = {.line = reader->lines->number};

	read.row = index_up_to(reader, reader->shape.rows, "row", "a row number");
	read.column = index_up_to(reader, reader->shape.columns, "column", "a column number");
	read.value = reader->pattern ? 1 : value(reader);
	end_line(reader, "A line holds one entry, which has no value if the type is pattern.");
	if (reader->symmetry == SKEW && read.row == read.column && read.value != 0)
		fail_at(reader, start, "Its diagonal is zero.",
				"skew-symmetric matrix has a value on its diagonal");
	return read;
}

/* The next value of an array that lists one triangle by columns, after the entry before it. */
static QdFileEntry
triangle_entry(MarketReader *reader, const QdFileEntry *before)
{
	uint32_t below = reader->symmetry == SKEW;
	QdFileEntry read = {.row = before ? before->row + 1 : below,
						.column = before ? before->column : 0};

	if (read.row == reader->shape.rows)
		read.row = ++read.column + below;
	read.value = value(reader);
	return read;
}

/* The entry that the symmetry implies across the diagonal. 0 - x keeps a zero positive. */
static QdFileEntry
mirror_image(const MarketReader *reader, QdFileEntry given)
{
	return (QdFileEntry){.row = given.column,
						 .column = given.row,
						 .value = reader->symmetry == SKEW ? 0 - given.value : given.value,
						 .line = given.line,
						 .mirrored = true};
}

/* Takes the sorted entries. */
static void
assemble_entry(const QdFileEntry *next, void *context)
{
	Assembly *assembly = context;
	const QdFileEntry *previous = &assembly->previous;

	/* Adding these up, as other repeats are, would silently double the matrix. */
	if (next->mirrored != previous->mirrored && next->row == previous->row &&
		next->column == previous->column)
		qd_fail_at(qd_place_of_line(assembly->reader->lines, next->line), QD_MALFORMED_TEXT,
				   "List one triangle, or say \"general\" in the first line.",
				   "symmetric matrix gives an entry on both sides of its diagonal");
	qd_add_entry(&assembly->assembler, next->row, next->column, next->value);
	assembly->previous = *next;
}

/* entries = entry... | triangle_entry... */
static void
entries(MarketReader *reader, QdReading *reading)
{
	QdSorter sorter = {.runs.workspace = reading->workspace};
	QdShape shape = reader->shape;
	QdFileEntry given = {0};

	for (size_t read = 0; find_entry(reader, read); read++)
	{
		given = shape.sparse ? entry(reader) : triangle_entry(reader, read > 0 ? &given : NULL);
		qd_sort_entry(&sorter, given);
		if (reader->symmetry != GENERAL && given.row != given.column)
			qd_sort_entry(&sorter, mirror_image(reader, given));
	}
	shape.entries = shape.sparse ? sorter.count : shape.rows * shape.columns;

	Assembly assembly = {.reader = reader,
						 .assembler = qd_start_assembly(shape, reading->destination)};

	qd_finish_sorting(&sorter, assemble_entry, &assembly);
	qd_finish_assembly(&assembly.assembler);
}

/* file = banner size (array | entries) */
void
qd_read_market(QdLines *lines, QdReading *reading)
{
	qd_next_line(lines);

	MarketReader reader = {.lines = lines, .at = lines->line.at};

	banner(&reader);
	size(&reader);
	if (reader.shape.sparse || reader.symmetry != GENERAL)
		entries(&reader, reading);
	else
		array(&reader, reading);
	if (reader.may_be_cut)
		qd_note(reading, "If the file was cut short, so is its last number.",
				"line %zu has no line end", lines->number);
}
