#include "core/base/intern.h"

#include <string.h>

uint32_t
qd_intern_string(QdStringSet *set, const char *text, size_t length)
{
	QdProbe probe = qd_probe(&set->index, qd_hash_bytes(text, length));
	uint32_t id;

	while (qd_probe_next(&probe, &id))
		if (strncmp(set->strings.items[id], text, length) == 0 &&
			set->strings.items[id][length] == '\0')
			return id;

	id = (uint32_t) set->strings.count;
	qd_push(&set->strings, qd_copy_string(text, length));
	qd_probe_insert(&probe, id);
	return id;
}

/* Gives the id if the key is there, and otherwise a probe that is ready to insert it. */
static bool
find_key(QdKeySet *set, const void *key, size_t size, QdProbe *probe, uint32_t *id)
{
	*probe = qd_probe(&set->index, qd_hash_bytes(key, size));
	while (qd_probe_next(probe, id))
		if (memcmp(set->bytes.items + *id * size, key, size) == 0)
			return true;
	return false;
}

bool
qd_has_key(QdKeySet *set, const void *key, size_t size)
{
	QdProbe probe;
	uint32_t id;

	return find_key(set, key, size, &probe, &id);
}

uint32_t
qd_intern_key(QdKeySet *set, const void *key, size_t size)
{
	QdProbe probe;
	uint32_t id;

	if (find_key(set, key, size, &probe, &id))
		return id;

	id = (uint32_t) set->index.count;
	qd_reserve(&set->bytes, set->bytes.count + size);
	memcpy(set->bytes.items + set->bytes.count, key, size);
	set->bytes.count += size;
	qd_probe_insert(&probe, id);
	return id;
}

bool
qd_first_visit(QdKeySet *set, const void *key, size_t size)
{
	size_t known = set->index.count;

	return qd_intern_key(set, key, size) == known;
}
