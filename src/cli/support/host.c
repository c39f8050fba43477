/*
 * The core never cleans up after an error, and the command builds many times to find sizes that
 * work. So every block is on the list of a pool, and a build that is not kept is freed whole.
 */
#include "cli/support/host.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/support/messages.h"
#include "core/base/memory.h"

/* Stands before each allocation, in a circular list. */
typedef struct Block
{
	_Alignas(max_align_t) struct Block *previous;
	struct Block *next;
	size_t size; /* with this header */
	bool is_pool;
} Block;

struct QdPool
{
	Block head;
	QdError error;
	jmp_buf on_error;
};

static QdPool outermost = {.head = {.previous = &outermost.head, .next = &outermost.head}};
static QdPool *current = &outermost;
static size_t memory_in_use;
static size_t memory_limit = SIZE_MAX;

void
qd_limit_memory(size_t limit)
{
	memory_limit = limit;
}

size_t
qd_memory_in_use(void)
{
	return memory_in_use;
}

/* Whether a block, or NULL for a new one, may take this size. */
static bool
is_within_limit(const void *memory, size_t size)
{
	size_t others = memory_in_use - (memory ? ((const Block *) memory - 1)->size : 0);

	return size < SIZE_MAX / 2 && others + sizeof(Block) + size <= memory_limit;
}

/* Like realloc. A new block joins the current pool, and an old one stays in its own. */
static void *
reallocate(void *memory, size_t size)
{
	Block *block = realloc(memory ? (Block *) memory - 1 : NULL, sizeof(Block) + size);

	if (!block)
		return NULL;
	if (!memory)
		*block = (Block){.previous = &current->head, .next = current->head.next};
	block->previous->next = block->next->previous = block;
	memory_in_use += sizeof(Block) + size - block->size;
	block->size = sizeof(Block) + size;
	qd_ask_for_huge_pages(block, block->size);
	return block + 1;
}

void *
qd_try_alloc(size_t size)
{
	return is_within_limit(NULL, size) ? reallocate(NULL, size) : NULL;
}

void *
qd_resize(void *block, size_t size)
{
	static char over_limit[64];

	if (!is_within_limit(block, size))
	{
		snprintf(over_limit, sizeof(over_limit), "more than %zu MB of memory is needed",
				 memory_limit >> 20);
		qd_fail(QD_LIMIT_EXCEEDED, .message = over_limit,
				.hint = "Use smaller parameters, or raise --max-memory.");
	}
	block = reallocate(block, size);
	if (!block)
		qd_fail(QD_LIMIT_EXCEEDED, .message = "out of memory", .hint = "Use smaller parameters.");
	return block;
}

void
qd_free(void *block)
{
	if (!block)
		return;

	Block *header = (Block *) block - 1;

	header->previous->next = header->next;
	header->next->previous = header->previous;
	memory_in_use -= header->size;
	free(header);
}

void
qd_free_pool(QdPool *pool)
{
	for (Block *block = pool->head.next, *next; block != &pool->head; block = next)
	{
		next = block->next;
		if (block->is_pool)
			qd_free_pool((QdPool *) (block + 1));
		else
			qd_free(block + 1);
	}
	qd_free(pool);
}

void
qd_raise(const QdError *error)
{
	if (current == &outermost)
		qd_exit_with_error(error, NULL);
	current->error = *error;
	longjmp(current->on_error, 1);
}

QdTryResult
qd_try(void (*work)(void *context), void *context)
{
	QdPool *const caller = current;
	QdPool *const pool = QD_NEW(QdPool, 1);

	pool->head = (Block){.previous = &pool->head, .next = &pool->head};
	((Block *) pool - 1)->is_pool = true;
	current = pool;
	if (setjmp(pool->on_error) != 0)
	{
		current = caller;
		return (QdTryResult){.pool = pool, .failed = true, .error = pool->error};
	}
	work(context);
	current = caller;
	return (QdTryResult){.pool = pool};
}
