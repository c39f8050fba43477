/*
 * The linear equations for an exact formula's coefficients. Each sample gives a row, each product
 * of the dictionary a column, and the samples' values the target.
 *
 * Two things make them cheap to solve millions of times. They are taken modulo a prime, so that n!
 * beside 1 costs no precision. And each row is replaced by a random combination of all, so that any
 * few rows stand for all: if k products give the target in k + 1 such rows, they give it in every
 * row, but for a chance of 1 in 2^61.
 *
 * A solution comes out as residues. Rational reconstruction turns them into small fractions: modulo
 * 101, say, 51 is 1/2, since 2 × 51 = 1. The formula is then checked at every sample in ordinary
 * arithmetic, so chance can lose a formula but never pass a wrong one.
 */
#ifndef QD_EQUATIONS_H
#define QD_EQUATIONS_H

#include "core/model/modular.h"
#include "core/model/search.h"

#define QD_MAX_EQUATIONS 40

typedef struct QdFitEquations
{
	const QdSamples *samples;
	size_t last_missed; /* the sample at which the last formula failed */
	QdDictionary dictionary;
	int row_count; /* independent ones; below the maximum, one dependent row follows them */
	QdResidue (*columns)[QD_MAX_EQUATIONS];
	QdResidue target[QD_MAX_EQUATIONS];
	QdFormula best;
	double best_cost; /* infinite until there is a solution */
} QdFitEquations;

/* Makes the dictionary and its columns, from the samples that are whole numbers. Fewer, if quick.
 */
QdFitEquations qd_fit_equations(const QdSamples *samples, bool is_quick);

/*
 * Takes up to 2 * QD_MAX_EQUATIONS columns in order, until they give the target with a row to
 * spare. That formula becomes the best, if it has small coefficients, gives every sample and is the
 * cheapest yet.
 */
void qd_try_products(QdFitEquations *equations, const uint32_t *columns, int count);

#endif
