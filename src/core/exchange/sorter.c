/*
 * An external merge sort. Each run that fills the budget is sorted by radix and shelved, and one
 * heap then merges them all. Files are mostly in order of columns, where sorting by row alone is
 * enough.
 */
#include "core/exchange/sorter.h"

#define DIGIT_BITS 11
#define DIGIT_VALUES (1U << DIGIT_BITS)

/* A shelved run, read a part at a time. */
typedef struct Cursor
{
	const QdFileEntry *at;
	const QdFileEntry *end;
	QdFileEntry *part;
	uint64_t next; /* on the shelf, in entries */
	uint64_t last;
} Cursor;

/* The entries in a full run: a power of two, as a vector's capacity is. */
static size_t
run_length(const QdSorter *sorter)
{
	return (size_t) 1 << (63 - __builtin_clzll(
								   sorter->runs.workspace.budget / 2 / sizeof(QdFileEntry) | 2));
}

static uint64_t
place_of(const QdFileEntry *entry)
{
	return (uint64_t) entry->row << 32 | entry->column;
}

static bool
is_in_order(const QdSorter *sorter)
{
	for (size_t i = 1; i < sorter->run.count; i++)
		if (place_of(&sorter->run.items[i - 1]) > place_of(&sorter->run.items[i]))
			return false;
	return true;
}

/* A stable sort by the half of the place that starts at this bit. */
static void
sort_by_half(QdSorter *sorter, int low_bit)
{
	size_t count = sorter->run.count;
	uint32_t used_bits = 0;

	for (size_t i = 0; i < count; i++)
		used_bits |= (uint32_t) (place_of(&sorter->run.items[i]) >> low_bit);
	for (int shift = 0; shift < 32 && used_bits >> shift; shift += DIGIT_BITS)
	{
		QdFileEntry *from = sorter->run.items;
		size_t starts[DIGIT_VALUES + 1] = {0};

#define DIGIT(entry) (((uint32_t) (place_of(entry) >> low_bit) >> shift) % DIGIT_VALUES)
		for (size_t i = 0; i < count; i++)
			starts[DIGIT(&from[i]) + 1]++;
		for (size_t digit = 0; digit < DIGIT_VALUES; digit++)
			starts[digit + 1] += starts[digit];
		for (size_t i = 0; i < count; qd_tick(++i))
			sorter->spare[starts[DIGIT(&from[i])]++] = from[i];
#undef DIGIT
		sorter->run.items = sorter->spare;
		sorter->spare = from;
	}
}

static void
sort_run(QdSorter *sorter)
{
	if (is_in_order(sorter))
		return;

	/* The two arrays change places, and no later run is longer than this one. */
	if (!sorter->spare)
		sorter->spare = QD_NEW(QdFileEntry, sorter->run.count);
	sort_by_half(sorter, 32);
	if (is_in_order(sorter))
		return;
	sort_by_half(sorter, 0);
	sort_by_half(sorter, 32);
}

static void
shelve_run(QdSorter *sorter)
{
	sort_run(sorter);
	qd_shelve(&sorter->runs, sorter->run.items, sorter->run.count * sizeof(QdFileEntry));
	sorter->run.count = 0;
}

void
qd_sort_entry(QdSorter *sorter, QdFileEntry entry)
{
	if (sorter->run.count == run_length(sorter))
		shelve_run(sorter);
	qd_push(&sorter->run, entry);
	sorter->count++;
}

/* Reads the cursor's next part, and tells whether there was any. */
static bool
read_part(const QdSorter *sorter, Cursor *cursor, size_t part_length)
{
	size_t count = QD_MIN(part_length, cursor->last - cursor->next);

	qd_read_shelf(&sorter->runs, cursor->next * sizeof(QdFileEntry), cursor->part,
				  count * sizeof(QdFileEntry));
	cursor->at = cursor->part;
	cursor->end = cursor->part + count;
	cursor->next += count;
	return count > 0;
}

static bool
comes_first(const Cursor *a, const Cursor *b)
{
	return place_of(a->at) != place_of(b->at) ? place_of(a->at) < place_of(b->at)
											  : a->last < b->last;
}

/* Moves a cursor down the heap to where it belongs. */
static void
sift_down(Cursor **heap, size_t count, size_t place)
{
	Cursor *moved = heap[place];

	for (size_t child; (child = 2 * place + 1) < count; place = child)
	{
		child += child + 1 < count && comes_first(heap[child + 1], heap[child]);
		if (comes_first(moved, heap[child]))
			break;
		heap[place] = heap[child];
	}
	heap[place] = moved;
}

/* Merges the shelved runs. Their parts together are as long as one run. */
static void
merge_runs(const QdSorter *sorter, void (*take)(const QdFileEntry *entry, void *context),
		   void *context)
{
	size_t length = run_length(sorter);
	size_t count = (sorter->count + length - 1) / length;
	size_t part_length = QD_MIN(QD_MAX(length / count, 16), 16384);
	QdFileEntry *parts = QD_NEW(QdFileEntry, count * part_length);
	Cursor *cursors = QD_NEW(Cursor, count);
	Cursor **heap = QD_NEW(Cursor *, count);

	for (size_t i = count; i-- > 0;)
	{
		cursors[i] = (Cursor){.part = parts + i * part_length,
							  .next = (uint64_t) i * length,
							  .last = QD_MIN((uint64_t) (i + 1) * length, sorter->count)};
		heap[i] = &cursors[i];
		read_part(sorter, heap[i], part_length);
		sift_down(heap, count, i);
	}
	while (count > 0)
	{
		take(heap[0]->at++, context);
		if (heap[0]->at == heap[0]->end && !read_part(sorter, heap[0], part_length))
			heap[0] = heap[--count];
		sift_down(heap, count, 0);
	}
	qd_free(parts);
	qd_free(cursors);
	qd_free(heap);
}

void
qd_finish_sorting(QdSorter *sorter, void (*take)(const QdFileEntry *entry, void *context),
				  void *context)
{
	if (sorter->runs.size > 0)
		shelve_run(sorter);
	sort_run(sorter);
	qd_free(sorter->spare);
	for (size_t i = 0; i < sorter->run.count; qd_tick(++i))
		take(&sorter->run.items[i], context);
	qd_free(sorter->run.items);
	if (sorter->runs.size > 0)
		merge_runs(sorter, take, context);
	qd_free_shelf(&sorter->runs);
}
