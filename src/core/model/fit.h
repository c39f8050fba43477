/* Finds the formula of a measure from its values at some sizes. */
#ifndef QD_FIT_H
#define QD_FIT_H

#include "core/model/formula.h"

#define QD_MAX_CONSTANTS 3
#define QD_MAX_REMARK 256

/* The measure's value at one point. */
typedef struct QdSample
{
	double point[QD_MAX_VARIABLES];
	double value;
} QdSample;

/* All the numbers are finite. A variable may have one value throughout. */
typedef struct QdSamples
{
	QdSample *items;
	size_t count;
	int variable_count;
	const char *names[QD_MAX_VARIABLES];

	/* Numbers in the program that sizes meet, such as a tile's, and that a formula may need. */
	int constant_count;
	int16_t constants[QD_MAX_CONSTANTS];
} QdSamples;

/* How far a fit can be trusted, from least to most. */
typedef enum QdFitKind
{
	QD_TOO_FEW_POINTS, /* and no formula */
	QD_APPROXIMATE,
	QD_REFUTED,     /* gives every point, but not a size that was built to check it */
	QD_UNCONFIRMED, /* gives every point, but so might a coincidence */
	QD_EXACT_ABOVE, /* exact but for the smallest sizes */
	QD_EXACT
} QdFitKind;

typedef struct QdFit
{
	QdFitKind kind;
	int missing_points; /* how many more to ask the user for, or 0 */
	QdFormula formula;
	double max_relative_error;
	double valid_from[QD_MAX_VARIABLES]; /* for QD_EXACT_ABOVE: the least values where it holds */
	QdSample counterexample;             /* for QD_REFUTED */

	/* For QD_EXACT: why the program may go otherwise at larger sizes, or "". A fit has no pointers.
	 */
	char unseen_turn[QD_MAX_REMARK];
} QdFit;

/* The best formula for the samples. fit.c tells how it is found. */
QdFit qd_fit(const QdSamples *samples);

/* Two remarks with a semicolon between them. Either may be NULL. */
const char *qd_with_remark(const char *note, const char *remark);

/* What the user should know of the fit, with the sizes to add; or NULL. */
const char *qd_fit_note(const QdFit *fit, const QdSamples *samples);

/* The relative error from which a model is no guide. */
#define QD_POOR_FIT 0.25

/* Where the samples are too much alike, as in "n is always even" if usual kinds count; or NULL. */
const char *qd_remarks_on_sizes(const QdSamples *samples, bool tells_kinds);

/* How a point differs in kind from all the samples, or NULL. Its values may be NaN, for unknown. */
const char *qd_describe_novelty(const QdSamples *samples, const double *point);

/* Whether no sample is at least as large as the point in every variable. */
bool qd_is_beyond_samples(const QdSamples *samples, const double *point);

/* "n = 5, m = 7" */
const char *qd_format_point(const QdSamples *samples, const double *point);

/* Whether the formula has the sample's value, to the last digit that a double keeps. */
bool qd_gives_sample(const QdFormula *formula, const QdSample *sample);

typedef QD_VECTOR(double) QdValues;

/* The values that a variable takes, each once, in ascending order. */
QdValues qd_values_of(const QdSamples *samples, int variable);

/* Whether both vary, and one is a linear function of the other, as in m = n + 1. */
bool qd_move_together(const QdSamples *samples, int a, int b);

#endif
