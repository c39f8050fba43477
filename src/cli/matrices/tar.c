/* An archive is a header and the content for each member, padded to blocks; then zeros. */
#include "cli/matrices/tar.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define BLOCK 512
#define MAX_EXTENSION_BYTES ((size_t) 1 << 20)
#define DAMAGED_HINT "Download or pack it again."

typedef struct Header
{
	char name[100];
	char mode[8];
	char owner[16];
	char size[12];
	char time[12];
	char checksum[8];
	char type;
	char link[100];
	char magic[8];
	char names_and_device[80];
	char prefix[155];
	char padding[12];
} Header;

/* A number is in octal; or, with its first bit set, in base 256. */
static uint64_t
number_in(const char *field, size_t length)
{
	uint64_t number = 0;

	for (size_t i = 0; i < length; i++)
		if (field[0] & 0x80)
			number = i == 0 ? 0 : number << 8 | (unsigned char) field[i];
		else if (field[i] >= '0' && field[i] <= '7')
			number = number << 3 | (uint64_t) (field[i] - '0');
	return number;
}

/* The sum of the bytes, with blanks in place of the checksum. */
static unsigned
checksum_of(Header header)
{
	unsigned sum = 0;

	memset(header.checksum, ' ', sizeof(header.checksum));
	for (size_t i = 0; i < BLOCK; i++)
		sum += ((const unsigned char *) &header)[i];
	return sum;
}

static bool
is_sound(const Header *header)
{
	return number_in(header->checksum, sizeof(header->checksum)) == checksum_of(*header);
}

bool
qd_is_tar(QdStream *stream)
{
	/* Some text could match the checksum, but none has a zero byte. */
	return qd_peek_stream(stream, BLOCK) && is_sound((const Header *) stream->peeked.items) &&
		   memchr(stream->peeked.items, 0, BLOCK);
}

/* Reads bytes that must be there. */
static void
read_exactly(QdStream *archive, void *bytes, size_t length)
{
	if (qd_read_stream(archive, bytes, length) < length)
		qd_fail_at_byte(archive, archive->position, DAMAGED_HINT, "archive ends early");
}

static size_t
read_member(void *context, char *bytes, size_t most)
{
	QdTar *tar = context;
	size_t length = QD_MIN(most, tar->member_end - tar->archive->position);

	read_exactly(tar->archive, bytes, length);
	return length;
}

/* Passes what is left of the member at hand, and its padding. */
static void
skip_member(QdTar *tar)
{
	char bytes[64 * BLOCK];

	while (read_member(tar, bytes, sizeof(bytes)) > 0)
		continue;
	read_exactly(tar->archive, bytes, -tar->archive->position % BLOCK);
}

/* Reads a member that describes the next: GNU's long name, or pax's lines of "LENGTH key=value". */
static void
read_extension(QdTar *tar, char type, const char **path, uint64_t *size)
{
	size_t length = QD_MIN(tar->member_end - tar->archive->position, MAX_EXTENSION_BYTES);
	char *text = QD_ZEROED(char, length + 1);

	read_exactly(tar->archive, text, length);
	if (type == 'L')
		*path = qd_copy_string(text, strlen(text));
	for (char *line = text, *end; type == 'x' && line < text + length; line = end)
	{
		char *key;
		size_t line_length = strtoul(line, &key, 10);

		if (line_length == 0 || line_length > (size_t) (text + length - line))
			break;
		end = line + line_length;
		if (strncmp(key, " path=", 6) == 0 && key + 6 < end)
			*path = qd_copy_string(key + 6, (size_t) (end - key - 7));
		else if (strncmp(key, " size=", 6) == 0)
			*size = strtoull(key + 6, NULL, 10);
	}
	qd_free(text);
}

/* The path that a header itself holds. */
static const char *
path_in(const Header *header)
{
	bool has_prefix = memcmp(header->magic, "ustar", 6) == 0 && header->prefix[0];

	return qd_format("%.*s%s%.*s", has_prefix ? (int) sizeof(header->prefix) : 0, header->prefix,
					 has_prefix ? "/" : "", (int) sizeof(header->name), header->name);
}

bool
qd_next_member(QdTar *tar)
{
	QdStream *archive = tar->archive;
	const char *path = NULL;
	uint64_t size = 0;
	Header header;

	for (;;)
	{
		skip_member(tar);
		read_exactly(archive, &header, BLOCK);
		if (checksum_of(header) == sizeof(header.checksum) * ' ')
			return false;
		if (!is_sound(&header))
			qd_fail_at_byte(archive, archive->position - BLOCK, DAMAGED_HINT,
							"header of a member is damaged");

		/* Its content is a map and the pieces between the holes. */
		if (header.type == 'S' ||
			(header.type == '0' && strstr(path ? path : path_in(&header), "GNUSparseFile.")))
			qd_fail_at_byte(archive, archive->position - BLOCK, "Unpack it with tar first.",
							"archive holds a file with holes");

		bool is_regular = header.type == '0' || header.type == '\0';

		if (!is_regular || size == 0)
			tar->member_end = archive->position + number_in(header.size, sizeof(header.size));
		else
			tar->member_end = archive->position + size;
		if (is_regular)
			break;
		if (header.type == 'L' || header.type == 'x')
			read_extension(tar, header.type, &path, &size);
		else
			path = NULL;
	}
	tar->path = path ? path : path_in(&header);
	tar->member = (QdStream){
		.read = read_member, .context = tar, .name = qd_format("%s(%s)", archive->name, tar->path)};
	return true;
}

void
qd_write_tar(QdByteSink sink, const char *path, const QdShelf *content)
{
	Header header = {.mode = "0000644",
					 .owner = "0000000\0"
							  "0000000",
					 .type = '0',
					 .magic = "ustar  "};
	char bytes[128 * BLOCK];

	memcpy(header.name, path, QD_MIN(strlen(path), sizeof(header.name)));
	snprintf(header.time, sizeof(header.time), "%011o", (unsigned) time(NULL));
	if (content->size < (uint64_t) 1 << 33)
		snprintf(header.size, sizeof(header.size), "%011llo", (unsigned long long) content->size);
	else
		for (size_t i = 0; i < sizeof(header.size); i++)
			header.size[i] = (char) (i == 0 ? 0x80 : i < 4 ? 0 : content->size >> 8 * (11 - i));
	snprintf(header.checksum, sizeof(header.checksum), "%06o", checksum_of(header));
	sink.write(sink.context, (const char *) &header, BLOCK);
	for (uint64_t done = 0; done < content->size; done += sizeof(bytes))
	{
		size_t length = QD_MIN(sizeof(bytes), content->size - done);

		qd_read_shelf(content, done, bytes, length);
		sink.write(sink.context, bytes, length);
	}
	memset(bytes, 0, sizeof(bytes));
	sink.write(sink.context, bytes, -content->size % BLOCK + (size_t) 2 * BLOCK);
}
