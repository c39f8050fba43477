/* The transitions that have been worked out so far. */
#include "trace/dependences/search.h"

#define LEAST_TABLE_BITS 10
#define MOST_TABLE_BITS 22

typedef struct Transition
{
	uint64_t key; /* 0 in an empty slot */
	uint32_t next;
	uint8_t zone;
	bool has_duties;
} Transition;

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
qd_start_transitions(void)
{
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
key_of(QdPlaceCell cell, uint32_t site)
{
	return (uint64_t) site << (QD_CONTEXT_BITS + QD_STATE_BITS) | qd_loops_present.context_key |
		   (cell & QD_STATE_MASK);
}

/* Or the empty slot that ends the search. */
static inline Transition *
find_transition(QdPlaceCell cell, uint64_t key)
{
	Transition *slot = first_slot(key);

	while (__builtin_expect(slot->key != key || cell < qd_zones[slot->zone] ||
								cell >= qd_zones[slot->zone + 1],
							false) &&
		   slot->key != 0)
		slot++;
	return slot;
}

/* NULL if there is no room for it. */
__attribute__((noinline)) static Transition *
add_transition(QdPlaceCell cell, uint32_t site, uintptr_t address)
{
	Transition transition = {.key = key_of(cell, site)};
	QdDuty *duties = NULL;

	make_room();
	if (qd_is_abandoned)
		return NULL;
	transition.zone = (uint8_t) qd_zone_of(cell);
	transition.next = qd_work_out(site, QD_MAX(cell & QD_STATE_MASK, QD_FRESH), transition.zone,
								  address, &duties);
	transition.has_duties = duties != NULL;
	return insert(transition, duties);
}

QdPlaceCell
qd_take_transition(QdPlaceCell cell, const QdTime *written, uint32_t site, uintptr_t address,
				   QdShortcut *shortcut)
{
	Transition *transition = find_transition(cell, key_of(cell, site));

	if (transition->key == 0 && !(transition = add_transition(cell, site, address)))
		return cell;
	if (transition->has_duties)
	{
		QdDuty **duties = &table_duties[transition - table];

		qd_do_duties(duties, cell, written ? *written : 0);
		transition->has_duties = *duties != NULL;
	}
	else if (shortcut)
		*shortcut = (QdShortcut){.key = qd_loops_present.context_key | (cell & QD_STATE_MASK),
								 .zone = &qd_zones[transition->zone],
								 .next = transition->next};
	return qd_loops_present.now | transition->next;
}
