/*
 * The core's hooks for memory, and the cache. Every block is on the list of an arena, so that all
 * go when the job ends, but for those of the arenas that are kept.
 */
#include "executor/runtime/cache.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "executor/runtime/host.h"

#define MEGABYTE 1048576.0

#define KEEP_SECONDS 600
#define MOST_KEPT_ARENAS 256

/* Stands before each block, in a circular list. Its alignment keeps that of malloc. */
typedef struct Header
{
	_Alignas(16) struct Header *previous;
	struct Header *next;
	QdArena *arena;
	size_t size;
} Header;

struct QdArena
{
	Header blocks;
	size_t bytes;
	QdArena *next;
	const char *key; /* NULL unless it is kept */
	void *value;
	int uses; /* by the running job; with none, it may be evicted */
	bool is_changed;
	double used_at;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static QdArena job_arena = {.blocks = {.previous = &job_arena.blocks, .next = &job_arena.blocks}};
static QdArena *arenas; /* the others */
static size_t in_use;   /* in all of them */
static size_t memory_limit = SIZE_MAX / 2;
static size_t cache_size;
static _Thread_local QdArena *current_arena;

/* Puts a block on a list and counts it. The caller has the lock, as for the next five. */
static void
link_block(Header *header, QdArena *arena, size_t size)
{
	Header *list = &arena->blocks;

	*header = (Header){.previous = list, .next = list->next, .arena = arena, .size = size};
	list->next = list->next->previous = header;
	arena->bytes += size;
	in_use += size;
}

/* Undoes link_block. */
static void
unlink_block(const Header *header)
{
	header->previous->next = header->next;
	header->next->previous = header->previous;
	header->arena->bytes -= header->size;
	in_use -= header->size;
}

/* Frees all of an arena's blocks. */
static void
empty_arena(QdArena *arena)
{
	for (Header *header = arena->blocks.next, *next; header != &arena->blocks; header = next)
	{
		next = header->next;
		free(header);
	}
	arena->blocks.next = arena->blocks.previous = &arena->blocks;
	in_use -= arena->bytes;
	arena->bytes = 0;
}

/* Frees the arena that this link of the list points to. */
static void
drop_arena(QdArena **link)
{
	QdArena *arena = *link;

	*link = arena->next;
	empty_arena(arena);
	free(arena);
}

/* Frees the arena that has been idle for longest. Returns false if the job uses them all. */
static bool
evict_oldest(void)
{
	QdArena **oldest = NULL;

	for (QdArena **link = &arenas; *link; link = &(*link)->next)
		if ((*link)->uses == 0 && (!oldest || (*link)->used_at < (*oldest)->used_at))
			oldest = link;
	if (oldest)
		drop_arena(oldest);
	return oldest != NULL;
}

/* Evicts until so many more bytes fit the limit, and tells whether they do. */
static bool
make_room(double bytes)
{
	while ((double) in_use + bytes > (double) memory_limit)
		if (!evict_oldest())
			return false;
	return true;
}

/* Like realloc, and also returns NULL where the limit would be passed. */
static void *
try_resize(void *block, size_t size)
{
	Header *old = block ? (Header *) block - 1 : NULL;
	QdArena *arena = old ? old->arena : current_arena ? current_arena : &job_arena;
	Header *resized = NULL;

	pthread_mutex_lock(&lock);
	if (old)
		unlink_block(old);
	if (make_room((double) size))
		do
			resized = realloc(old, sizeof(Header) + size);
		while (!resized && evict_oldest());
	if (resized)
		link_block(resized, arena, size);
	else if (old)
		link_block(old, arena, old->size);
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

	pthread_mutex_lock(&lock);
	snprintf(message, sizeof(message), "job needs %.0f MB of memory on a rank that has %.0f MB",
			 ((double) in_use + bytes) / MEGABYTE, (double) memory_limit / MEGABYTE);
	pthread_mutex_unlock(&lock);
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

/* It evicts now, since some of that memory may be libpq's, which does not pass through here. */
void
qd_require_memory(double bytes)
{
	pthread_mutex_lock(&lock);

	bool fits = make_room(bytes);

	pthread_mutex_unlock(&lock);
	if (!fits)
		fail_for_memory(bytes);
}

void
qd_set_memory_limit(size_t limit)
{
	pthread_mutex_lock(&lock);
	memory_limit = QD_MIN(limit, SIZE_MAX / 2);
	if (!make_room(0))
		memory_limit = in_use;
	pthread_mutex_unlock(&lock);
}

/* No other thread allocates between jobs, so this needs no lock. */
void
qd_free_job_memory(void)
{
	int count = 0;

	current_arena = NULL;
	empty_arena(&job_arena);
	for (QdArena **link = &arenas; *link;)
	{
		QdArena *arena = *link;

		arena->uses = 0;
		if (!arena->key || arena->is_changed || arena->bytes > cache_size)
			drop_arena(link);
		else
		{
			link = &arena->next;
			count++;
		}
	}
	while ((in_use > cache_size || count > MOST_KEPT_ARENAS) && evict_oldest())
		count--;
}

QdArena *
qd_new_arena(void)
{
	QdArena *arena = malloc(sizeof(QdArena));

	if (!arena)
		fail_for_memory(sizeof(QdArena));
	pthread_mutex_lock(&lock);
	*arena = (QdArena){
		.blocks = {.previous = &arena->blocks, .next = &arena->blocks}, .next = arenas, .uses = 1};
	arenas = arena;
	pthread_mutex_unlock(&lock);
	return arena;
}

QdArena *
qd_switch_arena(QdArena *arena)
{
	QdArena *outer = current_arena;

	current_arena = arena;
	return outer;
}

void
qd_keep(QdArena *arena, const char *key, void *value)
{
	QdArena *outer = qd_switch_arena(arena);

	arena->key = qd_copy_string(key, strlen(key));
	arena->value = value;
	arena->used_at = qd_now();
	qd_switch_arena(outer);
}

void *
qd_find_kept(const char *key)
{
	QdArena *arena;

	pthread_mutex_lock(&lock);
	for (arena = arenas; arena; arena = arena->next)
		if (arena->key && !arena->is_changed && strcmp(arena->key, key) == 0)
		{
			arena->uses++;
			arena->used_at = qd_now();
			break;
		}
	pthread_mutex_unlock(&lock);
	return arena ? arena->value : NULL;
}

void
qd_forget_kept(const void *value)
{
	pthread_mutex_lock(&lock);
	for (QdArena **link = &arenas; *link; link = &(*link)->next)
		if ((*link)->value == value)
		{
			if (--(*link)->uses == 0)
				drop_arena(link);
			break;
		}
	pthread_mutex_unlock(&lock);
}

void
qd_mark_changed(const void *block, bool changed)
{
	((const Header *) block - 1)->arena->is_changed = changed;
}

void
qd_set_cache_size(size_t bytes)
{
	cache_size = bytes;
}

bool
qd_fits_cache(double bytes)
{
	return bytes >= (double) QD_LEAST_KEPT_BYTES && bytes <= (double) cache_size;
}

size_t
qd_kept_bytes(void)
{
	size_t bytes = 0;

	pthread_mutex_lock(&lock);
	for (const QdArena *arena = arenas; arena; arena = arena->next)
		bytes += arena->key ? arena->bytes : 0;
	pthread_mutex_unlock(&lock);
	return bytes;
}

void
qd_expire_cache(void)
{
	double since = qd_now() - KEEP_SECONDS;

	for (QdArena **link = &arenas; *link;)
		if ((*link)->used_at < since)
			drop_arena(link);
		else
			link = &(*link)->next;
}
