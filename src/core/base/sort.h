/* A bottom-up merge sort. Unlike qsort it is stable, and can be cancelled. */
#ifndef QD_SORT_H
#define QD_SORT_H

#include "core/base/host.h"

/* Negative, zero or positive as the item with id a comes before, with or after that with id b. */
typedef int (*QdCompare)(uint32_t a, uint32_t b, const void *context);

/* That result for two numbers, without the overflow of a - b. */
#define QD_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Sorts the ids of the caller's items, which stay where they are. */
void qd_sort(uint32_t *ids, size_t count, QdCompare compare, const void *context);

/* The ids from 0 to count - 1, sorted, in a new array. */
uint32_t *qd_sorted_ids(size_t count, QdCompare compare, const void *context);

#endif
