/* All that "qdet analyse" finds out. The formats and the catalog only present it. */
#ifndef QD_ANALYSIS_H
#define QD_ANALYSIS_H

#include "cli/analysis/entry.h"
#include "core/graph/measure.h"
#include "core/loops/table.h"

typedef struct QdAnalysis
{
	const QdInput *input;
	QdEntry entry;        /* zeroed unless the input is C */
	const char *branches; /* NULL for a determinant */
	QdParam params;
	QdCStrings chosen; /* the paths of those params that the user did not give */

	QdGraph graph;
	QdMeasures written;
	QdMeasures balanced;
	QdCStrings inputs; /* by array and field, as in p(1..8).x */
	QdCStrings outputs;
	QdExplainedLines lines; /* none for a determinant */
	QdLoopTable loops;      /* likewise */
	QdNotices notices;
} QdAnalysis;

/* An error ends the command, and tells which entry and sizes it came from. */
QdAnalysis qd_analyse(const QdInput *input, const QdCommandLine *command_line);

/* The entry's name, or else the file's. */
const char *qd_analysis_title(const QdAnalysis *analysis);

/* Work over height: the most that any number of processors can gain. NaN if there is no work. */
double qd_parallelism(const QdMeasures *measures);

#endif
