/* The core's hooks for memory. Every block is on one list, so that all go when the job ends. */
#include "executor/runtime/host.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#define MEGABYTE 1048576.0

/* Stands before each block, in a circular list. Its alignment keeps that of malloc. */
typedef struct Header
{
	_Alignas(16) struct Header *previous;
	struct Header *next;
	size_t size;
} Header;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Header blocks = {.previous = &blocks, .next = &blocks};
static size_t in_use;
static size_t memory_limit = SIZE_MAX / 2;

/* Puts a block on the list and counts it. The caller has the lock. */
static void
link_block(Header *header, size_t size)
{
	*header = (Header){.previous = &blocks, .next = blocks.next, .size = size};
	blocks.next = blocks.next->previous = header;
	in_use += size;
}

/* Undoes link_block. */
static void
unlink_block(const Header *header)
{
	header->previous->next = header->next;
	header->next->previous = header->previous;
	in_use -= header->size;
}

/* Like realloc, and also returns NULL where the limit would be passed. */
static void *
try_resize(void *block, size_t size)
{
	Header *old = block ? (Header *) block - 1 : NULL;
	Header *resized = NULL;

	pthread_mutex_lock(&lock);
	if (old)
		unlink_block(old);
	if (size <= memory_limit - in_use)
		resized = realloc(old, sizeof(Header) + size);
	if (resized)
		link_block(resized, size);
	else if (old)
		link_block(old, old->size);
	pthread_mutex_unlock(&lock);

	if (resized)
		qd_ask_for_huge_pages(resized, sizeof(Header) + size);
	return resized ? resized + 1 : NULL;
}

/* Fails for lack of so many more bytes. It formats on the stack, as the heap may be full. */
static _Noreturn void
fail_for_memory(double bytes)
{
	char message[128];

	snprintf(message, sizeof(message), "job needs %.0f MB of memory on a rank that has %.0f MB",
			 ((double) in_use + bytes) / MEGABYTE, (double) memory_limit / MEGABYTE);
	qd_fail(QD_LIMIT_EXCEEDED, message,
			.hint = "Use a smaller size, or an executor with more memory (see its --memory).");
}

/* This and the next two are the core's hooks: see core/base/host.h. */
void *
qd_try_alloc(size_t size)
{
	return try_resize(NULL, size);
}

void *
qd_resize(void *block, size_t size)
{
	void *resized = try_resize(block, size);

	if (!resized)
		fail_for_memory((double) size);
	return resized;
}

void
qd_free(void *block)
{
	if (!block)
		return;

	Header *header = (Header *) block - 1;

	pthread_mutex_lock(&lock);
	unlink_block(header);
	pthread_mutex_unlock(&lock);
	free(header);
}

void
qd_require_memory(double bytes)
{
	if (bytes > (double) (memory_limit - in_use))
		fail_for_memory(bytes);
}

void
qd_set_memory_limit(size_t limit)
{
	memory_limit = QD_MAX(in_use, QD_MIN(limit, SIZE_MAX / 2));
}

void
qd_free_job_memory(void)
{
	for (Header *header = blocks.next, *next; header != &blocks; header = next)
	{
		next = header->next;
		free(header);
	}
	blocks.next = blocks.previous = &blocks;
	in_use = 0;
}
