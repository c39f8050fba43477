#include "trace/runtime/shadow.h"

#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

#include "trace/runtime/pages.h"

/* Linux puts nothing here, whatever the stack's limit. */
#define SHADOW_START ((char *) 0x300000000000)

/* How far the heap, the stack and the mappings may grow from where they start. */
#define ZONES_OF_GROWTH 2

/* From this size on, clearing gives the pages back. */
#define LARGE_BYTES ((size_t) 1 << 20)

char *qd_shadow_zones[QD_ZONE_COUNT];

bool
qd_map_shadow(void)
{
	const uintptr_t landmarks[] = {0, getauxval(AT_PHDR), (uintptr_t) sbrk(0),
								   (uintptr_t) qd_reserve_pages(1),
								   (uintptr_t) __builtin_frame_address(0)};
	char *start = mmap(SHADOW_START, 2 * QD_PLANE_BYTES, PROT_READ | PROT_WRITE,
					   MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE, -1, 0);
	intptr_t slots_used = 1; /* the first is shared by the zones where nothing is expected */

	if (start == MAP_FAILED)
		return false;
	madvise(start, 2 * QD_PLANE_BYTES, MADV_DONTDUMP);
	madvise(start, 2 * QD_PLANE_BYTES, MADV_NOHUGEPAGE);
	for (intptr_t zone = 0; zone < QD_ZONE_COUNT; zone++)
	{
		bool is_used = false;

		for (size_t i = 0; i < QD_LENGTH(landmarks); i++)
			is_used |= labs(zone - (intptr_t) (landmarks[i] >> QD_ZONE_BITS)) <= ZONES_OF_GROWTH;

		intptr_t slot = is_used ? slots_used++ : 0;

		qd_shadow_zones[zone] = start + (slot - zone) * ((intptr_t) 2 << QD_ZONE_BITS);
	}
	return true;
}

/* Copies the stamps of every eighth of these bytes. */
static void
copy_plane(const char *to, const char *from, size_t size)
{
	QdStamp *target = qd_shadow_of(to);
	const QdStamp *source = qd_shadow_of(from);
	size_t count = (size + 7) / 8;

	if (to < from)
		for (size_t i = 0; i < count; i++)
			qd_update_stamp(&target[i], source[i]);
	else
		for (size_t i = count; i-- > 0;)
			qd_update_stamp(&target[i], source[i]);
}

void
qd_copy_shadows(const void *to, const void *from, size_t size)
{
	const char *target = to;
	const char *source = from;

	if (size == 0)
		return;
	if (((uintptr_t) to - (uintptr_t) from) % 8 == 0)
	{
		copy_plane(target, source, size);
		if (size > 4)
			copy_plane(target + 4, source + 4, size - 4);
		return;
	}
	for (size_t i = 0, count = (size + 3) / 4; i < count; i++)
	{
		size_t offset = 4 * (target < source ? i : count - 1 - i);

		qd_update_stamp(qd_shadow_of(target + offset), *qd_shadow_of(source + offset));
	}
}

void
qd_copy_indexed_shadows(const void *to, const void *from, size_t size, QdStamp index)
{
	qd_copy_shadows(to, from, size);
	if (!qd_stamps_differ(index, QD_NO_STAMP))
		return;
	for (size_t offset = 0; offset < size; offset += 4)
	{
		QdStamp *cell = qd_shadow_of((const char *) to + offset);

		*cell = qd_later_stamp(*cell, index);
	}
}

static void
clear_stamps(QdStamp *start, const QdStamp *end)
{
	for (QdStamp *cell = start; cell < end; cell++)
		qd_update_stamp(cell, QD_NO_STAMP);
}

/* Clears the stamps of every eighth of these bytes. */
static void
clear_plane(const char *start, size_t size)
{
	QdStamp *first = qd_shadow_of(start);
	QdStamp *end = first + (size + 7) / 8;

	if (size >= LARGE_BYTES)
	{
		QdStamp *first_page = first + -(uintptr_t) first % QD_PAGE_BYTES / sizeof(QdStamp);
		QdStamp *last_page = end - (uintptr_t) end % QD_PAGE_BYTES / sizeof(QdStamp);

		clear_stamps(first, first_page);
		madvise(first_page, (last_page - first_page) * sizeof(QdStamp), MADV_DONTNEED);
		first = last_page;
	}
	clear_stamps(first, end);
}

void
qd_clear_shadows(const void *start, size_t size)
{
	if (size > 0)
		clear_plane(start, size);
	if (size > 4)
		clear_plane((const char *) start + 4, size - 4);
}
