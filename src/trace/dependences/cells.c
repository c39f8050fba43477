/*
 * The cells of the program's memory.
 *
 * Each word of 8 bytes has a cell, in tier 0. When a part of a word is accessed, its cell is split
 * into two for 4 bytes each, in tier 1, and so on down to single bytes. So an array of doubles pays
 * for one cell an element, and neighbouring chars still do not conflict. Beside each cell, far
 * enough away to take no memory where nothing writes, is the time of the last write.
 */
#include "trace/dependences/search.h"

/* States. A cell that is 0 is fresh in tier 0, and in other tiers is not in use. */
#define SPLIT 1

#define BYTE_TIER 3

/* Bytes. A library that is given each row of a matrix in turn must not cost the whole each time. */
#define MOST_LENT 8192

static QD_VECTOR(uintptr_t) mapped_chunks;
static uintptr_t stack_low = UINTPTR_MAX;

_Static_assert(sizeof(QdShortcut) == QD_SHORTCUT_WORDS * sizeof(uint64_t),
			   "the compiler makes room for these");

/* Maps its chunk and splits the cells above it, as needed. */
static QdPlaceCell *
cell_in_use(uintptr_t address, int tier)
{
	if (!qd_chunk_of(address))
	{
		qd_loops_present.chunks[(address >> QD_CHUNK_BITS) % QD_CHUNK_COUNT] =
			qd_map_pages((QD_WRITTEN + 7 * QD_CHUNK_WORDS) * sizeof(QdPlaceCell));
		qd_push(&mapped_chunks, address & ~QD_CHUNK_MASK);
	}

	QdPlaceCell *cell = qd_cell_in(qd_chunk_of(address), address, tier);

	if (tier <= 0 || *cell != 0)
		return cell;

	QdPlaceCell *whole = cell_in_use(address, tier - 1);
	QdPlaceCell *halves =
		qd_cell_in(qd_chunk_of(address), address & ~((16U >> tier) - (uintptr_t) 1), tier);

	halves[0] = halves[1] = QD_MAX(*whole, QD_FRESH);
	if (*whole > QD_FRESH && tier < BYTE_TIER)
		halves[QD_WRITTEN] = halves[QD_WRITTEN + 1] = whole[QD_WRITTEN];
	*whole = SPLIT;
	return cell;
}

static void
touch_cell(uintptr_t address, int tier, uint32_t site, bool writes)
{
	QdPlaceCell *cell = cell_in_use(address, tier);

	if (*cell == SPLIT && tier < BYTE_TIER)
	{
		touch_cell(address, tier + 1, site, writes);
		touch_cell(address + (4U >> tier), tier + 1, site, writes);
		return;
	}

	*cell =
		qd_take_transition(*cell, tier < BYTE_TIER ? &cell[QD_WRITTEN] : NULL, site, address, NULL);
	if (writes && tier < BYTE_TIER)
		cell[QD_WRITTEN] = qd_loops_present.now;
}

/* That of the largest cell that starts the range. */
static inline int
first_tier(uintptr_t address, uint64_t size)
{
	if (address % 8 == 0 && size >= 8)
		return 0;
	if (address % 4 == 0 && size >= 4)
		return 1;
	return address % 2 == 0 && size >= 2 ? 2 : BYTE_TIER;
}

__attribute__((noinline)) static void
touch_range(uintptr_t address, uint64_t size, uint32_t site, bool writes)
{
	for (uintptr_t end = address + size; address < end;)
	{
		int tier = first_tier(address, end - address);

		touch_cell(address, tier, site, writes);
		address += 8U >> tier;
	}
}

static QD_INLINE void
look_up(uintptr_t address, uint32_t site, QdShortcut *shortcut, uint32_t size, bool writes)
{
	QdPlaceCell *chunk = qd_chunk_of(address);
	QdPlaceCell *cell =
		chunk && (address & (size - 1)) == 0 ? qd_cell_in(chunk, address, size == 4) : NULL;

	if (!cell || *cell == SPLIT || (*cell == 0 && size == 4))
	{
		touch_range(address, size, site, writes);
		return;
	}
	*cell = qd_take_transition(*cell, &cell[QD_WRITTEN], site, address, shortcut);
	if (writes)
		cell[QD_WRITTEN] = qd_loops_present.now;
}

void
qd_loops_look_up(uintptr_t address, uint32_t site, QdShortcut *shortcut, uint32_t size, bool writes)
{
	look_up(address, site, shortcut, size, writes);
}

