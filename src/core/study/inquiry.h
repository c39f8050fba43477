/* The state of qd_find_formulas, which the search fills in and the wording reads. */
#ifndef QD_INQUIRY_H
#define QD_INQUIRY_H

#include "core/study/family.h"
#include "core/study/formulas.h"

/* A law that gives all the trials so far, if one was found. */
typedef struct QdHypothesis
{
	QdLaw law;
	bool is_challenged; /* since it was last fitted */
} QdHypothesis;

typedef struct QdInquiry
{
	QdFamily *family;
	QdSizeDomain accepted;
	double effort;
	QdHypothesis of[QD_MAIN_METRICS];
} QdInquiry;

/* verdict.c: whether a metric's law is verified, and the words for it. */
QdFormulaFinding qd_judge(const QdInquiry *inquiry, QdMetric metric);

#endif
