/* Runs a program with its parameters as numbers and its inputs as symbols. */
#ifndef QD_BUILD_H
#define QD_BUILD_H

#include "program/program.h"

typedef struct QdArgument
{
	const char *name;
	int64_t value;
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
} QdBuildOptions;

QdGraph qd_build(const QdProgram *program, const QdBuildOptions *options);

#endif
