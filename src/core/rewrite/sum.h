/*
 * The bound of a loop, as a sum of the user's own terms: "LAST(n) - i + 2" has the terms "LAST(n)"
 * and "i". So bounds can be added and compared, and are written back with their macros.
 */
#ifndef QD_SUM_H
#define QD_SUM_H

#include "core/rewrite/words.h"

typedef struct QdSummand
{
	const char *text;
	int64_t factor;
} QdSummand;

typedef struct QdSum
{
	QD_VECTOR(QdSummand) terms;
	int64_t constant;
} QdSum;

QdSum qd_read_sum(const char *text);
const char *qd_sum_text(QdSum sum);

/* a + factor * b */
QdSum qd_add_sums(QdSum a, int64_t factor, QdSum b);

static inline QdSum
qd_sum_plus(QdSum sum, int64_t number)
{
	sum.constant += number;
	return sum;
}

/* Whether a - b is a number that is not negative. */
bool qd_surely_at_least(QdSum a, QdSum b);

bool qd_sum_mentions(QdSum sum, const char *name);

/* The factor of the name; false if the name is also inside some other term. */
bool qd_factor_of(QdSum sum, const char *name, int64_t *factor);

/* The sum with the value in the place of the name, inside other terms too. */
QdSum qd_sum_with(QdSum sum, const char *name, QdSum value);

/* One term that chooses between the two when the program runs. */
QdSum qd_larger_sum(QdSum a, QdSum b);
QdSum qd_smaller_sum(QdSum a, QdSum b);

#endif
