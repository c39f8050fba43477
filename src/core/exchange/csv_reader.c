/*
 * Reads the rows of a CSV file. One number can show the decimal mark, as 2,5 does, and all must
 * then keep to it. Another can be read two ways: 1.234 is 1234 in that file, and a fraction in
 * others. What settles it may come last, so such a number waits on the shelf inside a NaN.
 */
#include "core/exchange/reader.h"

#include <math.h>

#include "core/base/unicode.h"
#include "core/exchange/cells.h"
#include "core/exchange/csv_layout.h"
#include "core/exchange/decimal.h"
#include "core/exchange/dense.h"

/* A waiting number: these bits, its sign, its mark in the second byte, and its digits above. */
#define WAITING_BITS 0x7FFC000000000001U
#define SIGN_BIT ((uint64_t) 1 << 63)
#define DIGIT_BITS ((uint64_t) 0xFFFFF << 16)
#define MARK_BITS ((uint64_t) 0xFF << 8)

typedef struct CsvReader
{
	QdLines *lines;
	QdReading *reading;
	QdCsvLayout layout;
	char mark;           /* 0 until a number shows it */
	size_t mark_line;    /* where one did; 0 if the user said it */
	QdPlace two_ways[2]; /* the first such number with a point, and with a comma */
	const char *two_ways_text[2];
	bool are_all_pairs;  /* every line so far is like 1,5 */
	bool are_all_single; /* every line so far could be one number, as 1 234,5 could */
	size_t comments;     /* among the rows */
	size_t first_comment_line;
	size_t empty_rows; /* since the last row */
	size_t skipped_rows;
	size_t first_skipped_line;
	double *row;
	size_t rows;
	QdShelf values;
} CsvReader;

#define fail_at(reader, at, hint, ...)                                                             \
	qd_fail_at(qd_place_in_line((reader)->lines, at), QD_MALFORMED_TEXT, hint, __VA_ARGS__)

/* A number of two ways, inside a NaN. */
static double
waiting(QdCellValue value)
{
	uint64_t bits = WAITING_BITS | (value.number < 0 ? SIGN_BIT : 0) |
					(uint64_t) fabs(value.number) << 16 | (uint64_t) value.mark << 8;
	double nan;

	memcpy(&nan, &bits, sizeof(nan));
	return nan;
}

/* The value that a number has under this decimal mark, if it is a waiting one. */
static double
settled(double number, char mark)
{
	uint64_t bits;

	memcpy(&bits, &number, sizeof(bits));
	if ((bits & ~(SIGN_BIT | DIGIT_BITS | MARK_BITS)) != WAITING_BITS)
		return number;
	number = (double) ((bits & DIGIT_BITS) >> 16) / ((char) (bits >> 8) == mark ? 1000 : 1);
	return bits & SIGN_BIT ? -number : number;
}

/* Reports a cell that holds no number. */
static _Noreturn void
refuse_cell(const CsvReader *reader, QdCell cell)
{
	if (cell.text.at == cell.text.end)
		fail_at(reader, cell.text.at, "Say what it stands for, with --empty 0 or --empty NaN.",
				"cell is empty");
	fail_at(
		reader, cell.text.at,
		reader->lines->number == reader->layout.first_line
			? "Only the first column may hold text. If this line is a header, say --header; if its "
			  "cells are parted otherwise, --delimiter."
			: "Numbers read like 2, -0.5, 1e-6 or NaN, with no unit, currency or per cent sign.",
		"\"%s\" is not a number that a double can hold", qd_quotable(cell.text));
}

/* The number in a cell, in any spelling. */
static double
value_of(CsvReader *reader, QdCell cell)
{
	QdCellValue value = qd_cell_value(cell.text);

	if (value.kind == QD_CELL_EMPTY && reader->reading->csv.fills_empty)
		return reader->reading->csv.empty_value;
	if (value.kind == QD_CELL_EMPTY || value.kind == QD_CELL_TEXT)
		refuse_cell(reader, cell);
	if (value.kind == QD_CELL_TWO_WAYS)
	{
		int which = value.mark == ',';

		if (!reader->two_ways_text[which])
		{
			reader->two_ways[which] = qd_place_in_line(reader->lines, cell.text.at);
			reader->two_ways_text[which] = qd_quotable(cell.text);
		}
		return waiting(value);
	}
	if (value.mark && !reader->mark)
	{
		reader->mark = value.mark;
		reader->mark_line = reader->lines->number;
	}
	if (value.mark && value.mark != reader->mark)
		fail_at(reader, cell.text.at, "Write all the numbers in one way.",
				"\"%s\" has a decimal %s, unlike %s", qd_quotable(cell.text),
				value.mark == ',' ? "comma" : "point",
				reader->mark_line ? qd_format("a number in line %zu", reader->mark_line)
								  : "what --decimal says");
	return isnan(value.number) ? copysign(NAN, value.number) : value.number;
}

