/*
 * A verdict on each loop of a program, from symbolic runs. Both arms of every decision on data
 * count, and an index from data is any place that it can reach, so a verdict holds for all data at
 * the sizes that were run. Runs add up: a loop is parallel only if it was in all of them.
 */
#ifndef QD_SURVEY_H
#define QD_SURVEY_H

#include "core/loops/verdict.h"
#include "core/program/build.h"
#include "core/program/preprocessor/token.h"

/* How the code at a loop can name a variable, which decides what a pragma can do with it. */
typedef enum QdReach
{
	QD_BY_NAME,     /* a variable, an array or a struct that is in scope */
	QD_BY_POINTER,  /* memory that a pointer in scope points to */
	QD_OUT_OF_REACH /* such as a static variable of a function that the loop calls */
} QdReach;

/* One that is declared inside the loop, or that only one iteration touches, is not listed. */
typedef struct QdLoopVariable
{
	const char *name; /* at the loop; or its own, if it is out of reach */
	QdReach reach;
	QdRole role;
	QdUpdate update; /* of a reduced one */
	bool is_floating;
	bool is_array;
	bool is_used_after;    /* what the loop leaves in it, or may be by the caller */
	bool has_plain_access; /* besides the updates of a reduced one by its one operation */
	bool is_updated;       /* somewhere in the loop, by a statement such as s += x */
	int64_t bytes;         /* of one that is declared with a fixed size; else 0 */
	bool has_members;      /* it is a struct, or holds them */
	bool is_static;        /* a global too */

	/* Each is C that is valid at the loop, or NULL if none was found that held in every run. */
	const char
		*length; /* by pointer: how many elements from its first the loop can touch, as "n * m" */
	const char *element; /* if each execution touches only one: "C[i][j]", "*sum", "s.total" */
	const char *step;    /* of a counter */

	/* The dependence that matters most; for a private variable, what would race if it were shared.
	 */
	QdDependenceKind kind;
	QdPlace source;
	QdPlace sink;
	int64_t distance; /* 0 if not known */
} QdLoopVariable;

typedef struct QdLoopReport
{
	QdPlace place;
	const QdCToken *keyword; /* its for, while or do among program->unit's tokens; or NULL */
	const char *function;    /* NULL in a flowchart */
	int depth;               /* from 1, counting the loops around the calls that lead to it */
	int parent;              /* the position of the report on the loop around it, or -1 */

	/* Of the first run. */
	uint64_t executions;
	uint64_t iterations; /* in all executions together */
	double share;        /* of the work, from 0 to 1 */
	double gain;         /* the share that would be saved with a processor for each iteration */
	bool is_uneven;      /* its iterations do very different amounts of work, as over a triangle */

	QdVerdict verdict;
	const char
		*reason; /* whole sentences, with what would remove a dependence, and what it rests on */
	const char
		*pragma; /* "#pragma omp parallel for ...", if that alone makes it parallel; or NULL */
	const char *clauses; /* the end of that, from the blank after "for"; "" if it needs none */
	QdObstacle obstacle;
	QdPlace obstacle_at;
	QD_VECTOR(QdLoopVariable) variables; /* carried ones first */
	const char *counter;                 /* of a "for" in OpenMP's canonical form, or else NULL */

	/* Why a good verdict may not hold at other params. */
	QdPlace unreached; /* code in it, or in what it calls, that no run has reached; or no source */
	const char
		*index_array; /* given in params or preset, and it decides where the loop writes; or NULL */
} QdLoopReport;

/* In the order of the source. */
typedef QD_VECTOR(QdLoopReport) QdLoopReports;

typedef struct QdSurvey QdSurvey;

QdSurvey *qd_begin_survey(const QdProgram *program);

/*
 * Adds a run, and returns its determinant, with branches => 'select' and all writes as outputs.
 * After an error the survey is as it was before. Otherwise it now needs the pool that the run was
 * in.
 */
QdGraph qd_survey(QdSurvey *survey, const QdBuildOptions *options);

/* On every loop of the entry and of what it calls, also those that never ran. */
QdLoopReports qd_loop_reports(QdSurvey *survey);

/* The positions of the reports, those that would gain most first. */
uint32_t *qd_rank_loops(const QdLoopReports *reports);

#endif
