/* Sorting that is stable and can be cancelled, unlike qsort. */
#ifndef QD_SORT_H
#define QD_SORT_H

#include "core/base/host.h"

typedef int (*QdCompare)(uint32_t a, uint32_t b, const void *context);

#define QD_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

void qd_sort(uint32_t *ids, size_t count, QdCompare compare, const void *context);

#endif
