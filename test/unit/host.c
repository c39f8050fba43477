/* The core's hooks on plain malloc, so that the sanitizers see every block; and its inputs. */
#include <stdio.h>
#include <stdlib.h>

#include "unit/harness.h"

typedef struct Header
{
	_Alignas(16) struct Header *previous;
	struct Header *next;
	size_t size;
} Header;

static Header headers = {.previous = &headers, .next = &headers, .size = 0};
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
	*header = (Header){.previous = &headers, .next = headers.next, .size = size};
	headers.next = headers.next->previous = header;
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
	void *moved = qd_try_alloc(size);

	if (!moved)
		qd_fail(QD_LIMIT_EXCEEDED, .message = "out of memory");
	if (block)
		memcpy(moved, block, QD_MIN(size, ((Header *) block - 1)->size));
	qd_free(block);
	return moved;
}

void
qd_poll(void)
{
	poll_count++;
}

void
free_everything(void)
{
	for (Header *header = headers.next, *next; header != &headers; header = next)
	{
		next = header->next;
		free(header);
	}
	headers.next = headers.previous = &headers;
	in_use = peak = 0;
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
