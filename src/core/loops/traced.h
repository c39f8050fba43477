/*
 * The loops of a traced run, as its runtime writes them down, in the machine's byte order:
 *
 *     QdTracedLoops       once
 *     QdTracedLoop        for each loop that was reached; they are numbered from 1
 *     QdTracedVariable    for each variable that iterations conflict on, in the order of the loops
 *     texts               each with a zero byte; a record gives where one starts, and 0 is ""
 *
 * These are findings, not verdicts: judgement.h makes those, as it does for a symbolic run.
 */
#ifndef QD_TRACED_H
#define QD_TRACED_H

#include "core/base/notice.h"
#include "core/loops/table.h"

/* Work is floating arithmetic. A program that has none is measured in iterations instead. */
typedef enum QdTracedMeasure
{
	QD_IN_OPERATIONS,
	QD_IN_ITERATIONS
} QdTracedMeasure;

typedef struct QdTracedLoops
{
	uint64_t effort[2]; /* as QdTracedMeasure */
	uint32_t loop_count;
	uint32_t variable_count;
	uint32_t text_size;
	uint32_t is_abandoned; /* the runtime ran out of room, and stopped looking for dependences */
} QdTracedLoops;

typedef struct QdTracedLine
{
	uint32_t file;
	uint32_t line; /* 0 for none */
} QdTracedLine;

typedef struct QdTracedLoop
{
	uint64_t iterations;
	uint64_t most_iterations;
	uint64_t effort[2];
	uint64_t saving[2]; /* the effort of all iterations but the longest of each execution */
	QdTracedLine at;
	uint32_t column;
	uint32_t function;
	uint32_t depth;
	uint32_t obstacle; /* the first QdObstacle that it met */
	uint32_t effect;   /* a QdEffect */
	uint32_t callee;
	QdTracedLine obstacle_at;
	QdTracedLine other_exit; /* a break, a return or a goto, taken or not */
	QdTracedLine stop;       /* where it could have ended the program, or thrown */
	uint32_t is_unfinished;  /* it was running when the trace ended */
	uint32_t variable_count;
} QdTracedLoop;

typedef struct QdTracedDependence
{
	QdTracedLine source;
	QdTracedLine sink;
	int64_t distance;
} QdTracedDependence;

/* What is known of a variable in a loop. The first three are the bits of a QdDependenceKind. */
typedef enum QdTracedMark
{
	QD_FOUND_FLOW = 1 << 0,
	QD_FOUND_ANTI = 1 << 1,
	QD_FOUND_OUTPUT = 1 << 2,
	QD_FOUND_COUNTER = 1 << 3,
	QD_FOUND_READ = 1 << 4,
	QD_FOUND_EXPOSED = 1 << 5,
	QD_FOUND_IRREGULAR = 1 << 6,
	QD_FOUND_ARRAY = 1 << 7,
	QD_FOUND_UNNAMED_STATIC = 1 << 8,
	QD_FOUND_MAY_BE_RESULT = 1 << 9,
	QD_FOUND_USED_AFTER = 1 << 10,
	QD_FOUND_LEFT_IN_PARTS = 1 << 11, /* some of what is used after is not the last iteration's */
	QD_FOUND_FREED = 1 << 12,
	QD_FOUND_RUNNING_SUM = 1 << 13,
	QD_FOUND_FORWARD = 1 << 14
} QdTracedMark;

#define QD_BETWEEN_UPDATES 3

typedef struct QdTracedVariable
{
	QdTracedDependence dependences[4]; /* for each QdDependenceKind, and then between updates */
	uint32_t name;
	uint32_t marks;
	uint32_t update; /* a QdUpdate */
	uint32_t inner_loop;
	int64_t step; /* of a counter, or 0 if it is not known */
} QdTracedVariable;

/* Checks what the runtime wrote, and gives each loop its verdict. The rows have no pragmas. */
QdLoopTable qd_read_traced_loops(const char *bytes, size_t length, QdNotices *notices);

#endif
