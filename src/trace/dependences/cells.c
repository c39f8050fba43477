/*
 * The cells of the program's memory, and the table of transitions: all that most accesses touch.
 *
 * Each word of 8 bytes has a cell, in tier 0. When a part of a word is accessed, its cell is split
 * into two for 4 bytes each, in tier 1, and so on down to single bytes. So an array of doubles pays
 * for one cell an element, and neighbouring chars still do not conflict. Beside each cell, far
 * enough away to take no memory where nothing writes, is the time of the last write.
 */
#include "trace/dependences/search.h"

typedef uint64_t Cell;

/* States. A cell that is 0 is fresh in tier 0, and in other tiers is not in use. */
#define SPLIT 1

#define BYTE_TIER 3
#define CHUNK_BITS 24
#define CHUNK_MASK (((uintptr_t) 1 << CHUNK_BITS) - 1)
#define CHUNK_COUNT ((size_t) 1 << (47 - CHUNK_BITS))
#define CHUNK_WORDS ((size_t) 1 << (CHUNK_BITS - 3))

/* From a cell to the time of its write, which single bytes do without. Skewed for the cache. */
#define WRITTEN (15 * CHUNK_WORDS + 264)

#define LEAST_TABLE_BITS 10
#define MOST_TABLE_BITS 22

typedef struct Transition
{
	uint64_t key; /* 0 in an empty slot */
	uint32_t next;
	uint8_t zone;
	bool has_duties;
} Transition;

static Cell **chunks;
static QD_VECTOR(uintptr_t) mapped_chunks;
static uintptr_t stack_low = UINTPTR_MAX;

/* Open addressing. A search that starts near the end runs on into as many slots again. */
static Transition *table;
static QdDuty **table_duties;
static int table_shift;
static size_t table_count;

static size_t
table_slots(void)
{
	return (size_t) 2 << (64 - table_shift);
}

static inline Transition *
first_slot(uint64_t key)
{
	return &table[key * 0x9E3779B97F4A7C15U >> table_shift];
}

static void
make_table(int bits)
{
	table_shift = 64 - bits;
	table = QD_ZEROED(Transition, table_slots());
	table_duties = QD_ZEROED(QdDuty *, table_slots());
	table_count = 0;
}

void
qd_start_cells(void)
{
	chunks = qd_map_pages(CHUNK_COUNT * sizeof(*chunks));
	make_table(LEAST_TABLE_BITS);
}

static Transition *
insert(Transition transition, QdDuty *duties)
{
	Transition *slot = first_slot(transition.key);

	while (slot->key != 0)
		slot++;
	*slot = transition;
	table_duties[slot - table] = duties;
	table_count++;
	return slot;
}

/* Keeps the table a quarter full at most, so that most searches end at their first slot. */
static void
make_room(void)
{
	Transition *old = table;
	QdDuty **old_duties = table_duties;
	size_t slots = table_slots();

	if (table_count < slots / 8)
		return;
	if (64 - table_shift == MOST_TABLE_BITS)
	{
		qd_is_abandoned = true;
		return;
	}
	make_table(64 - table_shift + 1);
	for (size_t i = 0; i < slots; i++)
		if (old[i].key != 0)
			insert(old[i], old_duties[i]);
	qd_free(old);
	qd_free(old_duties);
}

static inline uint64_t
key_of(Cell cell, uint32_t site)
{
	return qd_present.context_key | (uint64_t) site << QD_STATE_BITS | (cell & QD_STATE_MASK);
}

/* Or the empty slot that ends the search. */
static inline Transition *
find_transition(Cell cell, uint64_t key)
{
	Transition *slot = first_slot(key);

	while (__builtin_expect(slot->key != key || cell < qd_present.zones[slot->zone] ||
								cell >= qd_present.zones[slot->zone + 1],
							false) &&
		   slot->key != 0)
		slot++;
	return slot;
}

/* NULL if there is no room for it. */
static Transition *
add_transition(Cell cell, uint32_t site, uintptr_t address)
{
	Transition transition = {.key = key_of(cell, site)};
	QdDuty *duties = NULL;

	make_room();
	if (qd_is_abandoned)
		return NULL;
	while (cell >= qd_present.zones[transition.zone + 1])
		transition.zone++;
	transition.next = qd_work_out(site, QD_MAX(cell & QD_STATE_MASK, QD_FRESH), transition.zone,
								  address, &duties);
	transition.has_duties = duties != NULL;
	return insert(transition, duties);
}

static inline Cell *
chunk_of(uintptr_t address)
{
	return chunks[(address >> CHUNK_BITS) % CHUNK_COUNT];
}

static inline Cell *
cell_in(Cell *chunk, uintptr_t address, int tier)
{
	return chunk + ((1U << tier) - 1) * CHUNK_WORDS +
		   ((address & CHUNK_MASK) >> (BYTE_TIER - tier));
}

/* Maps its chunk and splits the cells above it, as needed. */
static Cell *
cell_in_use(uintptr_t address, int tier)
{
	if (!chunk_of(address))
	{
		chunks[(address >> CHUNK_BITS) % CHUNK_COUNT] =
			qd_map_pages((WRITTEN + 7 * CHUNK_WORDS) * sizeof(Cell));
		qd_push(&mapped_chunks, address & ~CHUNK_MASK);
	}

	Cell *cell = cell_in(chunk_of(address), address, tier);

	if (tier == 0 || *cell != 0)
		return cell;

	Cell *whole = cell_in_use(address, tier - 1);
	Cell *halves = cell_in(chunk_of(address), address & ~((16U >> tier) - (uintptr_t) 1), tier);

	halves[0] = halves[1] = QD_MAX(*whole, QD_FRESH);
	if (tier<BYTE_TIER && * whole> QD_FRESH)
		halves[WRITTEN] = halves[WRITTEN + 1] = whole[WRITTEN];
	*whole = SPLIT;
	return cell;
}

