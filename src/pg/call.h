/*
 * The frame of every entry point:
 *
 *     MemoryContext caller = qd_enter();
 *     ... work with the core ...
 *     return qd_leave_with_text(caller, &result);
 *
 * All that the core allocates in between goes when the call leaves, or when an error ends it.
 */
#ifndef QD_CALL_H
#define QD_CALL_H

#include "postgres.h"

#include "fmgr.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

#include "core/base/source.h"

/* Declares an entry point and starts its definition. Nothing else is exported. */
#define QD_FUNCTION(name)                                                                          \
	PG_FUNCTION_INFO_V1(name);                                                                     \
	Datum name(PG_FUNCTION_ARGS)

/* The call is held to qdet.max_memory. */
MemoryContext qd_enter(void);

/* Only for what a dump or a restore runs, which no setting may stop. Fixed limits bound those. */
MemoryContext qd_enter_unlimited(void);

/* Fails unless the call may give this block, or a new one if it is NULL, that size. */
void qd_check_memory_limit(void *block, size_t size);

void qd_leave(MemoryContext caller);
Datum qd_leave_with_bytes(MemoryContext caller, const void *bytes, size_t length);
Datum qd_leave_with_text(MemoryContext caller, QdBuffer *utf8);

/* The core works in UTF-8, whatever the database's encoding. The results end with a zero byte. */
char *qd_to_utf8(const char *string, size_t length);
char *qd_from_utf8(const char *utf8);
QdSource *qd_source_of(const char *string, size_t length);
QdSource *qd_source_of_text(const text *value);
Datum qd_text_datum(const char *utf8);

/* Whether every character can reach the client. */
bool qd_speaks_unicode(void);

#endif
