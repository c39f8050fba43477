/*
 * Whether a formula that gives every sample is more than a coincidence. Among millions of
 * candidates some will fit a few points of anything.
 */
#include "core/model/search.h"

#include <math.h>

#include "core/model/modular.h"

/* Two roundings of one quantity differ by a pattern of zeros and ones, as noise does. */
#define POINTS_FOR_TWINS 8
#define VALUES_FOR_TWINS 3

/* With fewer values of a variable, one of them may be all that confirms a common factor. */
#define VALUES_TO_SPARE_ONE 5

static bool
is_rounded(QdFactor factor)
{
	return factor.kind != QD_NO_FACTOR && factor.kind != QD_EXPONENTIAL &&
		   factor.kind != QD_FACTORIAL;
}

static bool
has_powers(const QdProduct *product)
{
	return memcmp(product->powers, (QdProduct){0}.powers, sizeof(product->powers)) != 0;
}

static bool
are_twins(const QdProduct *a, const QdProduct *b)
{
	return memcmp(a->powers, b->powers, sizeof(a->powers)) == 0 && is_rounded(a->factors[0]) &&
		   is_rounded(b->factors[0]) && a->factors[0].variables == b->factors[0].variables &&
		   memcmp(a->factors, b->factors, sizeof(QdFactor)) != 0;
}

static int
points_needed(const QdFormula *formula)
{
	int needed = QD_MAX(formula->count, 1) + QD_SPARE_POINTS;
	int rounded = 0;

	for (int i = 0; i < formula->count; i++)
	{
		QdFactor factor = formula->products[i].factors[0];

		if (is_rounded(factor) && ++rounded > 2)
			needed++;
		if (!qd_is_common(factor))
			needed += is_rounded(factor) && !has_powers(&formula->products[i]) ? 2 : 1;
		for (int j = 0; j < i; j++)
			if (are_twins(&formula->products[i], &formula->products[j]))
				needed += has_powers(&formula->products[i]) ? 1 : POINTS_FOR_TWINS;
	}
	return needed;
}

static QdProduct
without_variable(QdProduct product, int variable)
{
	product.powers[variable] = 0;
	if (product.factors[1].variables == 1U << variable)
		product.factors[1] = (QdFactor){0};
	if (product.factors[0].variables == 1U << variable)
	{
		product.factors[0] = product.factors[1];
		product.factors[1] = (QdFactor){0};
	}
	return product;
}

/* The values of a variable that it takes to tell the formula's factors of it from their rivals. */
static int
values_for_factors(const QdFormula *formula, int variable)
{
	QdFactor seen[2 * QD_MAX_SUMMANDS];
	int count = 0;
	int rounded = 0;
	int needed = 0;

	for (int i = 0; i < 2 * formula->count; i++)
	{
		QdFactor factor = formula->products[i / 2].factors[i % 2];
		bool is_new = factor.variables == 1U << variable;

		for (int k = 0; k < count && is_new; k++)
			is_new = memcmp(&seen[k], &factor, sizeof(factor)) != 0;
		if (!is_new)
			continue;
		seen[count++] = factor;
		needed += qd_is_common(factor) ? 1 : 2;
		if (is_rounded(factor) && rounded++ > 0)
			needed += VALUES_FOR_TWINS;
	}
	return needed;
}

/* A cubic in n fits four values of n, however many values the other variables take. */
static int
values_needed(const QdFormula *formula, int variable)
{
	int for_factors = values_for_factors(formula, variable);
	int most_alike = 0;

	for (int i = 0; i < formula->count; i++)
	{
		QdProduct rest = without_variable(formula->products[i], variable);
		int alike = 0;

		for (int j = 0; j < formula->count; j++)
		{
			QdProduct other = without_variable(formula->products[j], variable);

			alike += memcmp(&rest, &other, sizeof(rest)) == 0;
		}
		most_alike = QD_MAX(most_alike, alike);
	}
	return most_alike + for_factors + (most_alike > 2);
}