static void
touch_cell(uintptr_t address, int tier, uint32_t site, bool writes)
{
	Cell *cell = cell_in_use(address, tier);

	if (*cell == SPLIT)
	{
		touch_cell(address, tier + 1, site, writes);
		touch_cell(address + (4U >> tier), tier + 1, site, writes);
		return;
	}

	Transition *transition = find_transition(*cell, key_of(*cell, site));

	if (transition->key == 0 && !(transition = add_transition(*cell, site, address)))
		return;
	if (transition->has_duties)
	{
		QdDuty **duties = &table_duties[transition - table];

		qd_do_duties(duties, *cell, tier < BYTE_TIER ? cell[WRITTEN] : 0);
		transition->has_duties = *duties != NULL;
	}
	*cell = qd_present.now | transition->next;
	if (writes && tier < BYTE_TIER)
		cell[WRITTEN] = qd_present.now;
}

/* That of the largest cell that starts the range. */
static inline int
first_tier(uintptr_t address, uint64_t size)
{
	return BYTE_TIER - QD_MIN(__builtin_ctzl(address | 8), 63 - __builtin_clzl(size));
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

/*
 * The fast path. A cell that is split or not in use has no transition: a site that reads 4 bytes
 * never gets one for state 0.
 */
static QD_INLINE void
touch_aligned(uintptr_t address, int tier, uint32_t site, bool writes)
{
	Cell *chunk = chunk_of(address);

	if (__builtin_expect(chunk && address % (8U >> tier) == 0, true))
	{
		Cell *cell = cell_in(chunk, address, tier);
		const Transition *transition = find_transition(*cell, key_of(*cell, site));

		if (__builtin_expect(transition->key != 0 && !transition->has_duties, true))
		{
			*cell = qd_present.now | transition->next;
			if (writes)
				cell[WRITTEN] = qd_present.now;
			return;
		}
	}
	touch_range(address, 8U >> tier, site, writes);
}

void
qd_loops_read8(uintptr_t address, uint32_t site)
{
	touch_aligned(address, 0, site, false);
}

void
qd_loops_read4(uintptr_t address, uint32_t site)
{
	touch_aligned(address, 1, site, false);
}

void
qd_loops_write8(uintptr_t address, uint32_t site)
{
	touch_aligned(address, 0, site, true);
}

void
qd_loops_write4(uintptr_t address, uint32_t site)
{
	touch_aligned(address, 1, site, true);
}

void
qd_loops_touch(uintptr_t address, uint64_t size, uint32_t site)
{
	if (site != 0)
		touch_range(address, size, site, qd_run_site(site)->site.kind != QD_SITE_READ);
}

/* Writes only cells that are not 0, so that memory which nobody uses gets no shadow. */
static void
clear_cell(Cell *chunk, uintptr_t address, int tier)
{
	Cell *cell = cell_in(chunk, address, tier);

	if (*cell == SPLIT)
	{
		clear_cell(chunk, address, tier + 1);
		clear_cell(chunk, address + (4U >> tier), tier + 1);
	}
	if (*cell != 0)
		*cell = 0;
}

void
qd_forget(uintptr_t address, uint64_t size)
{
	for (uintptr_t end = address + size; address < end;)
	{
		int tier = first_tier(address, end - address);
		Cell *chunk = chunk_of(address);

		if (!chunk)
			address |= CHUNK_MASK & ~((8U >> tier) - (uintptr_t) 1);
		else if (tier == 0)
			clear_cell(chunk, address, 0);
		else
		{
			Cell *cell = cell_in_use(address, tier);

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
		if (chunk_of(address) && *cell_in(chunk_of(address), address, 0) != 0)
			qd_loops_touch(address, 8, site);
}

void
qd_loops_declare(uintptr_t address, uint64_t size)
{
	stack_low = QD_MIN(stack_low, address);
	qd_forget(address, size);
}

/* Nothing else lies above the stack. */
bool
qd_is_on_stack(uintptr_t address)
{
	return address >= stack_low;
}

static void
read_leftover(Cell *chunk, uintptr_t address, int tier)
{
	static Cell state_before;
	static QdDuty *duties;
	Cell cell = *cell_in(chunk, address, tier);

	if (cell == SPLIT)
	{
		read_leftover(chunk, address, tier + 1);
		read_leftover(chunk, address + (4U >> tier), tier + 1);
	}
	if (cell <= QD_FRESH)
		return;
	if ((cell & QD_STATE_MASK) != state_before)
	{
		qd_drop_duties(duties);
		duties = qd_duties_at_end(state_before = cell & QD_STATE_MASK);
	}
	qd_do_duties(&duties, cell, 0);
}

void
qd_read_leftovers(uintptr_t live_stack)
{
	for (size_t i = 0; i < mapped_chunks.count; i++)
		for (size_t word = 0; word < CHUNK_WORDS; word++)
		{
			uintptr_t address = mapped_chunks.items[i] + 8 * word;

			if (!qd_is_on_stack(address) || address >= live_stack)
				read_leftover(chunk_of(address), address, 0);
		}
}
