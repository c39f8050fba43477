/* The trace of one process, read from the file that layout.h defines. */
#ifndef QD_TRACE_H
#define QD_TRACE_H

#include "core/base/notice.h"
#include "core/graph/measure.h"
#include "core/loops/table.h"
#include "core/trace/layout.h"

/* What one line of a function did, or a whole function. */
typedef struct QdTracedCode
{
	const char *function;
	QdLocation location; /* of a function, its first line with work; zeroed if unknown */
	uint64_t work;
	uint64_t critical; /* operations on one longest chain */
} QdTracedCode;

/* The one with most work first. */
typedef QD_VECTOR(QdTracedCode) QdTracedCodes;

/* A QdTraceGap with its texts, which are NULL where they are not known. */
typedef struct QdUnseen
{
	QdTraceGapKind kind;
	const char *name;
	const char *library;
	const char *caller;
	QdLocation location;
	uint64_t count;
} QdUnseen;

typedef struct QdTrace
{
	QdTraceHeader header;
	const char *program;
	const char *failure; /* or NULL */
	QdLevelRuns levels;
	QdTracedCodes lines;
	QdTracedCodes functions;
	QD_VECTOR(QdUnseen) unseen; /* the most frequent first */
	QdLoopTable loops;
	QdNotices notices; /* on the loops */
} QdTrace;

/* Reads the trace that the bytes start with, and returns its length. It points into the bytes. */
size_t qd_read_trace(const char *bytes, size_t length, QdTrace *trace);

/* Raises the error for a file that is not as it was written. */
_Noreturn void qd_refuse_trace(const char *detail);

#endif