/* A formula explains nothing unless it is shorter than the values themselves. */
static int
points_to_compress(const QdFormula *formula, const QdSamples *samples)
{
	double allowance = 0;

	for (size_t i = 0; i < samples->count; i++)
		allowance += 1.3 * log2(2 + fabs(samples->items[i].value));
	return (int) ceil((qd_formula_cost(formula) - 2) / allowance * (double) samples->count);
}

static bool
agree_on(unsigned variables, const QdSample *a, const QdSample *b)
{
	for (int v = 0; v < QD_MAX_VARIABLES; v++)
		if ((variables >> v & 1) && a->point[v] != b->point[v])
			return false;
	return true;
}

/*
 * Finds as many independent samples as there are coefficients. Unless skipped is NULL, it leaves
 * out those that agree with that sample on these variables.
 */
static bool
settles_coefficients(const QdFormula *formula, const QdSamples *samples, const QdSample *skipped,
					 unsigned variables, size_t *independent)
{
	QdResidue pivots[QD_MAX_SUMMANDS][QD_MAX_SUMMANDS] = {0};
	int rank = 0;

	for (size_t i = 0; i < samples->count && rank < formula->count; i++)
	{
		QdResidue row[QD_MAX_SUMMANDS];

		qd_tick(i);
		if (skipped && agree_on(variables, skipped, &samples->items[i]))
			continue;
		for (int k = 0; k < formula->count; k++)
			row[k] = qd_residue((int64_t) fmodl(
				qd_product_value(&formula->products[k], samples->items[i].point), QD_PRIME));
		for (int k = 0; k < formula->count; k++)
		{
			QdResidue multiple = row[k];

			if (multiple != 0 && pivots[k][k] == 0)
			{
				memcpy(pivots[k], row, formula->count * sizeof(QdResidue));
				independent[rank++] = i;
				break;
			}
			for (int j = k; j < formula->count && multiple != 0; j++)
				row[j] = qd_mod_subtract(qd_mod_multiply(row[j], pivots[k][k]),
										 qd_mod_multiply(pivots[k][j], multiple));
		}
	}
	return rank == formula->count;
}

/* Otherwise some product is there only to meet one sample, or one size. */
static bool
survives_leaving_out(const QdFormula *formula, const QdSamples *samples)
{
	size_t independent[QD_MAX_SUMMANDS] = {0};
	size_t others[QD_MAX_SUMMANDS];
	bool survives = settles_coefficients(formula, samples, NULL, 0, independent);
	unsigned point = formula->count > 2 ? qd_formula_variables(formula) : ~0U;
	unsigned checked = 0;

	for (int v = 0; v < samples->variable_count; v++)
		checked |= (unsigned) (qd_count_points(samples, 1U << v) >= VALUES_TO_SPARE_ONE) << v;
	for (int k = 0; k < formula->count; k++)
		if (!qd_is_common(formula->products[k].factors[0]))
			checked |= formula->products[k].factors[0].variables;
	for (int k = 0; k < formula->count && survives; k++)
	{
		const QdSample *sample = &samples->items[independent[k]];

		survives = settles_coefficients(formula, samples, sample, point, others);
		for (int v = 0; v < samples->variable_count && survives; v++)
			if (checked >> v & 1)
				survives = settles_coefficients(formula, samples, sample, 1U << v, others);
	}
	return survives;
}

int
qd_missing_evidence(const QdFormula *formula, const QdSamples *samples)
{
	unsigned variables = qd_formula_variables(formula);
	int points = (int) qd_count_points(samples, variables ? variables : ~0U);
	int needed = points_needed(formula);

	/* That the other variables make no difference is worth something too. */
	if (samples->count >= 2 * (size_t) points && formula->count <= 2)
		needed -= 2;

	int missing =
		QD_MAX(needed - points, points_to_compress(formula, samples) - (int) samples->count);

	for (int v = 0; v < samples->variable_count; v++)
		if (variables >> v & 1)
		{
			int lacking = values_needed(formula, v) - (int) qd_count_points(samples, 1U << v);

			missing = QD_MAX(missing, lacking);
		}
	if (missing <= 0 && !survives_leaving_out(formula, samples))
		return 2;
	return QD_MAX(missing, 0);
}
