/* The formulas of a program's measures, checked by building sizes that their fit has not seen. */
#ifndef QD_FORMULAS_H
#define QD_FORMULAS_H

#include "core/model/law.h"
#include "core/program/sizes/search.h"
#include "core/study/metric.h"

#define QD_MAX_EFFORT 1000

/* What can be said of one measure. */
typedef struct QdFormulaFinding
{
	const char *formula[QD_LATEX + 1]; /* in each notation: a law, an order of growth, or NULL */
	bool is_exact;                     /* it is a law */
	bool is_verified;
	const char *basis;  /* the sizes that it rests on */
	const char *caveat; /* what is left open, or NULL */
} QdFormulaFinding;

typedef struct QdFormulaFindings
{
	bool has_sizes;   /* that could vary */
	bool is_searched; /* and the program built at some */
	QdFormulaFinding of[QD_MAIN_METRICS];
} QdFormulaFindings;

typedef struct QdFormulaRequest
{
	QdBuildRequest build; /* the sizes among its params vary, and the rest stay */
	double effort;        /* 1 takes about a second */

	/* Measures that need no build. Those at params of another shape are passed over. */
	const QdMeasured *known;
	size_t known_count;
} QdFormulaRequest;

/* The basis and the caveat together. */
const char *qd_note_of(const QdFormulaFinding *finding);

/* Raises an error only if the program does not compile, or the given params are wrong. */
QdFormulaFindings qd_find_formulas(const QdFormulaRequest *request);

/* The law of samples that cannot be added to. It is quick, as a report needs many. */
QdLaw qd_law_of_stored(const QdSamples *samples);

/* What that law, or else the order of growth, lets one say. It is never verified. */
QdFormulaFinding qd_finding_of_stored(const QdSamples *samples, const QdLaw *law);

#endif
