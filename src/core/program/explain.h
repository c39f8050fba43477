/* Traces a determinant's operations back to the source that made them. */
#ifndef QD_EXPLAIN_H
#define QD_EXPLAIN_H

#include "core/program/build.h"

/* A line of C, or a flowchart's block. An operation counts for the one that first made it. */
typedef struct QdExplainedLine
{
	const char *text;
	size_t length;
	int64_t number;
	bool has_number; /* a block's Id need not be one */
	uint32_t operations;
	uint32_t critical_levels; /* on which one of its operations lies on a longest path */
	uint32_t last_critical_level;
} QdExplainedLine;

typedef QD_VECTOR(QdExplainedLine) QdExplanation;

QdExplanation qd_explain(const QdSource *source, const QdProgram *program, QdBuildOptions options);

#endif
