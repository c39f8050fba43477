/* The words for how a trace ended, and for all that it lacks. */
#ifndef QD_TRACE_CAVEATS_H
#define QD_TRACE_CAVEATS_H

#include "cli/tracing/findings.h"

/* What the process did, as in "was ended by signal 2 (Interrupt)". */
const char *qd_phrase_ending(const QdTrace *trace);

/* "whole", "partial" or "cut short". */
const char *qd_phrase_wholeness(const QdTracedProcess *process);

QdNotices qd_caveats_of(const QdTraceFindings *findings, const QdTracedProcess *process);

/* A line of what heads the text and the page. */
typedef struct QdTraceFact
{
	const char *label;
	const char *value;
} QdTraceFact;

typedef QD_VECTOR(QdTraceFact) QdTraceFacts;

QdTraceFacts qd_facts_of(const QdTraceFindings *findings, const QdTracedProcess *process);

/* Where it is and who called it, as in "in libblas.so.3, from solve at cg.c:12". */
const char *qd_phrase_origin(const QdUnseen *unseen);

#endif
