/* "a[i + 100] = a[i]" has no dependence at n = 16, so a survey also needs sizes past such
 * constants. */
#ifndef QD_LARGER_SIZES_H
#define QD_LARGER_SIZES_H

#include "core/program/survey/survey.h"

/* Adds runs at those that it can find and build. A constant that none is past gets a notice. */
void qd_survey_larger_sizes(QdSurvey *survey, const QdProgram *program, const char *entry,
							const QdBuildOptions *options, QdNotices *notices);

#endif
