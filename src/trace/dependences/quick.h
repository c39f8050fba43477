/*
 * The fast paths, which are inlined into small loops. search.h has the idea. Each site remembers
 * the transition that it took last, and mostly takes the same again.
 */
#ifndef QD_QUICK_H
#define QD_QUICK_H

#include "core/base/memory.h"
#include "trace/dependences/hooks.h"

/* Only clang builds this, and gcc would warn of its attributes. */
#pragma GCC diagnostic ignored "-Wattributes"

#define QD_STATE_BITS 22
#define QD_STATE_MASK ((1U << QD_STATE_BITS) - 1)

/* Times go up by this much, so that they compare with cells as they are. */
#define QD_TICK ((uint64_t) 1 << QD_STATE_BITS)

/* Each chunk of the address space has its cells in a mapping of their own. */
#define QD_CHUNK_BITS 24
#define QD_CHUNK_MASK (((uintptr_t) 1 << QD_CHUNK_BITS) - 1)
#define QD_CHUNK_COUNT ((size_t) 1 << (47 - QD_CHUNK_BITS))
#define QD_CHUNK_WORDS ((size_t) 1 << (QD_CHUNK_BITS - 3))

/* From a cell to the time of its last write. It is skewed for the processor's cache. */
#define QD_WRITTEN (15 * QD_CHUNK_WORDS + 264)

/* The time of a place's last access, and its state. */
typedef uint64_t QdPlaceCell;

typedef struct QdPresent
{
	uint64_t now;
	uint64_t context_key;      /* the context's number plus 1, above the bits of a state */
	uint64_t *iteration_start; /* the innermost loop's, among the zones */
	QdPlaceCell *chunks[QD_CHUNK_COUNT];
} QdPresent;

/* It starts out zeroed, which no key is. */
struct QdShortcut
{
	uint64_t key;         /* a context and a state */
	const uint64_t *zone; /* its start, and then its end */
	uint64_t next;
};

#pragma GCC visibility push(default)

extern QdPresent qd_loops_present;

/* For when the shortcut does not serve. The size is 4 or 8. */
__attribute__((preserve_most, cold)) void qd_loops_look_up(uintptr_t address, uint32_t site,
														   QdShortcut *shortcut, uint32_t size,
														   bool writes);

#pragma GCC visibility pop

/* NULL until something there is accessed. */
static inline QdPlaceCell *
qd_chunk_of(uintptr_t address)
{
	return qd_loops_present.chunks[(address >> QD_CHUNK_BITS) % QD_CHUNK_COUNT];
}

/* A cell in tier t stands for 8 >> t bytes. */
static inline QdPlaceCell *
qd_cell_in(QdPlaceCell *chunk, uintptr_t address, int tier)
{
	return chunk + ((1U << tier) - 1) * QD_CHUNK_WORDS + ((address & QD_CHUNK_MASK) >> (3 - tier));
}

/* False if the shortcut does not serve, as for a cell that is split or not in use. */
static QD_INLINE bool
qd_touch_quickly(uintptr_t address, const QdShortcut *shortcut, uint32_t size, bool writes)
{
	QdPlaceCell *chunk = qd_chunk_of(address);

	if (__builtin_expect(!chunk || address % size != 0, false))
		return false;

	QdPlaceCell *cell = qd_cell_in(chunk, address, size == 4);
	uint64_t now = qd_loops_present.now;

	if (__builtin_expect(((*cell & QD_STATE_MASK) | qd_loops_present.context_key) !=
								 shortcut->key ||
							 *cell < shortcut->zone[0] || *cell >= shortcut->zone[1],
						 false))
		return false;
	*cell = now | shortcut->next;
	if (writes)
		cell[QD_WRITTEN] = now;
	return true;
}

#endif
