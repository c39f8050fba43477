/* UTF-8 and UTF-16, and the classes of characters that all readers share. */
#ifndef QD_UNICODE_H
#define QD_UNICODE_H

#include "core/base/buffer.h"

#define QD_BAD_CHARACTER UINT32_MAX

typedef struct QdCharacter
{
	uint32_t code;   /* QD_BAD_CHARACTER where the bytes are not UTF-8 */
	uint32_t length; /* in bytes; 1 for a bad character */
} QdCharacter;

/* The character at text, which is before end. */
QdCharacter qd_character(const char *text, const char *end);

/* Encodes a code point as UTF-8. */
void qd_append_character(QdBuffer *buffer, uint32_t code);

/* Whether it is valid UTF-8 with no zero byte, as text in the server must be. */
bool qd_is_utf8(const char *text, size_t length);

/* The code point that starts with this UTF-16 unit, or 0 for a surrogate that lacks its partner. */
uint32_t qd_join_surrogates(uint32_t unit, uint32_t next);

/* Converts UTF-16 up to its first zero or invalid unit, and returns how many bytes it has read. */
size_t qd_append_utf16(QdBuffer *buffer, const char *bytes, size_t length, bool big_endian);

/*
 * Appends a file as UTF-8 without a byte-order mark. It may be UTF-8 or UTF-16, and a byte that is
 * neither counts as Latin-1. Returns false if it is not text.
 */
bool qd_append_decoded(QdBuffer *buffer, const char *bytes, size_t length);

/* A copy on one line: blanks become spaces, and control characters and what is not UTF-8, "?". */
char *qd_printable(const char *text);

/* White space other than the line feed, with no-break spaces and the byte-order mark. */
bool qd_is_blank(uint32_t code);

/* The hyphen, or the minus sign or dash that a word processor puts in its place. */
static inline bool
qd_is_minus(uint32_t code)
{
	return code == '-' || code == 0x2212 || code == 0x2013;
}

/* Whether a name may start with it: a letter of any script, or the underscore. */
bool qd_is_letter(uint32_t code);

/* Past the blanks at text, which never include a line feed. */
const char *qd_skip_blanks(const char *text, const char *end);

/* Past the letters and digits at text. */
const char *qd_skip_word(const char *text, const char *end);

/* Unlike isdigit, it takes any code and ignores the locale. */
static inline bool
qd_is_digit(int code)
{
	return code >= '0' && code <= '9';
}

/* The value of a hexadecimal digit, or -1. */
int qd_hex_digit(int code);

#endif
