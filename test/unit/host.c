/* The core's hooks on plain malloc, so that the sanitizers see every block; and its inputs. */
#include <stdio.h>
#include <stdlib.h>

#include "unit/harness.h"

typedef struct Header
{
	_Alignas(16) struct Header *previous;
	struct Header *next;
	size_t size;
	bool is_pool;
} Header;

/* A pool is the head of a circular list. */
static Header outermost = {.previous = &outermost, .next = &outermost};
static Header *current = &outermost;
static size_t in_use;
static size_t peak;

size_t memory_limit = SIZE_MAX;
size_t poll_count;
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
	Header *header = in_use + size <= memory_limit ? malloc(sizeof(Header) + size) : NULL;

	if (!header)
		return NULL;
	*header = (Header){.previous = current, .next = current->next, .size = size};
	header->previous->next = header->next->previous = header;
	in_use += size;
	peak = QD_MAX(peak, in_use);
	return header + 1;
}

void
qd_free(void *block)
{
	if (!block)
		return;

	Header *header = (Header *) block - 1;

	header->previous->next = header->next;
	header->next->previous = header->previous;
	in_use -= header->size;
	free(header);
}

/* Always moves the block, so that a pointer kept across growth is found out. */
void *
qd_resize(void *block, size_t size)
{
	Header *moved = qd_try_alloc(size);

	if (!moved)
		qd_fail(QD_LIMIT_EXCEEDED, .message = "out of memory");
	if (!block)
		return moved;

	Header *old = (Header *) block - 1;
	Header *new = moved - 1;

	/* It stays in its pool. */
	new->previous->next = new->next;
	new->next->previous = new->previous;
	*new = (Header){old, old->next, size};
	new->previous->next = new->next->previous = new;
	memcpy(moved, block, QD_MIN(size, old->size));
	qd_free(block);
	return moved;
}

void
qd_poll(void)
{
	poll_count++;
}

QdTryResult
qd_try(void (*work)(void *context), void *context)
{
	Header *const caller = current;
	Header *const pool = QD_NEW(Header, 1);
	jmp_buf *const outer_handler = error_handler;
	jmp_buf on_error;
	volatile bool failed = true;

	pool[-1].is_pool = true;
	*pool = (Header){pool, pool};
	current = pool;
	error_handler = &on_error;
	if (setjmp(on_error) == 0)
	{
		work(context);
		failed = false;
	}
	current = caller;
	error_handler = outer_handler;
	return (QdTryResult){(QdPool *) pool, failed, failed ? last_error : (QdError){0}};
}

static void
empty_pool(Header *pool)
{
	for (Header *header = pool->next, *next; header != pool; header = next)
	{
		next = header->next;
		if (header->is_pool)
			empty_pool(header + 1);
		qd_free(header + 1);
	}
}

void
qd_free_pool(QdPool *pool)
{
	empty_pool((Header *) pool);
	qd_free(pool);
}

void
free_everything(void)
{
	empty_pool(&outermost);
	peak = 0;
}

size_t
peak_memory(void)
{
	return peak;
}

static uint64_t random_state;

void
seed_random(uint64_t seed)
{
	random_state = (seed + 1) * 0x9E3779B97F4A7C15U;
}

int
random_below(int bound)
{
	random_state = random_state * 6364136223846793005U + 1442695040888963407U;
	return (int) (((random_state >> 32) * (uint64_t) bound) >> 32);
}

const QdSource *
source_of(const char *text)
{
	return qd_new_source(qd_copy_string(text, strlen(text)));
}
