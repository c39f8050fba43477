/*
 * Whether a formula that gives every sample is more than a coincidence. Among millions of
 * candidates some will fit a few points of anything, so it must pass four tests:
 *
 * Spare points. There are three more points than coefficients, and more still for rare factors. 3n
 * at n = 2, 4, 8 lacks one.
 *
 * Spare values. Each variable has enough values of its own: a cubic in n fits any four values of n,
 * however many the other variables have.
 *
 * Compression. The formula is shorter than the values that it explains.
 *
 * Leave one out. The coefficients are still settled without any one sample or size. At n = 9 to 17,
 * ⌈log₂ n⌉ is 4 except at 17, so that sample alone decides its coefficient and nothing confirms it.
 *
 * The thresholds are heuristic. Passing is evidence about these sizes, and no proof for others.
 */
#include "core/model/search.h"

#include <math.h>

#include "core/model/modular.h"

/* Two roundings of one quantity differ by a pattern of zeros and ones, which can follow noise. */
#define POINTS_FOR_RIVALS 8
#define VALUES_FOR_RIVALS 3

/* From this many values of a variable on, the formula must survive leaving out any one of them. */
#define VALUES_TO_SPARE_ONE 5

/* Whether the factor has a floor or a ceiling, and so moves in steps. */
static bool
is_rounded(QdFactor factor)
{
	return factor.kind != QD_NO_FACTOR && factor.kind != QD_EXPONENTIAL &&
		   factor.kind != QD_FACTORIAL;
}

/* Whether the product has any variable outside its factors. */
static bool
has_powers(const QdProduct *product)
{
	return memcmp(product->powers, (QdProduct){0}.powers, sizeof(product->powers)) != 0;
}

/* Whether two products differ only in how they round the same variables. */
static bool
are_rival_roundings(const QdProduct *a, const QdProduct *b)
{
	return memcmp(a->powers, b->powers, sizeof(a->powers)) == 0 && is_rounded(a->factors[0]) &&
		   is_rounded(b->factors[0]) && a->factors[0].variables == b->factors[0].variables &&
		   memcmp(a->factors, b->factors, sizeof(QdFactor)) != 0;
}

/* The test of spare points: how many the formula takes. */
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
		if (!qd_is_common_factor(factor))
			needed += is_rounded(factor) && !has_powers(&formula->products[i]) ? 2 : 1;
		for (int j = 0; j < i; j++)
			if (are_rival_roundings(&formula->products[i], &formula->products[j]))
				needed += has_powers(&formula->products[i]) ? 1 : POINTS_FOR_RIVALS;
	}
	return needed;
}

/* The product without its powers and factors of this variable alone. */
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
		needed += qd_is_common_factor(factor) ? 1 : 2;
		if (is_rounded(factor) && rounded++ > 0)
			needed += VALUES_FOR_RIVALS;
	}
	return needed;
}

/*
 * The test of spare values: how many this variable must take. Products that differ only in it are
 * like the terms of a polynomial in it, and take one value each.
 */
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

/* The test of compression: how many samples like these it takes to outweigh the formula's cost. */
static int
points_to_compress(const QdFormula *formula, const QdSamples *samples)
{
	double allowance = 0;

	for (size_t i = 0; i < samples->count; i++)
		allowance += 1.3 * log2(2 + fabs(samples->items[i].value));
	return (int) ceil((qd_formula_cost(formula) - 2) / allowance * (double) samples->count);
}

/* Whether two samples have the same values of these variables. */
static bool
agree_on(unsigned variables, const QdSample *a, const QdSample *b)
{
	for (int v = 0; v < QD_MAX_VARIABLES; v++)
		if ((variables >> v & 1) && a->point[v] != b->point[v])
			return false;
	return true;
}

/*
 * Whether the samples' rows have full rank, and if so, which samples give it. Unless skipped is
 * NULL, it leaves out those that agree with that sample on these variables.
 */
static bool
determines_coefficients(const QdFormula *formula, const QdSamples *samples, const QdSample *skipped,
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

/*
 * The test of leaving one out. Only the samples of one basis can be indispensable, so only they are
 * tried.
 */
static bool
survives_leaving_out(const QdFormula *formula, const QdSamples *samples)
{
	size_t independent[QD_MAX_SUMMANDS] = {0};
	size_t others[QD_MAX_SUMMANDS];
	bool survives = determines_coefficients(formula, samples, NULL, 0, independent);
	unsigned point = formula->count > 2 ? qd_formula_variables(formula) : QD_ALL_VARIABLES;
	unsigned checked = 0;

	for (int v = 0; v < samples->variable_count; v++)
		checked |= (unsigned) (qd_count_points(samples, 1U << v) >= VALUES_TO_SPARE_ONE) << v;
	for (int k = 0; k < formula->count; k++)
		if (!qd_is_common_factor(formula->products[k].factors[0]))
			checked |= formula->products[k].factors[0].variables;
	for (int k = 0; k < formula->count && survives; k++)
	{
		const QdSample *sample = &samples->items[independent[k]];

		survives = determines_coefficients(formula, samples, sample, point, others);
		for (int v = 0; v < samples->variable_count && survives; v++)
			if (checked >> v & 1)
				survives = determines_coefficients(formula, samples, sample, 1U << v, others);
	}
	return survives;
}

int
qd_missing_evidence(const QdFormula *formula, const QdSamples *samples)
{
	unsigned variables = qd_formula_variables(formula);
	int points = (int) qd_count_points(samples, variables ? variables : QD_ALL_VARIABLES);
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
