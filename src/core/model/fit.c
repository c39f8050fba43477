#include "core/model/search.h"

#include <math.h>

/* Fewer points than this give no formula, and fewer than the next give a poor one. */
#define MIN_POINTS 3
#define GOOD_POINTS 6

/* How many of a variable's smallest values may be exceptions to a formula. */
#define MAX_EXCEPTIONS 2

/* The effort that all the searches for a formula with exceptions share. */
#define EXCEPTIONS_EFFORT 0.3

/* Tries the samples in which each of these variables is past its few smallest values. */
static bool
fit_above(const QdSamples *samples, const QdValues *values, unsigned variables, size_t skipped,
		  QdFit *fit)
{
	QdSamples rest = *samples;

	for (int v = 0; v < samples->variable_count; v++)
		fit->above[v] = values[v].items[variables >> v & 1 ? skipped : 0];
	rest.items = QD_NEW(QdSample, samples->count);
	rest.count = 0;
	for (size_t i = 0; i < samples->count; i++)
	{
		bool is_above = true;

		for (int v = 0; v < samples->variable_count; v++)
			is_above &= samples->items[i].point[v] >= fit->above[v];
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

/* Many formulas fail at n = 1 or 2 alone, and predict far better than any compromise would. */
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

/* Whether it is worth showing although unconfirmed. */
static bool
is_plain(const QdFormula *formula)
{
	int factors = 0;

	for (int i = 0; i < formula->count; i++)
	{
		if (!qd_is_common(formula->products[i].factors[0]))
			return false;
		factors += formula->products[i].factors[0].kind != QD_NO_FACTOR;
	}
	return factors == 0 || (factors <= 2 && qd_formula_cost(formula) <= 32);
}

QdFit
qd_fit(const QdSamples *samples)
{
	int points = (int) qd_count_points(samples, ~0U);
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

	if (matches && missing == 0)
		return (QdFit){.kind = QD_EXACT, .formula = match};
	if (fit_with_exceptions(samples, &fit))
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
