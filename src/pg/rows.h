/*
 * The frame of a set-returning function, in place of qd_enter and qd_leave. Rows go to a
 * tuplestore, so a long result spills to disk.
 */
#ifndef QD_ROWS_H
#define QD_ROWS_H

#include "pg/call.h"

#include "funcapi.h"

typedef struct QdRows
{
	ReturnSetInfo *result;
	MemoryContext caller;
	MemoryContext call;
	MemoryContext row; /* inside the call, and so within its limit; reset after each row */
} QdRows;

/* Sets up the tuplestore, and enters the call. */
QdRows qd_enter_rows(FunctionCallInfo fcinfo);

/* What is allocated from here to qd_put_row lasts only until then. */
void qd_begin_row(QdRows *rows);

/* Stores the row, and frees its memory. With nulls left NULL, no column is null. */
void qd_put_row(QdRows *rows, Datum *values, bool *nulls);

/* Returns what the entry point must return. */
Datum qd_leave_rows(QdRows *rows);

#endif
