/* All that "qdet analyse" and qdet.analysis() find out. Their outputs only present it. */
#ifndef QD_ANALYSIS_H
#define QD_ANALYSIS_H

#include "core/analysis/entry.h"
#include "core/graph/measure.h"
#include "core/loops/table.h"
#include "core/study/formulas.h"

#define QD_OUTLINE_BUCKETS 256

/* A profile that is short enough to draw: the widest level of each "step" levels. */
typedef struct QdOutline
{
	uint64_t step;
	uint32_t count;
	uint64_t widest[QD_OUTLINE_BUCKETS];
} QdOutline;

/* What a trace has for its balanced width. */
#define QD_UNMEASURED UINT64_MAX

/* In 64 bits, since those of a trace have no limit. */
typedef struct QdTotals
{
	uint64_t height;
	uint64_t width;
	uint64_t work;
} QdTotals;

typedef struct QdAnalysis
{
	const QdInput *input;
	QdEntry entry;        /* zeroed unless the input is C */
	const char *branches; /* NULL for a determinant */
	QdParam params;
	QdCStrings chosen;  /* the paths of those params that the user did not give */
	QdAttempt *failure; /* if the build failed, and then the rest is zeroed */

	QdGraph graph;
	QdTotals written;
	QdTotals balanced;
	QdOutline levels;
	QdOutline balanced_levels;
	QdCStrings inputs; /* by array and field, as in p(1..8).x */
	QdCStrings outputs;
	QdExplainedLines lines;      /* none for a determinant */
	QdLoopTable loops;           /* likewise */
	QdFormulaFindings *formulas; /* NULL unless qd_add_formulas has searched */
	QdNotices notices;
} QdAnalysis;

/* Hears of each step as it begins, as in "balancing 500 operations". */
typedef void QdAnnouncer(const char *format, ...) QD_PRINTF(1, 2);

/* Chooses the entry and the sizes that the request leaves out. */
QdAnalysis qd_analyse(const QdInput *input, QdBuildRequest request, QdAnnouncer *announce);

/* The first file's name, or "program". */
const char *qd_analysed_file(const QdAnalysis *analysis);

/* The entry's name, or else the file's. */
const char *qd_analysis_title(const QdAnalysis *analysis);

/* Work over height: the most that any number of processors can gain. NaN if there is no work. */
double qd_parallelism(const QdTotals *measures);

#endif