void
qd_loops_read8(uintptr_t address, uint32_t site, QdShortcut *shortcut)
{
	if (!qd_touch_quickly(address, shortcut, 8, false))
		look_up(address, site, shortcut, 8, false);
}

void
qd_loops_read4(uintptr_t address, uint32_t site, QdShortcut *shortcut)
{
	if (!qd_touch_quickly(address, shortcut, 4, false))
		look_up(address, site, shortcut, 4, false);
}

void
qd_loops_write8(uintptr_t address, uint32_t site, QdShortcut *shortcut)
{
	if (!qd_touch_quickly(address, shortcut, 8, true))
		look_up(address, site, shortcut, 8, true);
}

void
qd_loops_write4(uintptr_t address, uint32_t site, QdShortcut *shortcut)
{
	if (!qd_touch_quickly(address, shortcut, 4, true))
		look_up(address, site, shortcut, 4, true);
}

void
qd_loops_touch(uintptr_t address, uint64_t size, uint32_t site)
{
	if (site != 0)
		touch_range(address, size, site, qd_run_site(site)->site.kind != QD_SITE_READ);
}

/* Writes only cells that are not 0, so that memory which nobody uses gets no shadow. */
static void
clear_cell(QdPlaceCell *chunk, uintptr_t address, int tier)
{
	QdPlaceCell *cell = qd_cell_in(chunk, address, tier);

	if (*cell == SPLIT && tier < BYTE_TIER)
	{
		clear_cell(chunk, address, tier + 1);
		clear_cell(chunk, address + (4U >> tier), tier + 1);
	}
	if (*cell != 0)
		*cell = 0;
}

void
qd_clear_cells(uintptr_t address, uint64_t size)
{
	for (uintptr_t end = address + size; address < end;)
	{
		int tier = first_tier(address, end - address);
		QdPlaceCell *chunk = qd_chunk_of(address);

		if (!chunk)
			address |= QD_CHUNK_MASK & ~((8U >> tier) - (uintptr_t) 1);
		else if (tier == 0)
			clear_cell(chunk, address, 0);
		else
		{
			QdPlaceCell *cell = cell_in_use(address, tier);

			clear_cell(chunk, address, tier);
			*cell = QD_FRESH;
		}
		address += 8U >> tier;
	}
}

void
qd_touch_used(uintptr_t address, uint64_t size, uint32_t site)
{
	for (uintptr_t end = address + size; address + 8 <= end; address += 8)
		if (qd_chunk_of(address) && *qd_cell_in(qd_chunk_of(address), address, 0) != 0)
			qd_loops_touch(address, 8, site);
}

void
qd_loops_declare(uintptr_t address, uint64_t size)
{
	stack_low = QD_MIN(stack_low, address);
	qd_clear_cells(address, size);
}

/* Nothing else lies above the stack. */
bool
qd_is_on_stack(uintptr_t address)
{
	return address >= stack_low;
}

static void
read_leftover(QdPlaceCell *chunk, uintptr_t address, int tier)
{
	static QdPlaceCell state_before;
	static int zone_before;
	static QdDuty *duties;
	QdPlaceCell cell = *qd_cell_in(chunk, address, tier);

	if (cell == SPLIT && tier < BYTE_TIER)
	{
		read_leftover(chunk, address, tier + 1);
		read_leftover(chunk, address + (4U >> tier), tier + 1);
	}
	if (cell <= QD_FRESH)
		return;
	if ((cell & QD_STATE_MASK) != state_before || qd_zone_of(cell) != zone_before)
	{
		state_before = cell & QD_STATE_MASK;
		zone_before = qd_zone_of(cell);
		qd_drop_duties(duties);
		duties = qd_leftover_duties(state_before, zone_before);
	}
	qd_do_duties(&duties, cell, 0);
}

void
qd_read_lent(uintptr_t address, uint64_t size)
{
	uintptr_t end = address + (size > 0 ? QD_MIN(size, MOST_LENT) : MOST_LENT);

	for (address -= address % 8; address < end && qd_chunk_of(address); address += 8)
	{
		if (size == 0 && *qd_cell_in(qd_chunk_of(address), address, 0) == 0)
			return;
		read_leftover(qd_chunk_of(address), address, 0);
	}
}

void
qd_read_leftovers(uintptr_t live_stack)
{
	for (size_t i = 0; i < mapped_chunks.count; i++)
		for (size_t word = 0; word < QD_CHUNK_WORDS; word++)
		{
			uintptr_t address = mapped_chunks.items[i] + 8 * word;

			if (!qd_is_on_stack(address) || address >= live_stack)
				read_leftover(qd_chunk_of(address), address, 0);
		}
}
