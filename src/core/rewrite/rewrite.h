/*
 * Writes the parallel program: the user's own source, with some loops reordered and some shared
 * out among OpenMP's threads. An edit is kept only if the determinant stays equal at every size
 * that is checked, and each loop that gets a pragma has the verdict for it there.
 */
#ifndef QD_REWRITE_H
#define QD_REWRITE_H

#include "core/program/build.h"

typedef struct QdParallelOptions
{
	const char *entry; /* NULL for the usual one */
	QdParam params;    /* what they leave out is chosen */
	bool is_exact;     /* leaves floating reductions out, since they regroup a sum */
	QdLimits limits;   /* of each build */
} QdParallelOptions;

/*
 * The bytes from start to end of the source's text give way to the replacement. No preprocessor
 * line lies between them, so in a bundle they are in one file, which qd_location_of names: it may
 * be a header or a second file. Text that a bundle holds twice is never edited.
 */
typedef struct QdEdit
{
	size_t start;
	size_t end;
	const char *replacement;
} QdEdit;

typedef QD_VECTOR(QdEdit) QdEdits;

/* What became of one loop of the source. */
typedef struct QdLoopOutcome
{
	QdPlace place; /* of its keyword, in the source that was given */
	const char *function;
	bool is_changed;
	const char *text; /* such as "shared out among threads", or "left: it is inside a macro" */
} QdLoopOutcome;

typedef struct QdParallelProgram
{
	const char *entry;
	QdParam params; /* the first size that was checked, with all that was chosen */

	/*
	 * In order, and none overlaps another. Unless there are none, one of them puts a comment with
	 * the sizes that were checked in front of the first function that is changed.
	 */
	QdEdits edits;
	const char *text; /* the source with those edits */

	QD_VECTOR(QdLoopOutcome) loops; /* in the order of the source */
	const char *checked_at;         /* such as "n = 0, 1, 5, 7" */
	bool regroups;                  /* a floating reduction may change the last digits */
	QdNotices notices;
} QdParallelProgram;

/* The source must be C. */
QdParallelProgram qd_parallelize(const QdSource *source, const QdParallelOptions *options);

#endif
