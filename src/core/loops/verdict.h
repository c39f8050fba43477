/* What is found out about a loop: whether its iterations can run at once, and why. */
#ifndef QD_VERDICT_H
#define QD_VERDICT_H

#include "core/base/memory.h"

typedef enum QdVerdict
{
	QD_LOOP_PARALLEL,
	QD_LOOP_REDUCTION,
	QD_LOOP_WAVEFRONT,
	QD_LOOP_SEQUENTIAL,
	QD_LOOP_UNKNOWN /* it never ran two iterations */
} QdVerdict;

/* What an access does besides reading or writing. */
typedef enum QdUpdate
{
	QD_NO_UPDATE,
	QD_UPDATE_ADD, /* or subtract */
	QD_UPDATE_MULTIPLY,
	QD_UPDATE_MIN,
	QD_UPDATE_MAX,
	QD_UPDATE_BIT_AND,
	QD_UPDATE_BIT_OR,
	QD_UPDATE_BIT_XOR,
	QD_UPDATE_AND,
	QD_UPDATE_OR
} QdUpdate;

typedef enum QdDependenceKind
{
	QD_FLOW,             /* a write, and then a read in a later iteration */
	QD_ANTI,             /* a read, and then a write */
	QD_OUTPUT_DEPENDENCE /* two writes */
} QdDependenceKind;

/* Between two sites, which whoever reports the accesses has numbered. */
typedef struct QdDependence
{
	QdDependenceKind kind;
	uint32_t source; /* the earlier access */
	uint32_t sink;
	int64_t distance; /* the least, in iterations; 0 if it is too far back to tell */
} QdDependence;

/* What a variable or an array needs, if more than one iteration touches a place that one writes. */
typedef enum QdRole
{
	QD_ROLE_COUNTER,      /* it steps by a constant */
	QD_ROLE_PRIVATE,      /* each iteration writes it before it reads it */
	QD_ROLE_LAST_PRIVATE, /* likewise, and what the last one leaves is used afterwards */
	QD_ROLE_REDUCED,
	QD_ROLE_CARRIED /* it keeps the iterations in order */
} QdRole;

/* What keeps a loop sequential whatever its variables do. */
typedef enum QdObstacle
{
	QD_NO_OBSTACLE,
	QD_LEAVES_EARLY, /* by break, return or goto */
	QD_ENDS_ON_DATA,
	QD_HAS_EFFECTS, /* it prints, reads input or draws random numbers */
	QD_NESTED_TOO_DEEP,
	QD_USES_THREAD_LOCAL,
	QD_IS_JUMPED_INTO,
	QD_SPLITS_THE_RUN /* into paths that cannot be followed together */
} QdObstacle;

/* What a loop with QD_HAS_EFFECTS does. */
typedef enum QdEffect
{
	QD_PRINTS,
	QD_READS_INPUT,
	QD_DRAWS,
	QD_IS_NOT_FOLLOWED
} QdEffect;

const char *qd_verdict_name(QdVerdict verdict);

/* As OpenMP's reduction clause spells it. */
const char *qd_update_operator(QdUpdate update);

#endif
