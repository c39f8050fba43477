/* "a[i + 100] = a[i]" has no dependence at n = 16, so a survey also needs sizes past such
 * constants. */
#ifndef QD_LARGER_SIZES_H
#define QD_LARGER_SIZES_H

#include "core/program/survey/survey.h"

typedef struct QdLargerSizes
{
	QdLoopReports reports;   /* of all the runs together */
	const char **changed_at; /* for each, the params that last changed its verdict; or NULL */
} QdLargerSizes;

/* Adds runs at those that it can find and build. A constant that none is past gets a notice. */
QdLargerSizes qd_survey_larger_sizes(QdSurvey *survey, const QdProgram *program, const char *entry,
									 const QdBuildOptions *options, QdNotices *notices);

#endif
