/*
 * A sheet may hold more than its numbers:
 *
 *     Prices in 2024;;        a title: a line with no number
 *     ;spring;autumn          the header: the last such line. Its empty corner shows that
 *     apples;1,5;2            the first column has labels, as text there does too
 *
 * A line with both text and numbers is never dropped unasked, since it may be data with a slip in
 * it.
 */
#include "core/exchange/csv_layout.h"

#include <strings.h>

#include "core/base/unicode.h"
#include "core/exchange/cells.h"

#define SAMPLE_LINES 200

/* What a line's cells are. */
typedef struct Census
{
	size_t cells;
	size_t margin; /* the empty ones at the start */
	size_t filled; /* up to the last that is not empty */
	size_t numbers;
	size_t texts;
	size_t words;     /* texts that do not look like a number gone wrong */
	size_t missing;   /* texts such as NA */
	size_t fractions; /* numbers with a decimal mark */
	bool starts_with_text;
	bool counts_from_zero; /* 0, 1, 2: how pandas names columns */
	bool is_unclosed;
} Census;

/* Whether text stands for a number that is missing, as NA and #DIV/0! do. */
static bool
is_missing_value(QdSpan text)
{
	static const char *const spellings[] = {"NA", "N/A", "null", "None", "?", "-"};
	size_t length = (size_t) (text.end - text.at);

	for (size_t i = 0; i < QD_LENGTH(spellings); i++)
		if (length == strlen(spellings[i]) && strncasecmp(text.at, spellings[i], length) == 0)
			return true;
	return *text.at == '#' && length > 1;
}

/* Whether text is a name, and not a spoilt number: it starts with a letter, or has three in a row.
 */
static bool
is_word(QdSpan text)
{
	int letters = 0;

	for (const char *at = text.at; at < text.end && letters < 3;)
	{
		QdCharacter character = qd_character(at, text.end);

		/* What is not UTF-8 is a letter of some code page. */
		if (!qd_is_letter(character.code) && character.code != QD_BAD_CHARACTER)
			letters = 0;
		else
			letters += at == text.at + (*text.at == '"') ? 3 : 1;
		at += character.length;
	}
	return letters >= 3 && !is_missing_value(text);
}

static Census
take_census(QdSpan line, char delimiter)
{
	Census census = {.counts_from_zero = true};

	for (QdCell cell = {.next = line.at}; cell.next; census.cells++)
	{
		cell = qd_first_cell((QdSpan){cell.next, line.end}, delimiter);

		QdCellValue value = qd_cell_value(cell.text);

		qd_tick(census.cells + 1);
		census.is_unclosed = cell.is_unclosed;
		census.counts_from_zero &=
			value.kind == QD_CELL_NUMBER && !value.mark && value.number == (double) census.cells;
		if (value.kind == QD_CELL_EMPTY)
			continue;
		if (census.filled == 0)
		{
			census.margin = census.cells;
			census.starts_with_text = value.kind == QD_CELL_TEXT;
		}
		census.filled = census.cells + 1;
		census.numbers += value.kind != QD_CELL_TEXT;
		census.fractions += value.mark != 0;
		census.texts += value.kind == QD_CELL_TEXT;
		census.missing += value.kind == QD_CELL_TEXT && is_missing_value(cell.text);
		census.words += value.kind == QD_CELL_TEXT && is_word(cell.text);
	}
	return census;
}

/* Takes the next line of a sample that is not idle, and tells whether there was one. */
static bool
next_sampled(QdSpan *sample, QdSpan *line)
{
	while (sample->at < sample->end)
	{
		const char *feed = memchr(sample->at, '\n', (size_t) (sample->end - sample->at));

		*line = (QdSpan){sample->at, feed ? feed : sample->end};
		sample->at = feed ? feed + 1 : sample->end;
		if (!qd_is_idle_line(*line))
			return true;
	}
	return false;
}

bool
qd_is_comma_pair(QdSpan line)
{
	const char *first = line.at + (*line.at == '-');
	const char *comma = first + strspn(first, "0123456789");

	if (comma == first || *comma != ',' || !qd_is_digit(comma[1]))
		return false;
	return qd_skip_blanks(comma + 1 + strspn(comma + 1, "0123456789"), line.end) == line.end;
}

/*
 * Whether the sample is one column with decimal commas, not two of whole numbers. It shows that by
 * a header of one name, or by a spelling such as 1,05 or -0,5 that no whole number has.
 */
static bool
is_one_column(QdSpan sample)
{
	bool has_sign = false;
	bool has_pair = false;
	QdSpan line;

	for (int count = 0; count < SAMPLE_LINES && next_sampled(&sample, &line); count++)
	{
		Census whole = take_census(line, QD_NO_DELIMITER);
		const char *comma = memchr(line.at, ',', (size_t) (line.end - line.at));

		if (count == 0 && whole.words == 1 && !comma)
			has_sign = true;
		else if (whole.numbers == 0 || (comma && !qd_is_comma_pair(line)))
			return false;
		else if (comma)
		{
			has_pair = true;
			has_sign |=
				(comma[1] == '0' && qd_is_digit(comma[2])) || strncmp(line.at, "-0,", 3) == 0;
		}
	}
	return has_pair && has_sign;
}

