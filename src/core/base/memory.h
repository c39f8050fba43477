/* Arrays and growing vectors in the host's memory. */
#ifndef QD_MEMORY_H
#define QD_MEMORY_H

#include "core/base/host.h"

#define QD_LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define QD_MAX(a, b) ((a) > (b) ? (a) : (b))
#define QD_MIN(a, b) ((a) < (b) ? (a) : (b))

/* For the few functions that an inner loop calls from several places. */
#define QD_INLINE inline __attribute__((always_inline))

/* An array, uninitialised or zeroed. They never return NULL, even for a count of 0. */
void *qd_alloc(size_t count, size_t size);
void *qd_alloc_zeroed(size_t count, size_t size);

/* A memset that can be cancelled: touching gigabytes of new pages takes seconds. */
void qd_fill(void *block, int byte, size_t size);

/* Adds a terminator, which the text need not have. */
char *qd_copy_string(const char *text, size_t length);

/* For hosts, after allocating: on a large block, huge pages save most of the page faults. */
void qd_ask_for_huge_pages(void *block, size_t size);

#define QD_NEW(type, count) ((type *) qd_alloc(count, sizeof(type)))
#define QD_ZEROED(type, count) ((type *) qd_alloc_zeroed(count, sizeof(type)))

/* A vector starts out zeroed. Growing it moves its items. */
#define QD_VECTOR(type)                                                                            \
	struct                                                                                         \
	{                                                                                              \
		type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
		size_t count;                                                                              \
		size_t capacity;                                                                           \
	}

/* For qd_reserve: returns the items in a larger block, and sets its capacity. */
void *qd_grow(void *items, size_t *capacity, size_t needed, size_t size);

/* Makes room for this many items in all. These macros evaluate "vector" more than once. */
#define qd_reserve(vector, needed)                                                                 \
	((needed) > (vector)->capacity                                                                 \
		 ? (void) ((vector)->items = qd_grow((vector)->items, &(vector)->capacity, needed,         \
											 sizeof(*(vector)->items)))                            \
		 : (void) 0)

/* The new item's expression must not itself read or change the vector's count. */
#define qd_push(vector, ...)                                                                       \
	(qd_reserve(vector, (vector)->count + 1),                                                      \
	 (void) ((vector)->items[(vector)->count++] = __VA_ARGS__))

/* The last item, by address and by removing it. The vector must not be empty. */
#define qd_top(vector) (&(vector)->items[(vector)->count - 1])
#define qd_pop(vector) ((vector)->items[--(vector)->count])

#endif
