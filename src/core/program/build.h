/* Runs a program with its parameters as numbers and its inputs as symbols. */
#ifndef QD_BUILD_H
#define QD_BUILD_H

#include "core/program/program.h"

/* One number, or an array of them, row by row. */
typedef struct QdArgument
{
	const char *name;
	int64_t value;
	int rank;
	int32_t extents[QD_MAX_RANK];
	QD_VECTOR(int64_t) elements;
} QdArgument;

typedef enum QdBranching
{
	QD_AS_USUAL, /* for the program's language */
	QD_SPLIT,
	QD_MERGE
} QdBranching;

typedef struct QdLimits
{
	int operations;
	int paths;
	int steps;
} QdLimits;

#define QD_DEFAULT_LIMITS                                                                          \
	((QdLimits){.operations = 40000000, .paths = 1000000, .steps = 1000000000})

typedef struct QdBuildOptions
{
	const QdArgument *arguments;
	size_t argument_count;
	QdBranching branching;
	QdLimits limits;

	/* If not NULL, gets for each operation's node the instruction that first made it. */
	uint32_t **origins;
} QdBuildOptions;

QdGraph qd_build(const QdProgram *program, const QdBuildOptions *options);

#endif
