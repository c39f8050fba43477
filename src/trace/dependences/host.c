/*
 * The core's hooks inside a traced program. Memory comes straight from the system, so that the
 * program's own heap is laid out and counted as it would be without us.
 */
#include <string.h>
#include <sys/mman.h>
#include <stdlib.h>
#include <unistd.h>

#include "trace/dependences/search.h"

#define SLAB_SIZE ((size_t) 1 << 18)
#define LEAST_ORDER 5

/* Stands before each block. With it, a block's size is a power of two. */
typedef struct Header
{
	size_t order;
	struct Header *next_free;
} Header;

static Header *free_blocks[64];

void
qd_raise(const QdError *error)
{
	const char *parts[] = {"qdet: ", error->message, "\n"};

	for (size_t i = 0; i < QD_LENGTH(parts); i++)
		if (write(STDERR_FILENO, parts[i], strlen(parts[i])) < 0)
			break;
	abort();
}

void
qd_poll(void)
{
}

void *
qd_map_pages(size_t size)
{
	void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE,
					   MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

	if (pages == MAP_FAILED)
		qd_fail(QD_LIMIT_EXCEEDED, .message = "out of memory for --loops");

	/* Most of such a range stays untouched, which huge pages would not let it. */
	(void) madvise(pages, size, MADV_NOHUGEPAGE);
	return pages;
}

static Header *
new_block(size_t order)
{
	static char *slab;
	static size_t left;
	size_t size = (size_t) 1 << order;
	Header *block = free_blocks[order];

	if (block)
	{
		free_blocks[order] = block->next_free;
		return block;
	}
	if (size >= SLAB_SIZE)
		return qd_map_pages(size);
	if (size > left)
		slab = qd_map_pages(left = SLAB_SIZE);
	left -= size;
	return (Header *) (slab + left);
}

void
qd_free(void *block)
{
	if (!block)
		return;

	Header *header = (Header *) block - 1;

	if ((size_t) 1 << header->order >= SLAB_SIZE)
	{
		munmap(header, (size_t) 1 << header->order);
		return;
	}
	header->next_free = free_blocks[header->order];
	free_blocks[header->order] = header;
}

void *
qd_resize(void *block, size_t size)
{
	size_t room = block ? ((size_t) 1 << ((Header *) block - 1)->order) - sizeof(Header) : 0;
	size_t order = LEAST_ORDER;

	if (block && size <= room)
		return block;
	while ((size_t) 1 << order < size + sizeof(Header))
		order++;

	Header *header = new_block(order);

	header->order = order;
	if (block)
		memcpy(header + 1, block, room);
	qd_free(block);
	return header + 1;
}
