/* The insides of string and character literals. */
#include "core/base/unicode.h"
#include "core/program/preprocessor/token.h"

/* Reads up to this many digits in base 8 or 16. */
static uint32_t
read_digits(const char **at, const char *end, int base, int most)
{
	uint32_t code = 0;

	for (; most > 0 && *at < end && qd_hex_digit(**at) >= 0 && qd_hex_digit(**at) < base; most--)
		code = code * base + qd_hex_digit(*(*at)++);
	return code;
}

uint32_t
qd_c_read_character(const char **at, const char *end)
{
	static const char letters[] = "abefnrtv";
	static const char codes[] = "\a\b\033\f\n\r\t\v";

	if (**at == '\\' && *at + 1 < end)
	{
		char first = *++*at;
		const char *letter = strchr(letters, first);

		if (first >= '0' && first <= '7')
			return read_digits(at, end, 8, 3);
		if (letter || strchr("xuU", first))
		{
			++*at;
			return letter ? (uint32_t) codes[letter - letters]
						  : read_digits(at, end, 16, first == 'u' ? 4 : 8);
		}
	}

	QdCharacter character = qd_character(*at, end);

	*at += character.length;
	return character.code;
}

QdBuffer
qd_c_unquote(const QdCToken *string)
{
	const char *at = strchr(string->text, '"') + 1;
	const char *end = at + strlen(at) - 1;
	QdBuffer bytes = {0};

	for (size_t ticks = 1; at < end; qd_tick(ticks++))
	{
		bool is_byte = at[0] == '\\' && (at[1] == 'x' || qd_is_digit(at[1]));
		uint32_t code = qd_c_read_character(&at, end);

		if (is_byte)
			qd_push(&bytes, (char) code);
		else
			qd_append_character(&bytes, code <= 0x10FFFF ? code : '?');
	}
	qd_string(&bytes);
	return bytes;
}

char *
qd_c_quote(const char *text)
{
	const char *end = text + strlen(text);
	QdBuffer literal = {0};

	qd_push(&literal, '"');
	for (size_t ticks = 1; text < end; qd_tick(ticks++))
	{
		QdCharacter character = qd_character(text, end);

		if (*text == '"' || *text == '\\')
			qd_push(&literal, '\\');
		if (character.code < ' ' || character.code == QD_BAD_CHARACTER)
			qd_append_format(&literal, "\\%03o", (unsigned char) *text);
		else
			qd_append_bytes(&literal, text, character.length);
		text += character.length;
	}
	qd_push(&literal, '"');
	return qd_string(&literal);
}
