/*
 * The core reads each file as UTF-8 with bare line feeds, and edits the bundle of those texts. The
 * bundler's list of copies leads back to a place in such a text, and a table from there to the
 * file's own bytes. For a file in Latin-1 with CRLF:
 *
 *     text      é       ;    \n       x
 *     offset    0   1   2    3        4
 *     byte      0   0   1    2        4
 */
#include "cli/parallel/edited.h"

#include "core/base/unicode.h"

typedef struct Decoding
{
	const QdCFile *file;
	int unit; /* the bytes of an ASCII character: 2 in UTF-16 */
	bool is_big_endian;
	QdBuffer text;
	QD_VECTOR(size_t) byte_of; /* for each offset of the text, and for its end */
} Decoding;

/* The character at a byte. A byte that is not UTF-8 is Latin-1, as it is to the core. */
static QdCharacter
character_at(const Decoding *decoding, size_t at)
{
	const char *bytes = decoding->file->bytes;
	size_t length = decoding->file->length;
	uint32_t units[2] = {0};

	if (at >= length)
		return (QdCharacter){0};
	if (decoding->unit == 1)
	{
		QdCharacter character = qd_character(bytes + at, bytes + length);

		character.code = character.code == QD_BAD_CHARACTER ? (uint8_t) bytes[at] : character.code;
		return character;
	}
	for (size_t i = 0; i < 2 && at + 2 * i + 2 <= length; i++)
		units[i] = (uint8_t) bytes[at + 2 * i + !decoding->is_big_endian] << 8 |
				   (uint8_t) bytes[at + 2 * i + decoding->is_big_endian];

	uint32_t code = qd_join_surrogates(units[0], units[1]);

	return (QdCharacter){.code = code, .length = code > 0xFFFF ? 4 : 2};
}

/* The core has read the file, so a zero byte in it is the high half of an ASCII character. */
static Decoding
decode(const QdCFile *file)
{
	Decoding decoding = {.file = file};
	size_t zeros[2] = {0};

	for (size_t i = 0; i < file->length; i++)
		zeros[i % 2] += file->bytes[i] == 0;
	decoding.unit = zeros[0] + zeros[1] > 0 ? 2 : 1;
	decoding.is_big_endian = zeros[0] > zeros[1];

	QdCharacter first = character_at(&decoding, 0);

	for (size_t at = first.code == 0xFEFF ? first.length : 0; at < file->length;)
	{
		QdCharacter character = character_at(&decoding, at);
		QdCharacter next = character_at(&decoding, at + character.length);

		if (character.code == '\r' && next.code == '\n')
			character = (QdCharacter){.code = '\n', .length = character.length + next.length};
		qd_append_character(&decoding.text, character.code);
		while (decoding.byte_of.count < decoding.text.count)
			qd_push(&decoding.byte_of, at);
		at += character.length;
	}
	qd_push(&decoding.byte_of, file->length);
	qd_string(&decoding.text);
	return decoding;
}

/* Appends the file's bytes for a piece of its text. */
static void
append_original(QdBuffer *bytes, const Decoding *decoding, size_t start, size_t end)
{
	const size_t *byte_of = decoding->byte_of.items;

	qd_append_bytes(bytes, decoding->file->bytes + byte_of[start], byte_of[end] - byte_of[start]);
}

static void
append_ascii(QdBuffer *bytes, const Decoding *decoding, char character)
{
	if (decoding->unit == 2 && decoding->is_big_endian)
		qd_push(bytes, '\0');
	qd_push(bytes, character);
	if (decoding->unit == 2 && !decoding->is_big_endian)
		qd_push(bytes, '\0');
}

/* Ends a line as the one at this offset ends; or as the one before, if it is the last. */
static void
append_line_end(QdBuffer *bytes, const Decoding *decoding, size_t offset)
{
	const char *text = decoding->text.items;
	size_t end = offset + strcspn(text + offset, "\r\n");

	while (end > 0 && text[end] != '\n' && text[end] != '\r')
		end--;
	if (text[end] == '\n' || text[end] == '\r')
		append_original(bytes, decoding, end, end + 1);
	else
		append_ascii(bytes, decoding, '\n');
}

/* What is not ASCII was moved from elsewhere in the file, and so keeps the bytes that it had. */
static void
append_replacement(QdBuffer *bytes, const Decoding *decoding, size_t offset, const char *text)
{
	const QdBuffer *own = &decoding->text;

	for (size_t length; *text; text += QD_MAX(length, 1))
	{
		for (length = 0; text[length] & 0x80;)
			length++;

		const char *moved = length ? memmem(own->items, own->count, text, length) : NULL;

		if (moved)
			append_original(bytes, decoding, (size_t) (moved - own->items),
							(size_t) (moved - own->items) + length);
		else if (*text == '\n')
			append_line_end(bytes, decoding, offset);
		else
			for (size_t i = 0; i < QD_MAX(length, 1); i++)
				append_ascii(bytes, decoding, text[i]);
	}
}

/* The piece of a file that the bundle has from start to end. */
static const QdCCopy *
copy_around(const QdInput *input, size_t start, size_t end)
{
	for (size_t i = 0; i < input->copies.count; i++)
	{
		const QdCCopy *copy = &input->copies.items[i];

		if (copy->in_bundle <= start && end <= copy->in_bundle + copy->length && copy->file.bytes)
			return copy;
	}
	qd_fail(QD_UNSUPPORTED, "a change does not lie within one of the files",
			.hint = "Join them with \"qdet bundle\", and parallelize the bundle.");
}

static QdEditedFile
unchanged(const QdCCopy *copy)
{
	QdEditedFile file = {.path = copy->path};

	qd_append_bytes(&file.before, copy->file.bytes, copy->file.length);
	file.after = file.before;
	return file;
}

QdEditedFile
qd_file_at(const QdInput *input, size_t offset)
{
	return unchanged(copy_around(input, offset, offset + 1));
}

/* Applies those of the edits that lie in the file of this copy. */
static QdEditedFile
edit_file(const QdInput *input, const QdEdits *edits, const QdCCopy *own)
{
	QdEditedFile file = unchanged(own);
	Decoding decoding = decode(&own->file);
	size_t done = 0;

	/* A byte-order mark comes before the text. */
	file.after = (QdBuffer){0};
	qd_append_bytes(&file.after, own->file.bytes, decoding.byte_of.items[0]);
	for (const QdEdit *edit = edits->items; edit < edits->items + edits->count; edit++)
	{
		const QdCCopy *copy = copy_around(input, edit->start, edit->end);
		size_t start = copy->in_file + edit->start - copy->in_bundle;

		if (copy->file.bytes != own->file.bytes)
			continue;
		if (start < done)
			qd_fail(QD_UNSUPPORTED,
					qd_format("\"%s\" is included twice, and would change twice", own->path),
					.hint = "Give only the file that has the entry.");
		append_original(&file.after, &decoding, done, start);
		append_replacement(&file.after, &decoding, start, edit->replacement);
		done = start + edit->end - edit->start;
	}
	append_original(&file.after, &decoding, done, decoding.text.count);
	return file;
}

QdEditedFiles
qd_edit_files(const QdInput *input, const QdEdits *edits)
{
	QdEditedFiles files = {0};
	QdKeySet seen = {0};

	for (size_t i = 0; i < edits->count; i++)
	{
		const QdCCopy *copy = copy_around(input, edits->items[i].start, edits->items[i].end);

		if (qd_first_visit(&seen, &copy->file.bytes, sizeof(copy->file.bytes)))
			qd_push(&files, edit_file(input, edits, copy));
	}
	return files;
}
