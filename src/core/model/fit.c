/*
 * Fitting tries four things in turn, and takes the first that succeeds:
 *
 *     QD_EXACT          the cheapest formula that gives every sample (exact.c), if the
 *                       samples are enough to rule out a coincidence (evidence.c)
 *     QD_EXACT_ABOVE    the same without the one or two smallest sizes
 *     QD_UNCONFIRMED    the first formula after all, if it is a plain one
 *     QD_APPROXIMATE    a least-squares model (approximate.c)
 *
 * So 3n at n = 2, 3, 4, 5 is exact, and at n = 2, 4, 8 it is unconfirmed. At n = 1 to 7, with 1 in
 * place of its first value, it is exact from n = 2.
 *
 * Both searches choose among the products of dictionary.c. note.c puts what a fit leaves open into
 * words, and notation.c writes the formula.
 */
#include "core/model/search.h"

#include <math.h>

/* Fewer points than this give no formula, and fewer than the next give a poor one. */
#define MIN_POINTS 3
#define GOOD_POINTS 6

/* How many of a variable's smallest values may be exceptions to a formula. */
#define MAX_EXCEPTIONS 2

/* The effort that all the searches for a formula with exceptions share. */
#define EXCEPTIONS_EFFORT 0.3

/* A plain formula has no more factors than this, and with any, costs no more than that. */
#define MAX_PLAIN_FACTORS 2
#define MAX_PLAIN_COST 32

/* Looks for an exact formula without the "skipped" smallest values of each of these variables. */
static bool
fit_above(const QdSamples *samples, const QdValues *values, unsigned variables, size_t skipped,
		  QdFit *fit)
{
	QdSamples rest = *samples;

	for (int v = 0; v < samples->variable_count; v++)
		fit->valid_from[v] = values[v].items[variables >> v & 1 ? skipped : 0];
	rest.items = QD_NEW(QdSample, samples->count);
	rest.count = 0;
	for (size_t i = 0; i < samples->count; i++)
	{
		bool is_above = true;

		for (int v = 0; v < samples->variable_count; v++)
			is_above &= samples->items[i].point[v] >= fit->valid_from[v];
		if (is_above)
			rest.items[rest.count++] = samples->items[i];
	}

	/* Choosing what to leave out is one more thing fitted, so one more point must be spare. */
	double effort = EXCEPTIONS_EFFORT / MAX_EXCEPTIONS / (samples->variable_count + 1);
	bool found = qd_search_exact(&rest, effort, &fit->formula) &&
				 qd_count_points(&rest, qd_formula_variables(&fit->formula) | variables) >=
					 fit->formula.count + QD_SPARE_POINTS + skipped &&
				 qd_missing_evidence(&fit->formula, &rest) == 0 &&
				 isfinite(qd_max_relative_error(&fit->formula, samples));

	qd_free(rest.items);
	return found;
}

/*
 * Tries fit_above for each variable, and then for all. Many formulas fail at n = 1 or 2 alone, and
 * predict far better than any compromise would.
 */
static bool
fit_with_exceptions(const QdSamples *samples, QdFit *fit)
{
	QdValues values[QD_MAX_VARIABLES];

	for (int v = 0; v < samples->variable_count; v++)
		values[v] = qd_values_of(samples, v);
	for (size_t skipped = 1; skipped <= MAX_EXCEPTIONS; skipped++)
	{
		unsigned all = 0;

		for (int v = 0; v < samples->variable_count; v++)
		{
			if (values[v].count < skipped + MIN_POINTS)
				continue;
			if (fit_above(samples, values, 1U << v, skipped, fit))
				return true;
			all |= 1U << v;
		}
		if (__builtin_popcount(all) > 1 && fit_above(samples, values, all, skipped, fit))
			return true;
	}
	return false;
}

/* Whether a formula is simple enough to be worth showing although it is unconfirmed. */
static bool
is_plain(const QdFormula *formula)
{
	int factors = 0;

	for (int i = 0; i < formula->count; i++)
	{
		if (!qd_is_common_factor(formula->products[i].factors[0]))
			return false;
		factors += formula->products[i].factors[0].kind != QD_NO_FACTOR;
	}
	return factors == 0 ||
		   (factors <= MAX_PLAIN_FACTORS && qd_formula_cost(formula) <= MAX_PLAIN_COST);
}

QdFit
qd_fit(const QdSamples *samples)
{
	int points = (int) qd_count_points(samples, QD_ALL_VARIABLES);
	QdFit fit = {.missing_points = QD_MAX(GOOD_POINTS - points, 0)};
	QdFormula match;

	if (samples->variable_count == 0 && samples->count == 1)
		return (QdFit){.kind = QD_UNCONFIRMED,
					   .formula = {.count = samples->items[0].value != 0,
								   .coefficients = {samples->items[0].value},
								   .denominator = 1}};
	if (points < MIN_POINTS)
		return fit;

	bool matches = qd_search_exact(samples, 1, &match);
	int missing = matches ? qd_missing_evidence(&match, samples) : 0;
	bool is_confirmed = matches && missing == 0;

	/* Rare factors may be there only to explain a small size, and a plainer formula holds above it.
	 */
	bool has_exceptions =
		(!is_confirmed || !is_plain(&match)) && fit_with_exceptions(samples, &fit);

	if (is_confirmed && (!has_exceptions || qd_max_relative_error(&fit.formula, samples) == 0))
		return (QdFit){.kind = QD_EXACT, .formula = match};
	if (has_exceptions)
		fit.kind = QD_EXACT_ABOVE;
	else if (matches && is_plain(&match))
		return (QdFit){.kind = QD_UNCONFIRMED, .formula = match, .missing_points = missing};
	else
	{
		fit.kind = QD_APPROXIMATE;
		fit.formula = qd_search_approximate(samples);
	}
	fit.max_relative_error = qd_max_relative_error(&fit.formula, samples);
	return fit;
}
