/*
 * The equations that an exact formula must meet, with a column for each product.
 *
 * Columns are taken modulo a prime, so that n! beside 1 costs no precision, and their rows are
 * mixed at random, so that any few rows stand for all.
 */
#ifndef QD_EQUATIONS_H
#define QD_EQUATIONS_H

#include "core/model/modular.h"
#include "core/model/search.h"

#define QD_MAX_EQUATIONS 40

typedef struct QdFitEquations
{
	const QdSamples *samples;
	size_t suspect; /* the sample to check first */
	QdDictionary dictionary;
	int row_count; /* one more is filled in, which depends on these */
	QdResidue (*columns)[QD_MAX_EQUATIONS];
	QdResidue target[QD_MAX_EQUATIONS];
	QdFormula best;
	double best_cost; /* infinite until there is a solution */
} QdFitEquations;

QdFitEquations qd_fit_equations(const QdSamples *samples);

/*
 * Takes up to 2 * QD_MAX_ROWS columns in order, until they give the values with a row to spare.
 * Keeps that formula if it gives every sample, has small coefficients and is the cheapest yet.
 */
void qd_try_products(QdFitEquations *equations, const uint32_t *columns, int count);

#endif
