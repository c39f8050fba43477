/*
 * Random structured programs. A tree can be drawn as a flowchart, and it can be run directly, with
 * none of the code under test: that run is the oracle for the flowchart's determinant.
 */
#ifndef TREE_H
#define TREE_H

#include "unit/determinants.h"

#define EXTENT 2
#define ITERATIONS 3

typedef enum Variable
{
	IN_A,
	IN_B,
	IN_ARRAY,
	IN_EPSILON, /* never assigned, so a comparison with it is always on data */
	SCRATCH,
	SCRATCH_ARRAY,
	OUT_X,
	OUT_ARRAY,
	OUT_MESSAGE,
	INDEX, /* an index that decisions may set */
	COUNTER,
	ITERATION,
	EMPOUT,
	VARIABLE_COUNT
} Variable;

extern const char *const variable_names[VARIABLE_COUNT];

typedef struct Expression
{
	QdOp op; /* QD_INPUT for any variable */
	double number;
	const char *text;
	Variable variable;
	const struct Expression *operand[3]; /* an element has its index as the first */
} Expression;

typedef enum StatementKind
{
	ASSIGN,
	IF,
	FOR_EACH,
	STOP,            /* if the condition is stops_on, runs the body and leaves the iteration */
	ITERATE,         /* while it <= iterations */
	ITERATE_AT_FOOT, /* until it > iterations, tested after the body */
	ITERATE_WHILE,   /* while condition & it <= iterations */
	ITERATE_BOUNDED  /* while it <= iterations & condition */
} StatementKind;

typedef struct Statement
{
	StatementKind kind;
	const Expression *target;
	const Expression *value; /* or condition */
	bool stops_on;
	const struct Statement *body;
	const struct Statement *otherwise;
	const struct Statement *next;
} Statement;

typedef enum Ending
{
	FINISHED,
	CANCELLED,
	RAN_OUT,
	DECIDED_ON_UNDEFINED, /* such a run has no result to agree with */
	ENDING_COUNT
} Ending;

typedef struct Run
{
	double cells[VARIABLE_COUNT][EXTENT]; /* NaN for undefined */
	const char *message;                  /* the value of OUT_MESSAGE, if that is a text */
	Ending ending;
	bool stopped_on[2];
	bool stopped_late; /* after going on at least once */
	bool short_circuited;
} Run;

const Statement *random_tree(void);
const char *flowchart_of(const Statement *tree);
QdGraph build_tree(const char *flowchart, QdBranching branching);

/* The run starts with its inputs in its cells, and zeros elsewhere. */
void run_tree(const Statement *tree, Run *run);

#endif
