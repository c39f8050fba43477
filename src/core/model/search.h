/* The parts of the search for a formula. */
#ifndef QD_SEARCH_H
#define QD_SEARCH_H

#include "core/model/fit.h"

/* The searches look at no more samples than this, and their result is then held to all. */
#define QD_SEARCH_SAMPLES 64

/* A formula is exact only with this many more points than coefficients, at the least. */
#define QD_SPARE_POINTS 3

/* From here on a double cannot hold every whole number. */
#define QD_EXACT_LIMIT 0x1p53

/* The products that a formula may be made of, from the simplest on. The first is the number 1. */
typedef QD_VECTOR(QdProduct) QdDictionary;

typedef enum QdPurpose
{
	QD_FOR_EXACT = 1,
	QD_FOR_APPROXIMATE = 2, /* leaves out what could only follow the noise */
	QD_FOR_EXPONENT = 4     /* approximates the logarithm of the values */
} QdPurpose;

QdDictionary qd_dictionary(const QdSamples *samples, QdPurpose purpose);

/* How unlikely a product is in a real formula. Two units are about a bit. */
int qd_product_cost(const QdProduct *product);

/* The same for a formula with whole coefficients. */
double qd_formula_cost(const QdFormula *formula);

/* Whether a factor is one that textbooks use: a logarithm of the size itself, 2^n or n!. */
bool qd_is_common(QdFactor factor);

/* At most QD_SEARCH_SAMPLES of them, spread over the whole. */
QdSamples qd_thin_out(const QdSamples *samples);

/* The simplest formula found that gives every sample. The effort is 1 for a full search. */
bool qd_search_exact(const QdSamples *samples, double effort, QdFormula *formula);

/* How many more points it would take to rule out a coincidence. */
int qd_missing_evidence(const QdFormula *formula, const QdSamples *samples);

QdFormula qd_search_approximate(const QdSamples *samples);

/* Relative to each value, or where that is 0, to the least that is not. */
double qd_max_relative_error(const QdFormula *formula, const QdSamples *samples);

/* The number of different points, when only these variables count. */
size_t qd_count_points(const QdSamples *samples, unsigned variables);

#endif
