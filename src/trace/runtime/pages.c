#include "trace/runtime/pages.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Blocks are a few for each place in the program, so they never come near this. */
#define PERMANENT_BYTES ((size_t) 1 << 28)

void *
qd_reserve_pages(size_t size)
{
	void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE,
					   MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

	if (pages == MAP_FAILED)
		abort();
	madvise(pages, size, MADV_NOHUGEPAGE);
	return pages;
}

void *
qd_permanent_block(size_t size)
{
	static char *pages; /* the first call is made before there are threads */
	static atomic_size_t used;

	if (!pages)
		pages = qd_reserve_pages(PERMANENT_BYTES);

	size_t start = atomic_fetch_add(&used, (size + 15) / 16 * 16);

	if (start + size > PERMANENT_BYTES)
		abort();
	return pages + start;
}

const char *
qd_permanent_copy(const char *text)
{
	size_t size = strlen(text) + 1;

	return memcpy(qd_permanent_block(size), text, size);
}
