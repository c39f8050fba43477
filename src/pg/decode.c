/* A file's bytes as text, in whichever encoding it was saved. */
#include "pg/call.h"

#include <ctype.h>

#include "mb/pg_wchar.h"

#include "core/base/unicode.h"

#define NAME_IT_HINT "Name the file's encoding, as in qdet.decode(bytes, 'windows-1251')."

#define PIECE_SIZE ((size_t) 1 << 20)

/* Beside the server's own numbers for encodings. */
enum
{
	UTF16_EITHER = -2,
	UTF16_LITTLE = -3,
	UTF16_BIG = -4
};

typedef struct Bytes
{
	const unsigned char *data;
	size_t length;
} Bytes;

/* The encoding with this name, whatever its case and punctuation, or an error. */
static int
named_encoding(const char *name)
{
	QdBuffer plain = {0};

	for (const char *at = name; *at && plain.count < NAMEDATALEN; at++)
		if (isalnum((unsigned char) *at))
			qd_push(&plain, (char) pg_ascii_tolower(*at));

	const char *key = qd_string(&plain);

	if (strcmp(key, "utf16") == 0)
		return UTF16_EITHER;
	if (strcmp(key, "utf16le") == 0 || strcmp(key, "utf16be") == 0)
		return key[5] == 'l' ? UTF16_LITTLE : UTF16_BIG;

	int encoding =
		pg_char_to_encoding(strncmp(key, "cp", 2) == 0 ? qd_format("win%s", key + 2) : key);

	if (encoding < 0)
		qd_fail(
			QD_BAD_ARGUMENT, qd_format("unknown encoding \"%s\"", qd_excerpt(name, strlen(name))),
			.hint = "Use UTF-16, UTF-16LE, UTF-16BE, or an encoding that PostgreSQL knows, such "
					"as windows-1251 or KOI8-R.");
	return encoding;
}

/* Consumes this byte-order mark if the bytes start with it, and tells whether they did. */
static bool
skip_mark(Bytes *bytes, const char *mark)
{
	size_t length = strlen(mark);

	if (bytes->length < length || memcmp(bytes->data, mark, length) != 0)
		return false;
	*bytes = (Bytes){.data = bytes->data + length, .length = bytes->length - length};
	return true;
}

/* Every file that we read has ASCII in it, whose high bytes in UTF-16 are zeros. */
static int
guess_encoding(Bytes bytes, int fallback)
{
	size_t zeros[2] = {0};

	for (size_t i = 0; i < Min(bytes.length, 65536); i++)
		zeros[i % 2] += bytes.data[i] == 0;
	if (zeros[0] + zeros[1] == 0 || bytes.length % 2 != 0)
		return fallback;
	return zeros[0] > zeros[1] ? UTF16_BIG : UTF16_LITTLE;
}

/* Reports the first byte that is not text in this encoding. */
static _Noreturn void
fail_encoding(const char *encoding, size_t offset)
{
	ereport(ERROR, errcode(ERRCODE_CHARACTER_NOT_IN_REPERTOIRE),
			errmsg("file is not %s text at byte %zu", encoding, offset + 1), errhint(NAME_IT_HINT));
}

/* Converts UTF-16, which the server does not know. */
static void
append_utf16(QdBuffer *utf8, Bytes bytes, bool big_endian)
{
	size_t valid = qd_append_utf16(utf8, (const char *) bytes.data, bytes.length, big_endian);

	if (valid < bytes.length)
		fail_encoding("UTF-16", valid);
}

/* Piece by piece, since the server's conversions cannot be cancelled. */
static void
append_converted(QdBuffer *utf8, Bytes bytes, int encoding)
{
	for (size_t done = 0; done < bytes.length; qd_poll())
	{
		unsigned char *piece = unconstify(unsigned char *, bytes.data + done);
		int valid = pg_encoding_verifymbstr(encoding, (char *) piece,
											(int) Min(bytes.length - done, PIECE_SIZE));

		if (valid == 0)
			fail_encoding(encoding == PG_UTF8 ? "UTF-8" : pg_encoding_to_char(encoding), done);

		unsigned char *converted = pg_do_encoding_conversion(piece, valid, encoding, PG_UTF8);

		qd_append_bytes(utf8, converted,
						converted == piece ? (size_t) valid : strlen((char *) converted));
		if (converted != piece)
			pfree(converted);
		done += valid;
	}
}

/* decode(bytes, encoding): with no encoding, it takes UTF-8 or UTF-16. */
QD_FUNCTION(qdet_decode)
{
	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();

	MemoryContext caller = qd_enter();
	const bytea *file = PG_GETARG_BYTEA_PP(0);
	Bytes bytes = {.data = (const unsigned char *) VARDATA_ANY(file),
				   .length = VARSIZE_ANY_EXHDR(file)};
	int encoding = PG_ARGISNULL(1) ? guess_encoding(bytes, PG_UTF8)
								   : named_encoding(qd_source_of_text(PG_GETARG_TEXT_PP(1))->text);
	QdBuffer utf8 = {0};

	/* A byte-order mark knows better than the name. */
	if (skip_mark(&bytes, "\xEF\xBB\xBF"))
		encoding = PG_UTF8;
	else if (skip_mark(&bytes, "\xFF\xFE"))
		encoding = UTF16_LITTLE;
	else if (skip_mark(&bytes, "\xFE\xFF"))
		encoding = UTF16_BIG;
	else if (encoding == UTF16_EITHER)
		encoding = guess_encoding(bytes, UTF16_LITTLE);

	if (encoding < 0)
		append_utf16(&utf8, bytes, encoding == UTF16_BIG);
	else
		append_converted(&utf8, bytes, encoding);
	return qd_leave_with_text(caller, &utf8);
}
