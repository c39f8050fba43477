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
#include "core/matrix/market.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "core/base/sort.h"
#include "core/base/unicode.h"

#define BANNER_HINT "The first line reads like \"%%MatrixMarket matrix coordinate real general\"."
#define LONGEST_NUMBER 1100

typedef enum Symmetry
{
	GENERAL,
	SYMMETRIC,
	SKEW
} Symmetry;

typedef struct Entry
{
	uint32_t row;
	uint32_t column;
	double value;
	uint32_t offset; /* of its line */
	bool mirrored;   /* implied by the symmetry, and not in the text */
} Entry;

typedef struct Word
{
	const char *at;
	size_t length; /* 0 at the end of a line */
} Word;

typedef struct MarketReader
{
	const QdSource *source;
	const char *at;
	const char *end;
	size_t steps; /* for qd_tick */
	bool pattern; /* the entries have no values */
	Symmetry symmetry;
	QdShape shape; /* with the count of entries that the text lists */
} MarketReader;

#define fail_at(reader, at, hint, ...)                                                             \
	qd_fail_at(place_of(reader, at), QD_MALFORMED_TEXT, hint, __VA_ARGS__)

/* A position in the text, for an error. */
static QdPlace
place_of(const MarketReader *reader, const char *at)
{
	return (QdPlace){.source = reader->source, .at = at};
}

/* Whether the reader is at the end of a line or of the text. */
static bool
ends_line(const MarketReader *reader)
{
	return reader->at == reader->end || *reader->at == '\n' || *reader->at == '\r';
}

/* Passes characters of this line while they are blank, or while they are not. */
static void
skip_while(MarketReader *reader, bool blank)
{
	while (!ends_line(reader))
	{
		QdCharacter character = qd_character(reader->at, reader->end);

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
		for (; !ends_line(reader); reader->at++)
			qd_tick(++reader->steps);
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
		qd_tick(++reader->steps);
		skip_while(reader, true);
		if (reader->at == reader->end)
			return false;
		if (ends_line(reader))
			reader->at++;
		else if (*reader->at == '%' && over_comments)
			next_word(reader);
		else
			return true;
	}
}

