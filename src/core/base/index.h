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

typedef struct QdIndex
{
	QdSlot *slots;
	size_t capacity; /* a power of two, or 0 */
	size_t count;
} QdIndex;

typedef struct QdProbe
{
	QdIndex *index;
	size_t position;
	uint32_t hash;
} QdProbe;

void qd_index_grow(QdIndex *index);
uint64_t qd_hash_bytes(const void *bytes, size_t length);

static inline uint64_t
qd_hash_mix(uint64_t hash, uint64_t word)
{
	hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
	return hash ^ (hash >> 32);
}

static inline QdProbe
qd_probe(QdIndex *index, uint64_t hash)
{
	if (index->count * 4 >= index->capacity * 3)
		qd_index_grow(index);
	return (QdProbe){index, (uint32_t) hash & (index->capacity - 1), (uint32_t) hash};
}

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

static inline void
qd_probe_insert(QdProbe *probe, size_t id)
{
	probe->index->slots[probe->position] = (QdSlot){probe->hash, (uint32_t) id + 1};
	probe->index->count++;
}

#endif
