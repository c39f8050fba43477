/* A verdict's reason, in sentences. */
#ifndef QD_REASONS_H
#define QD_REASONS_H

#include "core/loops/judgement.h"
#include "core/loops/table.h"

/* A variable that the reason may name. */
typedef struct QdCitedVariable
{
	QdShownDependence dependence;
	QdRole role;
	QdUpdate update; /* of a reduced one */
} QdCitedVariable;

/* What tells how the worst dependence could be removed. */
typedef struct QdClues
{
	const QdUsage *usage;
	bool is_array;
	bool is_unnamed_static;
	bool is_freed;       /* by the later access */
	bool is_running_sum; /* the value goes from the read to the write through additions only */
	bool is_forward;     /* the write comes before the read, and both are in one body */
} QdClues;

typedef struct QdGrounds
{
	QdLocation location; /* of the loop */
	QdVerdict verdict;
	QdObstacle obstacle;
	QdLocation obstacle_at;
	QdEffect effect;                     /* of QD_HAS_EFFECTS */
	const char *callee;                  /* of QD_IS_NOT_FOLLOWED */
	QD_VECTOR(QdCitedVariable) mentions; /* the carried ones first, and the worst of those */
	QdClues clues;                       /* on that one */
} QdGrounds;

/* "line 7" or "block 4", and with the file if that is not the loop's. */
const char *qd_line_from(QdLocation loop, QdLocation location);

/* Does nothing with NULL. */
void qd_append_sentence(QdBuffer *text, const char *sentence);

/* For any verdict but "unknown". */
void qd_append_reason(QdBuffer *text, const QdGrounds *grounds);

#endif
