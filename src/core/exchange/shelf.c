#include "core/exchange/shelf.h"

/* Once there is a file, the tail only gathers small writes. */
#define SHORT_TAIL ((size_t) 256 << 10)

void
qd_shelve(QdShelf *shelf, const void *bytes, size_t length)
{
	const QdTemporaryFiles *files = shelf->workspace.files;
	size_t room = QD_MIN(shelf->workspace.budget / 2, shelf->file ? SHORT_TAIL : SIZE_MAX);

	shelf->size += length;
	if (shelf->tail.count + length < room)
	{
		qd_append_bytes(&shelf->tail, bytes, length);
		return;
	}
	if (!shelf->file)
		shelf->file = files->open();
	if (shelf->tail.count > 0)
		files->append(shelf->file, shelf->tail.items, shelf->tail.count);
	files->append(shelf->file, bytes, length);
	shelf->tail.count = 0;
}

void
qd_read_shelf(const QdShelf *shelf, uint64_t position, void *bytes, size_t length)
{
	uint64_t filed = shelf->size - shelf->tail.count;
	size_t from_file = position < filed ? QD_MIN(length, filed - position) : 0;

	qd_poll();
	if (from_file > 0)
		shelf->workspace.files->read(shelf->file, position, bytes, from_file);
	if (from_file < length)
		memcpy((char *) bytes + from_file, shelf->tail.items + (position + from_file - filed),
			   length - from_file);
}

void
qd_free_shelf(QdShelf *shelf)
{
	if (shelf->file)
		shelf->workspace.files->close(shelf->file);
	qd_free(shelf->tail.items);
	*shelf = (QdShelf){.workspace = shelf->workspace};
}
