/*
 * The shadow: a stamp for every four bytes of memory. A longer number has its stamp in its first
 * four.
 *
 * Addresses that are multiples of 8 have their stamps in one plane, and the rest in another. Pages
 * that are never written take no memory, so an array of doubles costs twice its size, and one of
 * integers nothing.
 */
#ifndef QD_TRACE_SHADOW_H
#define QD_TRACE_SHADOW_H

#include "trace/runtime/value.h"

/* The address space is shadowed in zones, since only a few of them are ever used. */
#define QD_ZONE_BITS 38
#define QD_ZONE_COUNT 512
#define QD_PLANE_BYTES (UINT64_C(1) << 44)

/* For each zone, what to add to twice an address. Zones that meet have shadows that meet. */
extern char *qd_shadow_zones[QD_ZONE_COUNT];

static inline QdStamp *
qd_shadow_in(char *zone, const void *address)
{
	uintptr_t bits = (uintptr_t) address;

	return (QdStamp *) (zone + 2 * (bits & ~(uintptr_t) 7) + (bits & 4) * (QD_PLANE_BYTES / 4));
}

static inline QdStamp *
qd_shadow_of(const void *address)
{
	return qd_shadow_in(qd_shadow_zones[(uintptr_t) address >> QD_ZONE_BITS], address);
}

/* Writes only if that changes it, so that a page of inputs or integers stays untouched. */
static inline void
qd_update_stamp(QdStamp *cell, QdStamp stamp)
{
	if (qd_stamps_differ(_mm_loadu_pd((double *) cell), stamp))
		_mm_storeu_pd((double *) cell, stamp);
}

/* Reserves the address space, and tells whether it could. */
bool qd_map_shadow(void);

/* For memmove. */
void qd_copy_shadows(const void *to, const void *from, size_t size);

/* The same from an address that has this stamp, so that no copy comes sooner than that. */
void qd_copy_indexed_shadows(const void *to, const void *from, size_t size, QdStamp index);

/* Puts these bytes on level 0. */
void qd_clear_shadows(const void *start, size_t size);

#endif