/*
 * Reads the cell at *next if it is a plain number, as nearly all are, and tells whether it was.
 * Until the mark is known, only whole numbers are plain.
 */
static bool
take_plain_cell(const CsvReader *reader, const char **next, double *number)
{
	char delimiter = reader->layout.delimiter;
	const char *end = reader->lines->line.end;
	const char *at = *next + (**next == ' ');

	at = qd_scan_decimal(at, (char) (reader->mark && reader->mark != delimiter ? reader->mark : 1),
						 number);
	if (at && (at == end || (*at == '\r' && at + 1 == end)))
		*next = NULL;
	else if (at && *at == delimiter && (delimiter != ' ' || at[1] > ' '))
		*next = at + 1;
	else
		return false;
	return true;
}

/* Takes the cell at *next. */
static QdCell
take_cell(const CsvReader *reader, const char **next)
{
	QdCell cell = qd_first_cell((QdSpan){*next, reader->lines->line.end}, reader->layout.delimiter);

	*next = cell.next;
	return cell;
}

/* Reports a row that is longer or shorter than the first. */
static _Noreturn void
refuse_length(const CsvReader *reader, const char *at, const char *comparison)
{
	fail_at(reader, at,
			reader->layout.delimiter == ','
				? "Every row needs as many. If the commas are decimal ones in a single column, say "
				  "--decimal ,"
				: "Every row needs as many. --empty gives a value to empty cells.",
			"row has %s than the %zu value%s of line %zu", comparison, reader->layout.columns,
			reader->layout.columns == 1 ? "" : "s", reader->layout.first_line);
}

/* Passes the empty cells and the label that start a row. */
static const char *
skip_margin(const CsvReader *reader)
{
	const QdCsvLayout *layout = &reader->layout;
	const char *next = reader->lines->line.at;

	for (size_t i = 0; next && i < layout->margin + layout->has_labels; i++)
	{
		QdCell cell = take_cell(reader, &next);

		if (i < layout->margin && cell.text.at < cell.text.end)
			fail_at(reader, cell.text.at,
					"Say what empty cells stand for, with --empty 0 or --empty NaN.",
					"this column is empty in line %zu", layout->first_line);
		if (i == layout->margin && layout->labels_are_text &&
			qd_cell_value(cell.text).kind >= QD_CELL_NUMBER)
			fail_at(reader, cell.text.at, "Correct that line, or say --header if it is one.",
					"this column has a number here, but text in line %zu", layout->first_line);
	}
	return next;
}

/* Reads the line into reader->row. */
static void
read_row(CsvReader *reader)
{
	const char *next = skip_margin(reader);

	for (size_t column = 0; column < reader->layout.columns; column++)
	{
		qd_tick(column + 1);
		if (!next)
			refuse_length(reader, reader->lines->line.end, "fewer");
		if (!take_plain_cell(reader, &next, &reader->row[column]))
			reader->row[column] = value_of(reader, take_cell(reader, &next));
	}
	while (next)
	{
		QdCell cell = take_cell(reader, &next);

		if (cell.text.at < cell.text.end)
			refuse_length(reader, cell.text.at, "more");
	}
}

static void
shelve_row(CsvReader *reader)
{
	qd_shelve(&reader->values, reader->row, reader->layout.columns * sizeof(double));
	if (++reader->rows > QD_MAX_EXTENT)
		fail_at(reader, reader->lines->line.at, NULL, "matrix has more than %d rows",
				QD_MAX_EXTENT);
}

/* Whether the line has nothing but blanks, delimiters and quotes. */
static bool
is_empty_row(const CsvReader *reader)
{
	for (const char *at = reader->lines->line.at; at < reader->lines->line.end; at++)
		if (*at != reader->layout.delimiter && !strchr("\" \t\r", *at))
			return false;
	return true;
}

/* Empty rows at the end are nothing. Those that another row follows may be missing values. */
static void
account_for_empty_rows(CsvReader *reader)
{
	const QdCsvOptions *options = &reader->reading->csv;

	if (!options->fills_empty && reader->skipped_rows == 0)
		reader->first_skipped_line = reader->lines->number;
	if (!options->fills_empty)
		reader->skipped_rows += reader->empty_rows;
	for (size_t i = 0; options->fills_empty && i < reader->layout.columns; i++)
		reader->row[i] = options->empty_value;
	for (size_t i = 0; options->fills_empty && i < reader->empty_rows; i++)
		shelve_row(reader);
	reader->empty_rows = 0;
}

