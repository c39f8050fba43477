#include "core/base/sort.h"

#include <string.h>

#include "core/base/memory.h"

#define SHORT_RUN 8

/* Makes the first runs, for which it is faster than merging. */
static void
insertion_sort(uint32_t *ids, size_t count, QdCompare compare, const void *context)
{
	for (size_t i = 1; i < count; i++)
	{
		uint32_t id = ids[i];
		size_t hole = i;

		for (; hole > 0 && compare(ids[hole - 1], id, context) > 0; hole--)
			ids[hole] = ids[hole - 1];
		ids[hole] = id;
	}
}

/*
 * Merges the sorted runs ids[0, middle) and ids[middle, count), with the first copied to "spare".
 */
static void
merge(uint32_t *ids, size_t middle, size_t count, uint32_t *spare, QdCompare compare,
	  const void *context)
{
	size_t left = 0;
	size_t right = middle;

	if (compare(ids[middle - 1], ids[middle], context) <= 0)
		return;
	memcpy(spare, ids, middle * sizeof(*ids));
	for (size_t next = 0; left < middle; next++)
	{
		qd_tick(next);
		if (right < count && compare(spare[left], ids[right], context) > 0)
			ids[next] = ids[right++];
		else
			ids[next] = spare[left++];
	}
}

void
qd_sort(uint32_t *ids, size_t count, QdCompare compare, const void *context)
{
	for (size_t first = 0; first < count; first += SHORT_RUN)
	{
		qd_tick(first + SHORT_RUN);
		insertion_sort(ids + first, QD_MIN(SHORT_RUN, count - first), compare, context);
	}
	if (count <= SHORT_RUN)
		return;

	uint32_t *spare = QD_NEW(uint32_t, count);

	for (size_t run = SHORT_RUN; run < count; run *= 2)
		for (size_t first = 0; first + run < count; first += 2 * run)
			merge(ids + first, run, QD_MIN(2 * run, count - first), spare, compare, context);
	qd_free(spare);
}

uint32_t *
qd_sorted_ids(size_t count, QdCompare compare, const void *context)
{
	uint32_t *ids = QD_NEW(uint32_t, count);

	for (size_t i = 0; i < count; qd_tick(++i))
		ids[i] = (uint32_t) i;
	qd_sort(ids, count, compare, context);
	return ids;
}
