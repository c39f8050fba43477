/*
 * A hash index over items that live in the caller's own array.
 *
 *     QdProbe probe = qd_probe(&index, hash);
 *
 *     while (qd_probe_next(&probe, &id))
 *         if (items[id] is the one sought)
 *             return id;
 *     qd_probe_insert(&probe, new_id);
 *
 * It uses open addressing with linear probing, and doubles when it is three quarters full.
 * A slot keeps the hash beside the id, so that neither a miss nor growing reads the items.
 */
#ifndef QD_INDEX_H
#define QD_INDEX_H

#include "core/base/memory.h"

typedef struct QdSlot
{
	uint32_t hash;
	uint32_t id_plus_one; /* 0 in an empty slot */
} QdSlot;

/* It starts out zeroed. */
typedef struct QdIndex
{
	QdSlot *slots;
	size_t capacity; /* a power of two, or 0 */
	size_t count;
} QdIndex;

/* A search for one hash, which is valid until the next search in the same index. */
typedef struct QdProbe
{
	QdIndex *index;
	size_t position;
	uint32_t hash;
} QdProbe;

/* Doubles the table. qd_probe calls it as needed. */
void qd_index_grow(QdIndex *index);

/* It depends on the byte order, so never store it. */
uint64_t qd_hash_bytes(const void *bytes, size_t length);

/* Adds a word to a hash, by Fibonacci hashing. */
static inline uint64_t
qd_hash_mix(uint64_t hash, uint64_t word)
{
	hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
	return hash ^ (hash >> 32);
}

/* Starts a search, with room for an insertion at its end. */
static inline QdProbe
qd_probe(QdIndex *index, uint64_t hash)
{
	if (index->count * 4 >= index->capacity * 3)
		qd_index_grow(index);
	return (QdProbe){.index = index,
					 .position = (uint32_t) hash & (index->capacity - 1),
					 .hash = (uint32_t) hash};
}

/* Gives the next id with this hash, whose item the caller must still compare. False at the end. */
static inline bool
qd_probe_next(QdProbe *probe, uint32_t *id)
{
	for (;;)
	{
		QdSlot slot = probe->index->slots[probe->position];

		if (slot.id_plus_one == 0)
			return false;
		probe->position = (probe->position + 1) & (probe->index->capacity - 1);
		if (slot.hash == probe->hash)
		{
			*id = slot.id_plus_one - 1;
			return true;
		}
	}
}

/* Only after qd_probe_next has returned false, which leaves the probe at an empty slot. */
static inline void
qd_probe_insert(QdProbe *probe, size_t id)
{
	probe->index->slots[probe->position] =
		(QdSlot){.hash = probe->hash, .id_plus_one = (uint32_t) id + 1};
	probe->index->count++;
}

#endif
