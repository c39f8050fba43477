/* Sets that number their members from 0, in order of arrival. A set starts out zeroed. */
#ifndef QD_INTERN_H
#define QD_INTERN_H

#include "core/base/index.h"

/* Strings, each kept once at an address that does not change. */
typedef struct QdStringSet
{
	QD_VECTOR(const char *) strings;
	QdIndex index;
} QdStringSet;

/* Keys of one fixed size, end to end. Keys are compared as bytes, so they have no padding. */
typedef struct QdKeySet
{
	QD_VECTOR(char) bytes;
	QdIndex index;
} QdKeySet;

/* These return the member's number, and first add a copy if it is new. */
uint32_t qd_intern_string(QdStringSet *set, const char *text, size_t length);
uint32_t qd_intern_key(QdKeySet *set, const void *key, size_t size);

/* Adds nothing. The set is not const because a search may grow its index. */
bool qd_has_key(QdKeySet *set, const void *key, size_t size);

/* Adds the key, and tells whether it is new. */
bool qd_first_visit(QdKeySet *set, const void *key, size_t size);

#endif
