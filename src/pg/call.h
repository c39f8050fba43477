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

/* Switches to a new memory context, held to qdet.max_memory, and returns the caller's. */
MemoryContext qd_enter(void);

/*
 * The same without that limit, only for what a dump or a restore runs, which no setting may stop.
 * Fixed limits bound those.
 */
MemoryContext qd_enter_unlimited(void);

/* Fails if resizing the block, or allocating one if it is NULL, would pass qdet.max_memory. */
void qd_check_memory_limit(void *block, size_t size);

/* Frees the call's memory, and switches back. */
void qd_leave(MemoryContext caller);

/* These first copy the result into the caller's context, as a bytea or a text. */
Datum qd_leave_with_bytes(MemoryContext caller, const void *bytes, size_t length);
Datum qd_leave_with_text(MemoryContext caller, QdBuffer *utf8);

/* The core works in UTF-8, whatever the database's encoding. The results end with a zero byte. */
char *qd_to_utf8(const char *string, size_t length);
char *qd_from_utf8(const char *utf8);

/* A string in the database's encoding, as the core's readers take it. */
QdSource *qd_source_of(const char *string, size_t length);
QdSource *qd_source_of_text(const text *value);

/* A text value in the current context, so it does not outlast qd_leave. */
Datum qd_text_datum(const char *utf8);

/* Whether every character can reach the client. */
bool qd_speaks_unicode(void);

#endif
