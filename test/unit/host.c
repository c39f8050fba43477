/* The core's hooks on plain malloc, so that the sanitizers see every block. */
#include <stdio.h>
#include <stdlib.h>

#include "unit/harness.h"

typedef struct Block
{
	_Alignas(16) struct Block *previous;
	struct Block *next;
	size_t size;
} Block;

static Block blocks = {&blocks, &blocks, 0};
static size_t in_use;
static size_t peak;

jmp_buf *error_handler;
QdError last_error;

void
qd_raise(const QdError *error)
{
	last_error = *error;
	longjmp(*error_handler, 1);
}

void *
qd_try_alloc(size_t size)
{
	Block *block = malloc(sizeof(Block) + size);

	if (!block)
		return NULL;
	*block = (Block){&blocks, blocks.next, size};
	blocks.next = blocks.next->previous = block;
	in_use += size;
	peak = QD_MAX(peak, in_use);
	return block + 1;
}

void
qd_free(void *memory)
{
	if (!memory)
		return;

	Block *block = (Block *) memory - 1;

	block->previous->next = block->next;
	block->next->previous = block->previous;
	in_use -= block->size;
	free(block);
}

/* Always moves the block, so that a pointer kept across growth is found out. */
void *
qd_resize(void *memory, size_t size)
{
	void *moved = qd_try_alloc(size);

	if (!moved)
		qd_fail(QD_LIMIT_EXCEEDED, .message = "out of memory");
	if (memory)
		memcpy(moved, memory, QD_MIN(size, ((Block *) memory - 1)->size));
	qd_free(memory);
	return moved;
}

void
qd_poll(void)
{
}

void
free_everything(void)
{
	for (Block *block = blocks.next, *next; block != &blocks; block = next)
	{
		next = block->next;
		free(block);
	}
	blocks.next = blocks.previous = &blocks;
	in_use = peak = 0;
}

size_t
peak_memory(void)
{
	return peak;
}
