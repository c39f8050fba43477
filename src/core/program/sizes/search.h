/* Builds a program, and searches for sizes that work if some were left out. */
#ifndef QD_SIZE_SEARCH_H
#define QD_SIZE_SEARCH_H

#include "core/program/explain.h"
#include "core/program/sizes/schemes.h"
#include "core/program/sizes/shrink.h"

typedef struct QdBuildRequest
{
	const QdSource *source;
	const char *entry; /* NULL for a flowchart */
	QdParam params;    /* those that the user gave */
	QdBranching branching;
	QdLimits limits;

	/* These may be left out. */
	QdShrinking shrinking;
	bool takes_all_writes; /* as in QdBuildOptions */
	bool explains;         /* an attempt's explanation has its lines, and not only its graph */
	void (*announce)(const struct QdBuildRequest *request, const QdParam *params); /* each build */
} QdBuildRequest;

/* One build, whether it failed or not. */
typedef struct QdAttempt
{
	const QdProgram *program;
	QdParam params;
	QdMissingParams chosen; /* those params that the user did not give */
	QdTryResult outcome;
	QdMissingParam missing; /* if that is why it failed */
	QdNotices notices;
	QdExplanation explanation; /* unless it failed */
} QdAttempt;

/* The given limits, or those that keep a build to a fraction of a second where they are lower. */
QdLimits qd_trial_limits(QdLimits limits);

/* Returns the best attempt. It raises an error only if the program does not compile. */
QdAttempt qd_search_sizes(const QdBuildRequest *request);

/* One build with exactly these params. */
QdAttempt qd_attempt_build(const QdBuildRequest *request, const QdProgram *program, QdParam params,
						   QdLimits limits);

/* The number of operations in its determinant; 0 if it failed. */
uint32_t qd_work_of_attempt(const QdAttempt *attempt);

#endif