/* Shelves every row, from the line at hand. */
static void
read_rows(CsvReader *reader)
{
	do
	{
		QdSpan line = reader->lines->line;
		bool starts_as_number = (*line.at >= '0' && *line.at <= '9') || *line.at == '-';

		if (!starts_as_number && is_empty_row(reader))
		{
			/* Between rows of several cells, a line with no delimiter is only a gap. */
			reader->empty_rows +=
				reader->layout.columns == 1 ||
				memchr(line.at, reader->layout.delimiter, (size_t) (line.end - line.at));
			continue;
		}
		if (!starts_as_number && qd_is_idle_line(line))
		{
			if (*qd_skip_blanks(line.at, line.end) == '#' && reader->comments++ == 0)
				reader->first_comment_line = reader->lines->number;
			continue;
		}
		if (reader->empty_rows > 0)
			account_for_empty_rows(reader);
		read_row(reader);
		shelve_row(reader);
		reader->are_all_pairs = reader->are_all_pairs && qd_is_comma_pair(line);
		reader->are_all_single =
			reader->are_all_single &&
			(reader->are_all_pairs ||
			 qd_cell_value(qd_first_cell(line, QD_NO_DELIMITER).text).kind >= QD_CELL_NUMBER);
	} while (qd_next_line(reader->lines));
}

/* Settles the decimal mark if no number has, and says how the numbers of two ways are read. */
static void
settle_mark(CsvReader *reader)
{
	static const char advice[] = "Give the decimal mark, with --decimal . or --decimal ,";
	char delimiter = reader->layout.delimiter;
	int doubtful = reader->two_ways_text[1] != NULL;

	/* Semicolons are what spreadsheets write where the point parts thousands. */
	if (!reader->mark && reader->two_ways_text[doubtful] && (doubtful == 1 || delimiter == ';'))
		qd_fail_at(reader->two_ways[doubtful], QD_MALFORMED_TEXT, advice,
				   "\"%s\" may be a fraction or a whole number, and no other number tells which",
				   reader->two_ways_text[doubtful]);
	if (!reader->mark && reader->two_ways_text[0] && delimiter == '\t')
		qd_note(reader->reading, advice, "took \"%s\" and its like as fractions",
				reader->two_ways_text[0]);
	if (!reader->mark)
		reader->mark = '.';

	const char *grouped = reader->two_ways_text[reader->mark == '.'];

	if (grouped && reader->mark_line)
		qd_note(reader->reading, NULL,
				"took \"%s\" and its like as whole numbers, since line %zu has a decimal %s",
				grouped, reader->mark_line, reader->mark == '.' ? "point" : "comma");
}

/* Says which lines were left out, and where the columns could have been read otherwise. */
static void
note_doubts(const CsvReader *reader)
{
	QdReading *reading = reader->reading;

	if (reader->skipped_rows > 0)
		qd_note(reading, "To keep them, give their value with --empty.",
				"left out %zu empty row%s, the first before line %zu", reader->skipped_rows,
				reader->skipped_rows == 1 ? "" : "s", reader->first_skipped_line);
	if (reader->comments > 0)
		qd_note(reading, NULL, "left out %zu comment%s among the rows, the first in line %zu",
				reader->comments, reader->comments == 1 ? "" : "s", reader->first_comment_line);
	if (reader->are_all_pairs)
		qd_note(reading, "If it is one column with decimal commas, say --decimal ,",
				"took the file as two columns of whole numbers");
	else if (reader->are_all_single)
		qd_note(reading, "If it is one column with its thousands parted, say --delimiter tab",
				"took the file as %zu columns", reader->layout.columns);
}

/* Gives the destination the shelved values. */
static void
deliver(CsvReader *reader)
{
	QdValueSink sink =
		qd_rows_from_values(reader->rows, reader->layout.columns, reader->reading->destination);
	uint64_t total = reader->values.size / sizeof(double);
	double *piece = QD_NEW(double, QD_MIN(total, QD_VALUE_PIECE));

	for (uint64_t done = 0; done < total; done += QD_VALUE_PIECE)
	{
		size_t count = QD_MIN(QD_VALUE_PIECE, total - done);

		qd_read_shelf(&reader->values, done * sizeof(double), piece, count * sizeof(double));
		for (size_t i = 0; i < count; i++)
			if (isnan(piece[i]))
				piece[i] = settled(piece[i], reader->mark);
		sink.take(sink.context, piece, count);
	}
	qd_free(piece);
	qd_free_shelf(&reader->values);
}

void
qd_read_csv(QdLines *lines, QdReading *reading)
{
	QdCsvLayout layout = qd_find_csv_layout(lines, reading);
	CsvReader reader = {.lines = lines,
						.reading = reading,
						.layout = layout,
						.mark = layout.decimal_mark,
						.empty_rows = layout.empty_rows,
						.are_all_pairs = layout.delimiter == ',' && !layout.is_named &&
										 !reading->csv.delimiter && !layout.decimal_mark,
						.are_all_single = layout.columns > 1 && !layout.is_named &&
										  !reading->csv.delimiter &&
										  (layout.delimiter == ' ' || !layout.decimal_mark),
						.values.workspace = reading->workspace};
	QdError fault;

	if (qd_is_bad_shape(1, (int64_t) layout.columns, false, &fault))
		fail_at(&reader, lines->line.at, fault.hint, "%s", fault.message);
	reader.row = QD_NEW(double, layout.columns);
	read_rows(&reader);
	settle_mark(&reader);
	note_doubts(&reader);
	deliver(&reader);
}
