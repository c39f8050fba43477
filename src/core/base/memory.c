#include "core/base/memory.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define HUGE_PAGE_SIZE ((size_t) 2 << 20)

/* The size of an array: at least 1, and small enough to grow fourfold without overflow. */
static size_t
bytes_for(size_t count, size_t size)
{
	size_t bytes;

	if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4)
		qd_fail(QD_LIMIT_EXCEEDED, .message = "array is larger than the address space",
				.hint = "Use smaller parameters.");
	return QD_MAX(bytes, 1);
}

void *
qd_alloc(size_t count, size_t size)
{
	return qd_resize(NULL, bytes_for(count, size));
}

void *
qd_alloc_zeroed(size_t count, size_t size)
{
	void *block = qd_alloc(count, size);

	qd_fill(block, 0, count * size);
	return block;
}

void
qd_fill(void *block, int byte, size_t size)
{
	const size_t stride = (size_t) 16 << 20;
	char *next = block;

	for (; size > stride; size -= stride, next += stride)
	{
		memset(next, byte, stride);
		qd_poll();
	}
	memset(next, byte, size);
}

char *
qd_copy_string(const char *text, size_t length)
{
	char *copy = QD_NEW(char, length + 1);

	memcpy(copy, text, length);
	copy[length] = '\0';
	return copy;
}

void *
qd_grow(void *items, size_t *capacity, size_t needed, size_t size)
{
	/*
	 * A vector of medium size grows fourfold, to be copied less often. Spare pages cost nothing
	 * until they are touched. A large one only doubles, since its capacity counts towards the
	 * memory limit.
	 */
	bool is_medium = *capacity * size >= (256 << 10) && *capacity * size <= (16 << 20);
	size_t grown = QD_MAX(needed, QD_MAX(*capacity * (is_medium ? 4 : 2), 8));

	items = qd_resize(items, bytes_for(grown, size));
	*capacity = grown;
	return items;
}

void
qd_ask_for_huge_pages(void *block, size_t size)
{
#ifdef MADV_HUGEPAGE
	if (size < HUGE_PAGE_SIZE)
		return;

	size_t slack = (uintptr_t) block % (size_t) sysconf(_SC_PAGESIZE);

	(void) madvise((char *) block - slack, size + slack, MADV_HUGEPAGE);
#endif
}
