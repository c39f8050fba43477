/* The loops of a program as they are shown. Nothing here tells how they were found out. */
#ifndef QD_LOOP_TABLE_H
#define QD_LOOP_TABLE_H

#include "core/base/source.h"
#include "core/loops/verdict.h"

/* What is known of the OpenMP pragma that a loop has already, from the best to the worst. */
typedef enum QdPragmaState
{
	QD_NO_PRAGMA,
	QD_PRAGMA_HOLDS,
	QD_PRAGMA_UNCHECKED, /* in part, and no fault was found in the rest */
	QD_PRAGMA_WRONG,     /* it changes the result, with no race */
	QD_PRAGMA_RACES
} QdPragmaState;

/* Two accesses that keep a loop in order, or that its pragma does not provide for. */
typedef struct QdShownDependence
{
	const char *variable;
	QdDependenceKind kind;
	QdLocation source;
	QdLocation sink;
	int64_t distance; /* 0 if not known */
} QdShownDependence;

/* One that more than one iteration touches, and that one writes. */
typedef struct QdShownVariable
{
	const char *name;
	QdRole role;
	const char *by; /* the operator of a reduced one, or a counter's step if known; or NULL */
} QdShownVariable;

typedef struct QdLoopRow
{
	QdLocation location;
	const char *function; /* NULL in a flowchart */
	int depth;
	uint64_t iterations;
	double share; /* of the work, from 0 to 1 */
	double gain;  /* the share that would be saved with a processor for each iteration */
	QdVerdict verdict;
	const char *reason;
	bool has_caveat;    /* the reason names more that the verdict rests on than the basis does */
	const char *pragma; /* that would make it parallel, or NULL */
	QD_VECTOR(QdShownVariable) variables;
	QD_VECTOR(QdShownDependence) dependences;

	const char *own_pragma; /* that the source has, or NULL */
	QdPragmaState own_pragma_state;
} QdLoopRow;

typedef struct QdLoopTable
{
	QD_VECTOR(QdLoopRow) rows; /* those that would gain most first */
	const char *basis;         /* a sentence on what the verdicts rest on */
} QdLoopTable;

/* "holds", "unchecked", "wrong" or "race"; NULL for none. */
const char *qd_pragma_state_name(QdPragmaState state);

/* "counter", "private", "lastprivate", "reduced" or "carried". */
const char *qd_role_name(QdRole role);

/* "flow", "anti" or "output". */
const char *qd_dependence_kind_name(QdDependenceKind kind);

/* Zeroed if the place has no source. */
QdLocation qd_location_or_none(QdPlace place);

/* Gives the line, or the Id of a flowchart's block. False if that is no number. */
bool qd_line_number(QdLocation location, int64_t *number);

/* To four places, which is more than a share at one size can mean. */
double qd_rounded_share(double share);

/* "solver.c:12" with no folder, "line 12" or "block 4". */
const char *qd_line_name(QdLocation location);

#endif
