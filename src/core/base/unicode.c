#include "core/base/unicode.h"

QdCharacter
qd_character(const char *text, const char *end)
{
	static const uint32_t least_code[] = {0, 0, 0x80, 0x800, 0x10000};
	const QdCharacter bad = {.code = QD_BAD_CHARACTER, .length = 1};
	const unsigned char *bytes = (const unsigned char *) text;

	if (bytes[0] < 0x80)
		return (QdCharacter){.code = bytes[0], .length = 1};

	uint32_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
	uint32_t code = bytes[0] & (0x7FU >> length);

	if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || (size_t) (end - text) < length)
		return bad;
	for (uint32_t i = 1; i < length; i++)
	{
		if ((bytes[i] & 0xC0) != 0x80)
			return bad;
		code = code << 6 | (bytes[i] & 0x3F);
	}
	if (code < least_code[length] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
		return bad;
	return (QdCharacter){.code = code, .length = length};
}

void
qd_append_character(QdBuffer *buffer, uint32_t code)
{
	static const uint32_t lead[] = {0, 0xC0, 0xE0, 0xF0};
	int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;

	qd_push(buffer, (char) (lead[more] | code >> (6 * more)));
	while (more-- > 0)
		qd_push(buffer, (char) (0x80 | ((code >> (6 * more)) & 0x3F)));
}

bool
qd_is_utf8(const char *text, size_t length)
{
	const char *end = text + length;

	for (size_t seen = 1; text < end; seen++)
	{
		QdCharacter character = qd_character(text, end);

		qd_tick(seen);
		if (character.code == QD_BAD_CHARACTER || character.code == 0)
			return false;
		text += character.length;
	}
	return true;
}

/* The UTF-16 unit at this byte, or 0 past the end. */
static uint32_t
code_unit(const char *bytes, size_t length, size_t at, bool big_endian)
{
	return at + 2 > length
			   ? 0
			   : (uint8_t) bytes[at + !big_endian] << 8 | (uint8_t) bytes[at + big_endian];
}

size_t
qd_append_utf16(QdBuffer *buffer, const char *bytes, size_t length, bool big_endian)
{
	for (size_t at = 0; at < length; at += 2)
	{
		uint32_t code = qd_join_surrogates(code_unit(bytes, length, at, big_endian),
										   code_unit(bytes, length, at + 2, big_endian));

		qd_tick(at);
		if (code == 0)
			return at;
		qd_append_character(buffer, code);
		at += code > 0xFFFF ? 2 : 0;
	}
	return length;
}

bool
qd_append_decoded(QdBuffer *buffer, const char *bytes, size_t length)
{
	if (length == 0)
		return true;

	const char *end = bytes + length;
	uint32_t first = code_unit(bytes, length, 0, true);
	size_t zeros[2] = {0};

	if (first == 0xFEFF || first == 0xFFFE)
		return qd_append_utf16(buffer, bytes + 2, length - 2, first == 0xFEFF) == length - 2;

	/* A program is largely ASCII, whose high bytes in UTF-16 are zeros. */
	for (size_t i = 0; i < length; qd_tick(++i))
		zeros[i % 2] += bytes[i] == 0;
	if (zeros[0] + zeros[1] > 0)
		return zeros[0] + zeros[1] >= length / 8 &&
			   qd_append_utf16(buffer, bytes, length, zeros[0] > zeros[1]) == length;

	bytes += length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
	for (size_t seen = 1; bytes < end; qd_tick(seen++))
	{
		QdCharacter character = qd_character(bytes, end);

		qd_append_character(buffer,
							character.code == QD_BAD_CHARACTER ? (uint8_t) *bytes : character.code);
		bytes += character.length;
	}
	return true;
}

uint32_t
qd_join_surrogates(uint32_t unit, uint32_t next)
{
	if (unit >> 10 == 0xD800 >> 10 && next >> 10 == 0xDC00 >> 10)
		return 0x10000 + ((unit & 0x3FF) << 10 | (next & 0x3FF));
	return unit >> 11 == 0xD800 >> 11 ? 0 : unit;
}

bool
qd_is_blank(uint32_t code)
{
	if (code < 0x80)
		return code == ' ' || code == '\t' || code == '\r' || code == '\f' || code == '\v';
	return code == 0xA0 || (code >= 0x2000 && code <= 0x200B) || code == 0x202F || code == 0x3000 ||
		   code == 0xFEFF;
}

/*
 * Leaves out the blocks of punctuation and symbols, so that a dash or a root sign pasted from a
 * document is an error rather than part of a name.
 */
bool
qd_is_letter(uint32_t code)
{
	if (code < 0x80)
		return ((code | 0x20) >= 'a' && (code | 0x20) <= 'z') || code == '_';
	return (code >= 0xC0 && code < 0x2000 && code != 0xD7 && code != 0xF7) ||
		   (code >= 0x3040 && code < 0xD800);
}

const char *
qd_skip_blanks(const char *text, const char *end)
{
	for (size_t seen = 1; text < end; seen++)
	{
		QdCharacter character = qd_character(text, end);

		qd_tick(seen);
		if (!qd_is_blank(character.code))
			break;
		text += character.length;
	}
	return text;
}

const char *
qd_skip_word(const char *text, const char *end)
{
	for (size_t seen = 1; text < end; seen++)
	{
		QdCharacter character = qd_character(text, end);

		qd_tick(seen);
		if (!qd_is_letter(character.code) && !qd_is_digit(*text))
			break;
		text += character.length;
	}
	return text;
}

int
qd_hex_digit(int code)
{
	if (qd_is_digit(code))
		return code - '0';
	return (code | 0x20) >= 'a' && (code | 0x20) <= 'f' ? (code | 0x20) - 'a' + 10 : -1;
}

char *
qd_printable(const char *text)
{
	const char *end = text + strlen(text);
	QdBuffer printable = {0};

	while (text < end)
	{
		QdCharacter character = qd_character(text, end);
		uint32_t code = character.code;
		bool is_control = code < ' ' || (code >= 0x7F && code < 0xA0);

		if (code == '\n' || qd_is_blank(code))
			code = ' ';
		else if (is_control || code == QD_BAD_CHARACTER)
			code = '?';
		qd_append_character(&printable, code);
		text += character.length;
	}
	return qd_string(&printable);
}
