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

/* Which search a dictionary is for. They are bits, so that a factor can list its uses. */
typedef enum QdDictionaryUse
{
	QD_FOR_EXACT = 1,
	QD_FOR_APPROXIMATE = 2, /* leaves out what could only follow the noise */
	QD_FOR_EXPONENT = 4     /* approximates the logarithm of the values */
} QdDictionaryUse;

/* Lists the products in the variables that vary, leaving out those that these samples rule out. */
QdDictionary qd_dictionary(const QdSamples *samples, QdDictionaryUse use, size_t max_products);

/* How unlikely a product is in a real formula. Two units are about a bit. */
int qd_product_cost(const QdProduct *product);

/*
 * The cost of a formula with whole coefficients: that of its products, and of its numbers' digits.
 */
double qd_formula_cost(const QdFormula *formula);

/* Whether a factor is one that textbooks use: a logarithm of the size itself, 2^n or n!. */
bool qd_is_common_factor(QdFactor factor);

/* A new array of the largest set of samples that differ only in this variable. */
QdSamples qd_longest_line(const QdSamples *samples, int variable);

/* At most so many of the samples, spread over the whole. */
QdSamples qd_subsample(const QdSamples *samples, size_t count);

/*
 * Finds the cheapest formula that it can that gives every sample. An effort of 1 is a full search.
 */
bool qd_search_exact(const QdSamples *samples, double effort, QdFormula *formula);

/* For a formula that gives every sample: how many more points would rule out a coincidence. */
int qd_missing_evidence(const QdFormula *formula, const QdSamples *samples);

/* The model of a few products that predicts the samples best. There always is one. */
QdFormula qd_search_approximate(const QdSamples *samples);

/*
 * The formula's worst error, relative to each value or, where that is 0, to the least that is not.
 */
double qd_max_relative_error(const QdFormula *formula, const QdSamples *samples);

/* The number of different points, when only these variables count. */
size_t qd_count_points(const QdSamples *samples, unsigned variables);

#endif
