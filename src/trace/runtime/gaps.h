/* What the trace does not see: functions that were built without the wrapper, and other threads. */
#ifndef QD_TRACE_GAPS_H
#define QD_TRACE_GAPS_H

#include "core/trace/layout.h"
#include "trace/runtime/abi.h"

typedef struct QdGapRecord
{
	struct QdGapRecord *next;
	QdTraceGapKind kind;
	const char *name;
	const char *library;
	const QdOrigin *origin; /* or NULL */
	_Atomic uint64_t count;
} QdGapRecord;

/* Counts one more of this gap. Any thread may call it, and the name must last. */
QdGapRecord *qd_note_gap(QdTraceGapKind kind, const char *name, const QdOrigin *origin);

/* The function that was called here has returned, and was not instrumented. */
void qd_note_unanswered(QdCallSite *site, const void *target, int result_cells);

/* Code that the instrumenter could not follow has run. The site has its description for a name. */
void qd_note_unsupported(QdCallSite *site);

/* All of them, with a call that has not returned. */
const QdGapRecord *qd_list_gaps(void);

#endif
