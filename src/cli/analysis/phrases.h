/* The words that the summary, the page and errors have in common. */
#ifndef QD_PHRASES_H
#define QD_PHRASES_H

#include "core/analysis/lines.h"

#define QD_MEASURE_ROW_COUNT 4

/* A row of the table of measures. */
typedef struct QdMeasureRow
{
	const char *name;
	const char *written;
	const char *balanced;
	const char *meaning;
} QdMeasureRow;

/* In decimal, or "-" if it is unmeasured. */
const char *qd_phrase_count(uint64_t count);

void qd_phrase_measures(const QdAnalysis *analysis, QdMeasureRow rows[QD_MEASURE_ROW_COUNT]);

/* "a, b, c", or with more items than the most to show, "a, b and 5 more"; or "none". */
const char *qd_phrase_list(const QdCStrings *items, size_t most);

/* Sentences that say what the command chose, and how to choose otherwise. */
const char *qd_phrase_chosen(const QdCStrings *chosen);
const char *qd_phrase_own_sizes(const QdCStrings *names);
const char *qd_phrase_other_entries(const QdEntry *entry);

/* "solver.c:12" with no folder, or "block 4". */
const char *qd_short_place(const QdExplainedLine *line);

/* "98%", or "<1%". */
const char *qd_phrase_share(double share);

/* What was found of the pragma that a loop has, as in "its pragma has a race"; or NULL. */
const char *qd_phrase_own_pragma(const QdLoopRow *loop);

#endif
