/* Which points of a family to build. Each function spends about its allowance at the most. */
#ifndef QD_EXPLORE_H
#define QD_EXPLORE_H

#include "core/study/family.h"

typedef struct QdSurveyPlan
{
	double least; /* size */
	double most;  /* unless the program has a greater constant */
	double allowance;
} QdSurveyPlan;

/* Sizes to fit a formula to. Programs with the same variables get the same, as far as each goes. */
void qd_survey_sizes(QdFamily *family, const QdSurveyPlan *survey);

/* Sizes of the domain at which a wrong formula would show. Each round has new ones. */
void qd_challenge(QdFamily *family, const QdSizeDomain *domain, int round, double allowance);

#endif
