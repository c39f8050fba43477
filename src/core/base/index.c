#include "core/base/index.h"

#include <string.h>

void
qd_index_grow(QdIndex *index)
{
	size_t capacity = QD_MAX(index->capacity * 2, 16);
	QdSlot *slots = QD_ZEROED(QdSlot, capacity);

	for (size_t i = 0; i < index->capacity; i++)
	{
		size_t position = index->slots[i].hash & (capacity - 1);

		qd_tick(i);
		if (index->slots[i].id_plus_one == 0)
			continue;
		while (slots[position].id_plus_one != 0)
			position = (position + 1) & (capacity - 1);
		slots[position] = index->slots[i];
	}
	qd_free(index->slots);
	index->slots = slots;
	index->capacity = capacity;
}

uint64_t
qd_hash_bytes(const void *bytes, size_t length)
{
	const unsigned char *next = bytes;
	uint64_t hash = length;
	uint64_t word;

	for (; length >= sizeof(word); length -= sizeof(word), next += sizeof(word))
	{
		memcpy(&word, next, sizeof(word));
		hash = qd_hash_mix(hash, word);
	}
	for (word = 0; length > 0; length--)
		word = word << 8 | *next++;
	return qd_hash_mix(qd_hash_mix(hash, word), 0);
}
