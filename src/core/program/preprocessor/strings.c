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
