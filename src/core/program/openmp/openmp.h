/*
 * Holds the OpenMP that a source already has against a survey of its loops. The survey says what
 * each variable needs if iterations are to run at once, and the clauses say what it gets.
 */
#ifndef QD_OPENMP_H
#define QD_OPENMP_H

#include "core/loops/table.h"
#include "core/program/survey/survey.h"

typedef struct QdOmpFinding
{
	QdPragmaState state;            /* a race, wrong, or unchecked */
	QdNotice notice;                /* at the pragma */
	int loop;                       /* the position of the report that it is about, or -1 */
	const QdLoopVariable *variable; /* or NULL */
} QdOmpFinding;

/* The pragma that a loop has. */
typedef struct QdOmpLoop
{
	const char *pragma;  /* or NULL */
	QdPragmaState state; /* the worst of its findings */
} QdOmpLoop;

typedef struct QdOmpCheck
{
	QdOmpLoop *loops; /* one for each report */
	QD_VECTOR(QdOmpFinding) findings;
} QdOmpCheck;

/* Of the entry and what it calls. A flowchart has no pragmas. */
QdOmpCheck qd_check_openmp(const QdProgram *program, const QdLoopReports *reports);

#endif
