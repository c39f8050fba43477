/* Traces a determinant's operations back to the source that made them. */
#ifndef QD_EXPLAIN_H
#define QD_EXPLAIN_H

#include "core/program/build.h"

/* A line of C, or a flowchart's block. An operation counts for the one that first made it. */
typedef struct QdExplainedLine
{
	const char *text; /* with no terminator */
	size_t length;
	const char *file;     /* as line markers name it, or else the source; NULL if neither does */
	const char *function; /* in a trace; otherwise NULL */
	const char *block;    /* its Id; NULL for a line of C */
	int64_t number;       /* in its file; or the Id, if has_number */
	bool has_number;
	uint64_t operations;
	uint64_t critical_levels; /* on which one of its operations lies on a longest path */
} QdExplainedLine;

typedef QD_VECTOR(QdExplainedLine) QdExplainedLines;

typedef struct QdExplanation
{
	QdGraph graph;
	QdExplainedLines lines;  /* in the source's order; those of a file included twice stand once */
	const uint32_t *line_of; /* for each operation's node, a position in those */
} QdExplanation;

/* Builds the program, which was compiled from this source. */
QdExplanation qd_explain(const QdSource *source, const QdProgram *program, QdBuildOptions options);

#endif