/* How many lines of the sample this delimiter parts into numbers, after a label at most. */
static int
count_rows(QdSpan sample, char delimiter)
{
	int rows = 0;
	QdSpan line;

	for (int count = 0; count < SAMPLE_LINES && next_sampled(&sample, &line); count++)
	{
		Census census = take_census(line, delimiter);

		/* Blanks part no label from one number, or the title "Run 3" would be a row. */
		rows += census.cells > 1 && census.numbers > (delimiter == ' ') &&
				census.texts == census.starts_with_text;
	}
	return rows;
}

/* Whether the delimiter parts some line of the sample that has a number. */
static bool
parts_numbers(QdSpan sample, char delimiter)
{
	QdSpan line;

	for (int count = 0; count < SAMPLE_LINES && next_sampled(&sample, &line); count++)
	{
		Census census = take_census(line, delimiter);

		if (census.cells > 1 && census.numbers > 0 && (census.words == 0 || delimiter != ' '))
			return true;
	}
	return false;
}

/*
 * The delimiter that gives the most rows. A comma or a space may belong to a number, as in 1;2,5,
 * so the others come first. If none gives a row, it is the one that best shows what is wrong.
 */
static char
guess_delimiter(QdSpan sample, char decimal_mark)
{
	bool are_commas_decimal = decimal_mark ? decimal_mark == ',' : is_one_column(sample);
	bool has_quotes = memchr(sample.at, '"', (size_t) (sample.end - sample.at));
	const char *choices = are_commas_decimal && !has_quotes ? ";|\t " : ";|\t, ";
	char best = QD_NO_DELIMITER;
	int most = 0;

	for (const char *delimiter = choices; *delimiter; delimiter++)
	{
		if (!memchr(sample.at, *delimiter, (size_t) (sample.end - sample.at)))
			continue;

		int rows = count_rows(sample, *delimiter);

		if (rows > most)
		{
			best = *delimiter;
			most = rows;
		}
		if (most > 0 && best != '\t')
			break;
	}
	for (const char *delimiter = choices; most == 0 && *delimiter; delimiter++)
		if (parts_numbers(sample, *delimiter))
			return *delimiter;
	return best;
}

/* Passes the lines that a quoted name goes on into. */
static void
skip_rest_of_quote(QdLines *lines)
{
	size_t first = lines->number;
	bool is_open = true;

	while (is_open && qd_next_line(lines))
		for (const char *at = lines->line.at; at < lines->line.end; at++)
			is_open ^= *at == '"';
	if (is_open)
		qd_fail_at(qd_place_of_line(lines, first), QD_MALFORMED_TEXT, "Close it, or take it out.",
				   "a quote in this line is never closed");
}

/* Whether the line is pandas' header over an index and columns with no names: ",0,1,2". */
static bool
is_index_header(QdSpan line, const Census *census, char delimiter)
{
	return census->margin == 1 && census->cells == census->filled &&
		   take_census((QdSpan){qd_first_cell(line, delimiter).next, line.end}, delimiter)
			   .counts_from_zero;
}

/* Whether a line with no number is a title, a header, or the units below one. */
static bool
is_heading(QdSpan line, const Census *census, bool follows_heading)
{
	bool has_digit = false;
	bool has_fraction = false;

	for (const char *at = line.at; at < line.end; at++)
	{
		has_digit |= qd_is_digit(*at);
		has_fraction |= qd_is_digit(*at) && at[1] == '.' && qd_is_digit(at[2]);
	}

	/* Alone in its line, "about 1.5" may well be the first value of a vector. */
	if (census->numbers > 0 || (census->cells == 1 && has_fraction && line.end - line.at < 16))
		return false;
	return census->words > 0 || (follows_heading && !has_digit && census->missing == 0);
}

/* Whether the line is Excel's "sep=;". */
static bool
names_delimiter(const char *line)
{
	return strncasecmp(line + (*line == '"'), "sep=", 4) == 0;
}

/*
 * Reads up to the first line of numbers, and counts the empty rows just before it. Returns the
 * census of the header, which is zeroed if there is none.
 */
static Census
skip_headings(QdLines *lines, QdReading *reading, QdCsvLayout *layout)
{
	QdHeaderChoice choice = reading->csv.header;
	const char *first = NULL;
	Census header = {0};
	size_t count = 0;

	while (qd_next_line(lines))
	{
		Census census = take_census(lines->line, layout->delimiter);

		layout->empty_rows +=
			census.filled == 0 && (census.cells > 1 || layout->delimiter == QD_NO_DELIMITER);
		if (census.filled == 0 || qd_is_idle_line(lines->line) ||
			(lines->number == 1 && names_delimiter(lines->line.at)))
			continue;

		bool is_first_header =
			count == 0 && (choice == QD_HEADER_PRESENT ||
						   is_index_header(lines->line, &census, layout->delimiter));

		if (choice == QD_HEADER_ABSENT ||
			!(is_first_header || is_heading(lines->line, &census, count > 0)))
		{
			if (count > 0)
				qd_note(reading, NULL, "left out %s: \"%s\"",
						count == 1 ? "the header"
								   : qd_format("%zu lines of text at the top", count),
						first);
			return header;
		}
		if (count++ == 0)
			first = qd_quotable(lines->line);
		layout->empty_rows = 0;
		if (census.is_unclosed)
			skip_rest_of_quote(lines);

		/* A line of units may have gaps, and is no header. */
		if (census.is_unclosed || census.words > 0 || count == 1)
			header = census.is_unclosed ? (Census){0} : census;
	}
	qd_fail_at(qd_place_in_line(lines, lines->line.end), QD_MALFORMED_TEXT,
			   "The formats are Matrix Market, CSV and NumPy's .npy.",
			   "file has no line of numbers");
}

