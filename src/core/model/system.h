/*
 * The equations that an exact formula must meet, with a column for each product.
 *
 * Columns are taken modulo a prime, so that n! beside 1 costs no precision, and their rows are
 * mixed at random, so that any few rows stand for all.
 */
#ifndef QD_SYSTEM_H
#define QD_SYSTEM_H

#include "core/model/modular.h"
#include "core/model/search.h"

#define QD_MAX_ROWS 40

typedef struct QdSystem
{
	const QdSamples *samples;
	size_t suspect; /* the sample to check first */
	QdDictionary dictionary;
	int row_count; /* one more is filled in, which depends on these */
	QdResidue (*columns)[QD_MAX_ROWS];
	QdResidue target[QD_MAX_ROWS];
	QdFormula best;
	double best_cost; /* infinite until there is a solution */
} QdSystem;

QdSystem qd_system(const QdSamples *samples);

/*
 * Takes up to 2 * QD_MAX_ROWS columns in order, until they give the values with a row to spare.
 * Keeps that formula if it gives every sample, has small coefficients and is the cheapest yet.
 */
void qd_solve(QdSystem *system, const uint32_t *columns, int count);

#endif
