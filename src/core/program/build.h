/* Runs a program with its parameters as numbers and its inputs as symbols. */
#ifndef QD_BUILD_H
#define QD_BUILD_H

#include "core/program/program.h"

typedef enum QdBranching
{
	QD_BRANCHES_DEFAULT, /* split for a flowchart, merge for C */
	QD_BRANCHES_SPLIT,
	QD_BRANCHES_MERGE,
	QD_BRANCHES_SELECT
} QdBranching;

typedef struct QdLimits
{
	int operations;
	int paths;
	int steps;
} QdLimits;

#define QD_DEFAULT_LIMITS                                                                          \
	((QdLimits){.operations = 40000000, .paths = 1000000, .steps = 1000000000})

#define QD_NO_OUTPUT_MESSAGE "function gives no output with these parameters"

typedef enum QdMissingKind
{
	QD_NOTHING_MISSING,
	QD_MISSING_INTEGER,  /* one number; or "count" of them, as for int extents[3] */
	QD_MISSING_INDICES,  /* an integer array that gives indices or the bounds of loops */
	QD_MISSING_FUNCTION, /* the name of a function */
	QD_MISSING_LINK      /* {} or null, for the next node of a list or a tree */
} QdMissingKind;

/* The parameter that a build failed for lack of, for a caller that would choose one itself. */
typedef struct QdMissingParam
{
	QdMissingKind kind;
	const char *path; /* as qd_param_with takes it */
	int count;        /* 0 unless it is an array */
	QdScalar type;
	bool is_enum;
	int64_t first_enumerator;
} QdMissingParam;

/* What a run tells whoever watches it. */
typedef enum QdEventKind
{
	QD_RUN_STARTS, /* again, if a guess was wrong */
	QD_STEP_STARTS,
	QD_STEP_ENDS,
	QD_READS,
	QD_WRITES,
	QD_MAY_WRITE, /* it is one of the places that an index from data can pick */
	QD_FREES,
	QD_ARMS_OPEN,
	QD_ARMS_SWITCH, /* to the false arm, while the true one waits at the join */
	QD_ARMS_MERGE,
	QD_ARM_ENDS, /* and the other one goes on alone */
	QD_RUN_SPLITS,
	QD_PATH_ENDS
} QdEventKind;

typedef struct QdEvent
{
	QdEventKind kind;
	QdAddress address; /* of memory; the instruction tells which registers it uses */
	QdScalar type;
	QdValue value;
} QdEvent;

struct QdMachine;

typedef struct QdObserver
{
	void (*notify)(struct QdObserver *observer, struct QdMachine *machine, const QdEvent *event);
} QdObserver;

/* What a build took. */
typedef struct QdBuildCost
{
	size_t operations; /* with those that no output needs */
	size_t steps;
	size_t cells; /* of the memory that it had at its end */
} QdBuildCost;

typedef struct QdBuildOptions
{
	QdParam params;
	QdBranching branching;
	QdLimits limits;
	bool takes_all_writes; /* that the caller could see, and what is printed, as outputs; or none */

	/* What the caller wants to know besides. Each may be NULL. */
	uint32_t **origins;      /* for each operation's node, the instruction that first made it */
	QdNotices *notices;      /* gets the program's, and then the run's, up to any error */
	QdMissingParam *missing; /* set just before that error is raised */
	QdObserver *observer;    /* hears of every step */
	QdBuildCost *cost;       /* set if the build succeeds */
} QdBuildOptions;

/* "split", "merge" and "select". The default has no name. */
extern const char *const qd_branching_names[];

/* The mode of this name, in any case; or else the default. */
QdBranching qd_find_branching(const char *name);

/* The same, but raises an error if no mode has the name. */
QdBranching qd_branching_named(const char *name);

/* Returns the determinant. Raises an error if params lack something, or at a limit. */
QdGraph qd_build(const QdProgram *program, const QdBuildOptions *options);

#endif
