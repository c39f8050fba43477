/* Decides which body of a function runs, and keeps track of the region. */
#ifndef QD_TRACE_ENTRIES_H
#define QD_TRACE_ENTRIES_H

#include "trace/runtime/abi.h"

typedef struct QdTracing
{
	bool is_on;
	bool follows_loops;
	const char *region; /* or NULL */
	bool region_exists;
	bool has_main;
	uint64_t region_calls;
} QdTracing;

extern QdTracing qd_tracing;

/* Makes this the thread that is traced. */
void qd_trace_this_thread(void);

/* Instrumented code calls the rest. */

extern _Thread_local int qd_thread_mode; /* a QdThreadMode */

/* Each object file calls this before its constructors run. */
void qd_register_entries(QdTracedEntry *const *entries, size_t count, int version);

/* The body to run in place of the native one, or NULL. */
const void *qd_enter_function(const QdTracedEntry *entry);

/* After that body has returned or thrown. */
void qd_leave_function(const QdTracedEntry *entry);

/* After setjmp in a native body. If the region is still open, a longjmp has left it. */
void qd_land_in_native_code(int has_jumped);

/* Gives a struct that was passed by copy the stamps of its original. */
void qd_receive_copy(const void *copy, size_t position, size_t size);

/* Gives the arguments of a variadic function their stamps. It takes a fresh va_list. */
void qd_receive_variadic(const void *list);

#endif