/* Fails if the line has another word. */
static void
end_line(MarketReader *reader, const char *hint)
{
	Word word = next_word(reader);

	if (word.length > 0)
		fail_at(reader, word.at, hint, "unexpected \"%s\"", qd_excerpt(word.at, word.length));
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
	fail_at(reader, word.at, hint, "\"%s\" is not %s", qd_excerpt(word.at, word.length), what);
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
		qd_fail_at(place_of(reader, field.at), QD_UNSUPPORTED,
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

/* Reads a word as a double, and tells whether it is one that does not overflow. */
static bool
parse_number(Word word, double *number)
{
	char digits[LONGEST_NUMBER + 1];
	size_t length = 0;
	char *end;

	if (word.length == 0 || word.length > LONGEST_NUMBER)
		return false;
	for (const char *at = word.at; at < word.at + word.length;)
	{
		QdCharacter next = qd_character(at, word.at + word.length);

		if (qd_is_minus(next.code))
			digits[length++] = '-';
		else if (next.code == 'D' || next.code == 'd') /* Fortran's exponent */
			digits[length++] = 'e';
		else if (next.code == 'X' || next.code == 'x') /* in hexadecimal, D would be a digit */
			return false;
		else
			digits[length++] = *at;
		at += next.length;
	}
	digits[length] = '\0';
	errno = 0;
	*number = strtod(digits, &end);
	return end == digits + length && !(errno == ERANGE && isinf(*number));
}

/* Fails if the word has a comma: whether "1,5" is one number or two, only its writer knows. */
static void
refuse_comma(const MarketReader *reader, Word word, const char *hint, const char *complaint)
{
	if (memchr(word.at, ',', word.length))
		fail_at(reader, word.at, hint, "\"%s\" %s", qd_excerpt(word.at, word.length), complaint);
}

/* value = a number */
static double
value(MarketReader *reader)
{
	Word word = next_word(reader);
	double number;

	if (parse_number(word, &number))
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
	if (!parse_number(word, &number) || number != floor(number) || number < 0 || number > 0x1p62)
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

	qd_check_shape(rows, columns, shape->sparse);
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
	bool found = find_word(reader, true);

	if (found && read == reader->shape.entries)
		fail_at(reader, reader->at, "Check the size line, and the symmetry in the first line.",
				"matrix has more than the %zu entries that its size calls for", read);
	if (!found && read < reader->shape.entries)
		fail_at(reader, reader->at, "The file may have been cut short.",
				"text ends after %zu of %zu entries", read, reader->shape.entries);
	return found;
}

/* Where a value on or below the diagonal stands, in a file that lists only those, by columns. */
static size_t
place_in_triangle(size_t order, size_t row, size_t column)
{
	return column * order - column * (column + 1) / 2 + row;
}

/* The value at a place of the whole matrix, from those that an array lists. */
static double
array_value(const MarketReader *reader, const double *values, size_t row, size_t column)
{
	size_t order = reader->shape.rows;
	size_t high = QD_MAX(row, column);
	size_t low = QD_MIN(row, column);

	if (reader->symmetry == GENERAL)
		return values[column * order + row];
	if (reader->symmetry == SYMMETRIC)
		return values[place_in_triangle(order, high, low)];
	if (row == column)
		return 0;

	double below = values[place_in_triangle(order - 1, high - 1, low)];

	return row > column ? below : 0 - below;
}

/* array = value... */
static void
array(MarketReader *reader, QdDestination destination)
{
	QD_VECTOR(double) values = {0};
	QdShape shape = reader->shape;

	while (find_entry(reader, values.count))
		qd_push(&values, value(reader));
	shape.entries = shape.rows * shape.columns;

	QdAssembler assembler = qd_start_assembly(shape, destination);

	for (size_t row = 0; row < shape.rows; row++)
		for (size_t column = 0; column < shape.columns; column++)
			qd_add_entry(&assembler, row, column, array_value(reader, values.items, row, column));
	qd_finish_assembly(&assembler);
}

/* Reads a row or a column from 1 to the extent, and returns it counted from 0. */
static uint32_t
index_up_to(MarketReader *reader, size_t extent, const char *noun, const char *what)
{
	skip_while(reader, true);

	const char *start = reader->at;
	size_t index = (size_t) whole_number(reader, what, "An entry reads \"row column value\".");

	if (index < 1 || index > extent)
		qd_fail_at(place_of(reader, start), QD_BAD_INDEX,
				   "Rows and columns count from 1, up to what the size line gives.",
				   "%s %zu is not between 1 and %zu", noun, index, extent);
	return (uint32_t) (index - 1);
}

/* entry = row column [value] */
static Entry
entry(MarketReader *reader)
{
	const char *start = reader->at;
	Entry read = {.offset = (uint32_t) (start - reader->source->text)};

	read.row = index_up_to(reader, reader->shape.rows, "row", "a row number");
	read.column = index_up_to(reader, reader->shape.columns, "column", "a column number");
	read.value = reader->pattern ? 1 : value(reader);
	end_line(reader, "A line holds one entry, which has no value if the type is pattern.");
	if (reader->symmetry == SKEW && read.row == read.column && read.value != 0)
		fail_at(reader, start, "Its diagonal is zero.",
				"skew-symmetric matrix has a value on its diagonal");
	return read;
}

/* The entry that the symmetry implies across the diagonal. 0 - x keeps a zero positive. */
static Entry
mirror_image(const MarketReader *reader, Entry given)
{
	return (Entry){.row = given.column,
				   .column = given.row,
				   .value = reader->symmetry == SKEW ? 0 - given.value : given.value,
				   .offset = given.offset,
				   .mirrored = true};
}

/* Orders entries by row, and then by column. */
static int
compare_places(uint32_t a, uint32_t b, const void *context)
{
	const Entry *entries = context;

	return entries[a].row != entries[b].row ? QD_COMPARE(entries[a].row, entries[b].row)
											: QD_COMPARE(entries[a].column, entries[b].column);
}

/* coordinates = entry... */
static void
coordinates(MarketReader *reader, QdDestination destination)
{
	QD_VECTOR(Entry) entries = {0};
	QdShape shape = reader->shape;

	for (size_t read = 0; find_entry(reader, read); read++)
	{
		Entry given = entry(reader);

		qd_push(&entries, given);
		if (reader->symmetry != GENERAL && given.row != given.column)
			qd_push(&entries, mirror_image(reader, given));
	}

	uint32_t *order = QD_NEW(uint32_t, entries.count);

	for (size_t i = 0; i < entries.count; i++)
	{
		qd_tick(i);
		order[i] = (uint32_t) i;
	}
	qd_sort(order, entries.count, compare_places, entries.items);

	/* Adding these up, as other repeats are, would silently double the matrix. */
	for (size_t i = 1; i < entries.count; i++)
	{
		qd_tick(i);
		if (entries.items[order[i - 1]].mirrored != entries.items[order[i]].mirrored &&
			compare_places(order[i - 1], order[i], entries.items) == 0)
			fail_at(reader, reader->source->text + entries.items[order[i]].offset,
					"List one triangle, or say \"general\" in the first line.",
					"symmetric matrix gives an entry on both sides of its diagonal");
	}
	shape.entries = entries.count;

	QdAssembler assembler = qd_start_assembly(shape, destination);

	for (size_t i = 0; i < entries.count; i++)
	{
		const Entry *next = &entries.items[order[i]];

		qd_tick(i);
		qd_add_entry(&assembler, next->row, next->column, next->value);
	}
	qd_finish_assembly(&assembler);
}

/* file = banner size (array | coordinates) */
void
qd_read_market(const QdSource *source, QdDestination destination)
{
	MarketReader reader = {
		.source = source, .at = source->text, .end = source->text + source->length};

	banner(&reader);
	size(&reader);
	if (reader.shape.sparse)
		coordinates(&reader, destination);
	else
		array(&reader, destination);
}
