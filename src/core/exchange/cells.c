#include "core/exchange/cells.h"

#include "core/base/unicode.h"
#include "core/exchange/decimal.h"

#define LONGEST_CELL 1100

/* What MS-DOS put at the end of a file. */
#define END_OF_FILE_MARK '\x1A'

/* Past the blanks that do not delimit. */
static const char *
skip_padding(const char *at, const char *end, char delimiter)
{
	while (at < end && (*at != delimiter || delimiter == ' '))
	{
		QdCharacter character = qd_character(at, end);

		if (!qd_is_blank(character.code))
			break;
		at += character.length;
	}
	return at;
}

/* Without the blanks at either end. */
static QdSpan
trimmed(QdSpan text)
{
	text.at = qd_skip_blanks(text.at, text.end);
	while (text.at < text.end)
	{
		const char *last = text.end - 1;

		while (last > text.at && (*last & 0xC0) == 0x80 && text.end - last < 4)
			last--;

		QdCharacter character = qd_character(last, text.end);

		if (last + character.length != text.end || !qd_is_blank(character.code))
			break;
		text.end = last;
	}
	return text;
}

/* The quote that closes the one at the start, or the end. Two in a row stand for one. */
static const char *
closing_quote(const char *at, const char *end)
{
	for (at++; at < end; at++)
		if (*at == '"' && (at + 1 == end || *++at != '"'))
			return at - (at[0] != '"');
	return end;
}

QdCell
qd_first_cell(QdSpan rest, char delimiter)
{
	const char *start = skip_padding(rest.at, rest.end, delimiter);
	const char *quote = start < rest.end && *start == '"' ? closing_quote(start, rest.end) : NULL;
	const char *end = quote ? quote : start;

	while (end < rest.end && *end != delimiter && (delimiter != ' ' || *end != '\t'))
		end++;

	QdCell cell = {.text = trimmed((QdSpan){start, end}),
				   .next = end < rest.end ? end + 1 : NULL,
				   .is_unclosed = quote == rest.end};

	if (quote && cell.text.end == quote + 1)
		cell.text = trimmed((QdSpan){start + 1, quote});
	if (delimiter == ' ' && qd_skip_blanks(end, rest.end) == rest.end)
		cell.next = NULL;
	return cell;
}

/* Whether it can part thousands and nothing else: a space, also in Latin-1, or an apostrophe. */
static bool
only_groups(QdCharacter character, char byte)
{
	return character.code == ' ' || character.code == '\'' || character.code == 0x2019 ||
		   character.code == 0xA0 || character.code == 0x202F || character.code == 0x2009 ||
		   (character.code == QD_BAD_CHARACTER && byte == '\xA0');
}

/* Reads the text as a number with this decimal mark. The other mark may part thousands. */
static bool
read_with_mark(QdSpan text, char mark, double *number)
{
	char plain[LONGEST_CELL];
	size_t length = 0;
	int digits = 0; /* since the start, or the last separator */
	bool is_grouped = false;
	const char *at = text.at;
	QdCharacter sign = qd_character(at, text.end);

	if (qd_is_minus(sign.code) || sign.code == '+')
	{
		plain[length++] = sign.code == '+' ? '+' : '-';
		at += sign.length;
	}
	for (const char *first = at; at < text.end;)
	{
		QdCharacter next = qd_character(at, text.end);

		if (qd_is_digit(*at))
		{
			plain[length++] = *at;
			digits++;
		}
		else if (*at != (mark == '.' ? ',' : '.') && !only_groups(next, *at))
			break;
		else if (*first == '0' || digits == 0 || digits > 3 || (is_grouped && digits < 3))
			return false;
		else
		{
			is_grouped = true;
			digits = 0;
		}
		at += next.length;
	}
	if (is_grouped && (digits != 3 || (at < text.end && *at != mark)))
		return false;
	for (; at < text.end; at++)
		plain[length++] = (char) (*at == mark ? '.' : *at == '.' ? ',' : *at);
	return qd_parse_decimal((QdSpan){plain, plain + length}, number);
}

QdCellValue
qd_cell_value(QdSpan text)
{
	size_t length = (size_t) (text.end - text.at);
	double by_point;
	double by_comma;

	if (length == 0 || length > LONGEST_CELL)
		return (QdCellValue){.kind = length == 0 ? QD_CELL_EMPTY : QD_CELL_TEXT};

	bool has_point = memchr(text.at, '.', length);
	bool has_comma = memchr(text.at, ',', length);
	bool reads_by_point = read_with_mark(text, '.', &by_point);
	bool reads_by_comma = (has_point || has_comma) && read_with_mark(text, ',', &by_comma);

	if (reads_by_point && reads_by_comma)
		return has_point ? (QdCellValue){QD_CELL_TWO_WAYS, by_comma, '.'}
						 : (QdCellValue){QD_CELL_TWO_WAYS, by_point, ','};
	if (reads_by_point)
		return (QdCellValue){QD_CELL_NUMBER, by_point, has_point || has_comma ? '.' : 0};
	if (reads_by_comma)
		return (QdCellValue){QD_CELL_NUMBER, by_comma, ','};
	return (QdCellValue){.kind = QD_CELL_TEXT};
}

bool
qd_is_idle_line(QdSpan line)
{
	const char *at = qd_skip_blanks(line.at, line.end);

	if (at == line.end || (*at == END_OF_FILE_MARK && at + 1 == line.end))
		return true;
	return *at == '#' &&
		   (at + 1 == line.end || at[1] == ' ' || at[1] == '\r' || (at[1] >= 'a' && at[1] <= 'z'));
}