/* pandas writes 0,1,2 above columns that have no names, and nothing marks that as a header. */
static void
question_first_row(QdLines *lines, QdReading *reading, const Census *row, const Census *second)
{
	static const char advice[] = "Say which with --header or --no-header.";

	if (!row->counts_from_zero || second->fractions == 0 || reading->csv.header != QD_HEADER_UNSAID)
		return;
	if (row->cells > 2 && second->fractions == second->cells)
		qd_fail_at(qd_place_in_line(lines, lines->line.at), QD_MALFORMED_TEXT, advice,
				   "the first line may be data, or the numbers of the columns");
	qd_note(reading, advice, "took \"%s\" as data, and not as the numbers of the columns",
			qd_quotable(lines->line));
}

/* The delimiter that the user or a first line such as "sep=;" gives, or else the likeliest. */
static char
find_delimiter(QdSpan sample, const QdCsvOptions *options)
{
	const char *start = sample.at + (*sample.at == '"');

	if (options->delimiter)
		return options->delimiter;
	if (names_delimiter(sample.at) && start[4] && strchr(",;|\t :", start[4]))
		return start[4];
	return guess_delimiter(sample, options->decimal_mark);
}

/* Finds the margin, the labels and the columns, from the header and the first row, which is at
 * hand. */
static void
find_columns(const QdLines *lines, const QdReading *reading, const Census *header,
			 const Census *row, QdCsvLayout *layout)
{
	QdSpan line = lines->line;
	bool has_names = header->filled > header->margin + 1;
	size_t end = !reading->csv.fills_empty
					 ? row->filled
					 : QD_MAX(row->filled, has_names ? header->filled : row->cells);

	/* R leaves the corner out, and quotes its labels but not its numbers. */
	bool lacks_corner = header->margin == 0 && header->filled + 1 == row->filled &&
						*line.at == '"' && line.end[-1 - (line.end[-1] == '\r')] != '"';

	if (!reading->csv.fills_empty && (!has_names || header->margin >= row->margin))
		layout->margin = row->margin;
	layout->labels_are_text =
		row->starts_with_text && row->numbers > 0 && row->margin == layout->margin &&
		(row->words > 0 || (header->filled == row->filled && row->missing == 0));
	layout->has_labels = layout->labels_are_text || lacks_corner ||
						 (header->margin == layout->margin + 1 && header->filled == end);
	layout->columns = end - layout->margin - layout->has_labels;
	layout->is_named = header->filled + lacks_corner == end;
	if (has_names && !layout->is_named && layout->delimiter != ' ' &&
		reading->csv.header != QD_HEADER_PRESENT)
		qd_fail_at(qd_place_in_line(lines, line.at), QD_MALFORMED_TEXT,
				   "Look for empty cells, to which --empty gives a value, and for decimal commas "
				   "between commas. --header skips the first line unchecked.",
				   "row has %zu cells, but the header has %zu", end, header->filled);
}

QdCsvLayout
qd_find_csv_layout(QdLines *lines, QdReading *reading)
{
	QdSpan sample = qd_text_ahead(lines);
	QdCsvLayout layout = {.delimiter = find_delimiter(sample, &reading->csv),
						  .decimal_mark = reading->csv.decimal_mark};
	Census second = {0};
	QdSpan line;

	if (layout.delimiter == QD_NO_DELIMITER && !layout.decimal_mark && is_one_column(sample))
		qd_note(reading, "If they part two columns, say --delimiter ,",
				"took the file as one column, with commas inside its numbers");
	next_sampled(&sample, &line);
	if (next_sampled(&sample, &line))
		second = take_census(line, layout.delimiter);

	Census header = skip_headings(lines, reading, &layout);
	Census row = take_census(lines->line, layout.delimiter);

	layout.first_line = lines->number;
	find_columns(lines, reading, &header, &row, &layout);
	if (layout.has_labels)
		qd_note(reading,
				header.filled == 0 ? "If the first line is a header too, say --header." : NULL,
				"left out the first column, as labels: \"%s\"", qd_quotable(lines->line));
	if (!layout.is_named && layout.columns + layout.has_labels < row.cells)
		qd_note(reading, "To keep them, give their value with --empty.",
				"left out the empty columns beside the numbers");
	if (header.filled == 0)
		question_first_row(lines, reading, &row, &second);
	return layout;
}
