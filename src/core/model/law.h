/* A law is what can be said exactly of a measure: one formula or a few, each with its domain. */
#ifndef QD_LAW_H
#define QD_LAW_H

#include "core/model/domain.h"

#define QD_MAX_CASES 4

typedef struct QdCase
{
	QdFormula formula;
	QdSizeDomain domain;
	double fitted[QD_MAX_VARIABLES]; /* the greatest values that the search for it saw */
} QdCase;

/* The cases may overlap, and need not cover all sizes. With none, there is no law. */
typedef struct QdLaw
{
	int count;
	QdCase cases[QD_MAX_CASES];
} QdLaw;

typedef struct QdLawSearch
{
	QdSizeDomain domain; /* the sizes that there are */
	double effort;       /* of each search for a formula, as qd_search_exact takes it */

	/*
	 * The law will be challenged, so it may have narrow bounds. And the largest samples only test a
	 * formula, and do not help to find it.
	 */
	bool is_for_challenge;
} QdLawSearch;

/* Every case gives all the samples in its domain, and has enough of them to be no coincidence. */
QdLaw qd_find_law(const QdSamples *samples, const QdLawSearch *search);

/* The first sample that the law gets wrong, or NULL. */
const QdSample *qd_counterexample(const QdLaw *law, const QdSamples *samples);

/* The case that holds at this point, or NULL. */
const QdCase *qd_case_at(const QdLaw *law, const double *point);

/* The set of the variables that the formulas, or the choice among them, depend on. */
unsigned qd_law_variables(const QdLaw *law);

/* Whether the cases leave out no sample but at the smallest sizes. */
bool qd_is_complete(const QdLaw *law, const QdSamples *samples);

/* "2n for n ≥ 3", or "n/2 for even n; (n − 1)/2 for odd n". */
const char *qd_format_law(const QdLaw *law, const char *const *names, QdNotation notation);

#endif
