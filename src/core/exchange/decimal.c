/*
 * 10^k is 5^k · 2^k, and 5^27 still fits in 64 bits. So for up to 19 digits and such an exponent,
 * one product or quotient in 128 bits is exact, or exact with a sticky bit, and is rounded only
 * once. That covers nearly all data; the C library does the rest.
 */
#include "core/exchange/decimal.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "core/base/unicode.h"

#define MAX_DIGITS 19
#define MAX_EXPONENT 27
#define LONGEST_NUMBER 1100

#ifdef __SIZEOF_INT128__
typedef unsigned __int128 Wide;
#define HAS_QUICK_WAY true
#else
typedef uint64_t Wide;
#define HAS_QUICK_WAY false
#endif

#define FOUR_POWERS(first) (first), (first) *5, (first) *25, (first) *125
static const uint64_t powers_of_5[MAX_EXPONENT + 1] = {
	FOUR_POWERS(1ULL),
	FOUR_POWERS(625ULL),
	FOUR_POWERS(390625ULL),
	FOUR_POWERS(244140625ULL),
	FOUR_POWERS(152587890625ULL),
	FOUR_POWERS(95367431640625ULL),
	FOUR_POWERS(59604644775390625ULL),
};

/* For an exponent that gives a normal number. */
static double
power_of_2(int exponent)
{
	uint64_t bits = (uint64_t) (1023 + exponent) << 52;
	double power;

	memcpy(&power, &bits, sizeof(power));
	return power;
}

/* The double nearest to digits · 10^exponent, for an exponent within MAX_EXPONENT of 0. */
static double
scale_by_10(uint64_t digits, int exponent)
{
	if (exponent == 0 || digits == 0)
		return (double) digits;
	if (exponent > 0)
		return (double) ((Wide) digits * powers_of_5[exponent]) * power_of_2(exponent);

	/* The shift leaves a quotient of 62 or 63 bits. */
	uint64_t divisor = powers_of_5[-exponent];
	int shift = 62 + __builtin_clzll(digits) - __builtin_clzll(divisor);
	Wide dividend = (Wide) digits << shift;
	uint64_t quotient = (uint64_t) (dividend / divisor);
	bool is_inexact = (Wide) quotient * divisor != dividend;

	return (double) (int64_t) (quotient | is_inexact) * power_of_2(exponent - shift);
}

/* Takes a run of digits into the number, which wraps if they are too many. */
static const char *
take_digits(const char *at, uint64_t *number)
{
	uint64_t digits = *number;

	for (; qd_is_digit(*at); at++)
		digits = digits * 10 + (uint64_t) (*at - '0');
	*number = digits;
	return at;
}

const char *
qd_scan_decimal(const char *text, char mark, double *number)
{
	const char *first = text + (*text == '-' || *text == '+');
	uint64_t digits = 0;
	const char *at = take_digits(first, &digits);
	ptrdiff_t count = at - first;
	ptrdiff_t exponent = 0;

	if (*at == mark)
	{
		const char *fraction = at + 1;

		at = take_digits(fraction, &digits);
		exponent = fraction - at;
		count -= exponent;
	}
	if (count == 0)
		return NULL;

	/* Zeros in front do not count. */
	for (; count > MAX_DIGITS && (*first == '0' || *first == mark); first++)
		count -= *first == '0';
	if (*at == 'e' || *at == 'E')
	{
		const char *power = at + 1 + (at[1] == '-' || at[1] == '+');
		bool is_negative = at[1] == '-';
		uint64_t size = 0;

		at = take_digits(power, &size);
		if (at == power || at - power > 4)
			return NULL;
		exponent += is_negative ? -(ptrdiff_t) size : (ptrdiff_t) size;
	}
	if (count > MAX_DIGITS || exponent < -MAX_EXPONENT || exponent > MAX_EXPONENT ||
		(!HAS_QUICK_WAY && exponent != 0))
		return NULL;
	*number =
		*text == '-' ? -scale_by_10(digits, (int) exponent) : scale_by_10(digits, (int) exponent);
	return at;
}

bool
qd_parse_decimal(QdSpan word, double *number)
{
	char digits[LONGEST_NUMBER + 1];
	size_t length = 0;
	char *end;

	if (word.at == word.end || word.end - word.at > LONGEST_NUMBER)
		return false;
	for (const char *at = word.at; at < word.end;)
	{
		QdCharacter next =
			*at & 0x80 ? qd_character(at, word.end) : (QdCharacter){(uint32_t) *at, 1};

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

/* The whole number nearest to number · 10^exponent, or on a tie the even one. */
static uint64_t
round_scaled(double number, int exponent)
{
	uint64_t bits;

	memcpy(&bits, &number, sizeof(bits));

	Wide product = (Wide) ((bits & 0xFFFFFFFFFFFFFULL) | 1ULL << 52) * powers_of_5[exponent];
	int shift = 1075 - (int) (bits >> 52) - exponent;

	if (shift <= 0)
		return (uint64_t) (product << -shift);
	return (uint64_t) ((product + ((Wide) 1 << (shift - 1)) - 1 + (product >> shift & 1)) >> shift);
}

/* Appends digits · 10^-places as %g does, for a number that is below 10^15 and not whole. */
static void
append_fraction(QdBuffer *text, uint64_t digits, int places)
{
	char spelling[48];
	char *end = spelling + 40;
	char *at = end;

	for (; digits % 10 == 0; digits /= 10)
		places--;
	for (; digits > 0; digits /= 10)
		*--at = (char) ('0' + digits % 10);

	int whole =
		(int) (end - at) - places; /* the digits before the point, or less the zeros after */

	if (whole < -3)
	{
		memcpy(end,
			   (char[]){'e', '-', (char) ('0' + (1 - whole) / 10), (char) ('0' + (1 - whole) % 10)},
			   4);
		whole = end - at > 1 ? 1 : INT32_MAX;
		end += 4;
	}
	for (; whole < 1; whole++)
		*--at = '0';
	if (whole != INT32_MAX)
	{
		memmove(at - 1, at, (size_t) whole);
		(--at)[whole] = '.';
	}
	qd_append_bytes(text, at, (size_t) (end - at));
}

void
qd_append_decimal(QdBuffer *text, double number)
{
	double size = fabs(number);

	if (!HAS_QUICK_WAY || !(size > 1e-10 && size < 1e14) || size == (double) (int64_t) size)
	{
		qd_append_number(text, number);
		return;
	}

	/* The places that give 17 digits. The first guess is by the binary exponent, and may be one
	 * more. */
	int places = 16 - (ilogb(size) * 78913 >> 18);
	uint64_t digits = round_scaled(size, places);

	if (digits >= 100000000000000000ULL)
		digits = round_scaled(size, --places);
	for (int fewer = places - 2; fewer < places; fewer++)
	{
		uint64_t shorter = round_scaled(size, fewer);

		if (scale_by_10(shorter, -fewer) == size)
		{
			digits = shorter;
			places = fewer;
		}
	}
	if (number < 0)
		qd_push(text, '-');
	append_fraction(text, digits, places);
}
