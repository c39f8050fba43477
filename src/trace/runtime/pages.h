/* The runtime's own memory. It stays off the program's heap, and a signal handler may ask for it.
 */
#ifndef QD_TRACE_PAGES_H
#define QD_TRACE_PAGES_H

#include <stddef.h>

#define QD_PAGE_BYTES 4096

/* Zeroed address space, which takes memory only where it is written. Aborts if there is none. */
void *qd_reserve_pages(size_t size);

/* A small zeroed block, aligned for a stamp, that is never freed. Any thread may ask. */
void *qd_permanent_block(size_t size);

/* For a text that the program may change, or unload with its library. */
const char *qd_permanent_copy(const char *text);

#endif
