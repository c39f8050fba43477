#include "core/model/equations.h"

#include <math.h>

#include "core/base/index.h"

#define MAX_PRODUCTS 3000
#define QUICK_PRODUCTS 800
#define QUICK_SAMPLES 30

#define MAX_NUMERATOR (INT64_C(1) << 40)
#define MAX_DENOMINATOR 5040

/* Checks a formula, starting where the last one failed, as this one is likely to fail there too. */
static bool
gives_every_sample(QdFitEquations *equations, const QdFormula *formula)
{
	for (size_t i = 0; i < equations->samples->count; i++)
	{
		qd_tick(i);
		if (!qd_gives_sample(formula, &equations->samples->items[equations->last_missed]))
			return false;
		equations->last_missed = (equations->last_missed + 1) % equations->samples->count;
	}
	return true;
}

/*
 * Makes a formula of a solution's residues, over a common denominator, and keeps it if it is best.
 */
static void
offer_solution(QdFitEquations *equations, const uint32_t *columns, const QdResidue *solution,
			   int count)
{
	QdFormula formula = {0};
	int64_t denominator = 1;

	for (int i = 0; i < count; i++)
	{
		int64_t more = qd_mod_denominator(qd_mod_multiply(solution[i], denominator), MAX_NUMERATOR);

		if (more > MAX_DENOMINATOR / denominator)
			return;
		denominator *= more;
	}
	formula.denominator = (double) denominator;
	for (int i = 0; i < count; i++)
	{
		if (solution[i] == 0)
			continue;
		if (formula.count == QD_MAX_SUMMANDS)
			return;
		formula.products[formula.count] = equations->dictionary.items[columns[i]];
		formula.coefficients[formula.count++] =
			(double) qd_mod_signed(qd_mod_multiply(solution[i], denominator));
	}

	double cost = qd_formula_cost(&formula);

	if (cost < equations->best_cost && gives_every_sample(equations, &formula))
	{
		equations->best = formula;
		equations->best_cost = cost;
	}
}

/* Takes from a row the multiple of the pivot row that leaves 0 in the pivot's column. */
static void
subtract_row(QdResidue *row, const QdResidue *pivot_row, int pivot, int length)
{
	QdResidue multiple = row[pivot];

	for (int i = pivot; i < length; i++)
		row[i] = qd_mod_subtract(row[i], qd_mod_multiply(multiple, pivot_row[i]));
}

/* By Gauss–Jordan elimination. The target is reached once the row below the pivots has 0 for it. */
void
qd_try_products(QdFitEquations *equations, const uint32_t *columns, int count)
{
	QdResidue matrix[QD_MAX_EQUATIONS][2 * QD_MAX_EQUATIONS + 1];
	uint32_t used[QD_MAX_EQUATIONS];
	QdResidue solution[QD_MAX_EQUATIONS];
	int rows = QD_MIN(equations->row_count, count + 1);
	int rank = 0;

	for (int row = 0; row < rows; row++)
	{
		for (int i = 0; i < count; i++)
			matrix[row][i] = equations->columns[columns[i]][row];
		matrix[row][count] = equations->target[row];
	}
	for (int i = 0; i < count && rank + 1 < rows; i++)
	{
		/* The rows are random, so a zero here means that the column adds nothing. */
		if (matrix[rank][i] == 0)
			continue;

		QdResidue inverse = qd_mod_inverse(matrix[rank][i]);

		for (int k = i; k <= count; k++)
			matrix[rank][k] = qd_mod_multiply(matrix[rank][k], inverse);
		for (int row = 0; row < rows; row++)
			if (row != rank)
				subtract_row(matrix[row], matrix[rank], i, count + 1);
		used[rank++] = columns[i];
		if (matrix[rank][count] == 0)
		{
			for (int row = 0; row < rank; row++)
				solution[row] = matrix[row][count];
			offer_solution(equations, used, solution, rank);
			return;
		}
	}
}

/* Makes each row of a column the sum of the samples' values, with that row's random weights. */
static void
mix(QdResidue *column, int rows, const QdResidue (*weights)[QD_SEARCH_SAMPLES],
	const QdResidue *values, size_t count)
{
	for (int row = 0; row < rows; row++)
		column[row] = qd_mod_dot(weights[row], values, count);
}

/* Fills in the columns and the target. The weights are the same on every run. */
static void
make_columns(QdFitEquations *equations, const QdSamples *few)
{
	int rows = QD_MIN((int) few->count + 1, QD_MAX_EQUATIONS);
	QdResidue weights[QD_MAX_EQUATIONS][QD_SEARCH_SAMPLES];
	QdResidue values[QD_SEARCH_SAMPLES];
	uint64_t random = 1;

	equations->row_count = QD_MIN((int) few->count, QD_MAX_EQUATIONS);
	equations->columns = qd_alloc_zeroed(equations->dictionary.count, sizeof(*equations->columns));
	for (size_t s = 0; s < few->count; s++)
	{
		for (int row = 0; row < rows; row++)
		{
			random = qd_hash_mix(random, s + 1);
			weights[row][s] = random % QD_PRIME;
		}
		values[s] = qd_residue((int64_t) few->items[s].value);
	}
	mix(equations->target, rows, weights, values, few->count);
	for (size_t i = 0; i < equations->dictionary.count; i++)
	{
		qd_poll();
		for (size_t s = 0; s < few->count; s++)
			values[s] = qd_residue(
				(int64_t) qd_product_value(&equations->dictionary.items[i], few->items[s].point));
		mix(equations->columns[i], rows, weights, values, few->count);
	}
}

/* The samples whose numbers are whole, and are known to the last digit. */
static QdSamples
whole_samples(const QdSamples *samples)
{
	QdSamples whole = *samples;

	whole.items = QD_NEW(QdSample, samples->count);
	whole.count = 0;
	for (size_t i = 0; i < samples->count; i++)
	{
		const QdSample *sample = &samples->items[i];
		bool is_whole =
			fabs(sample->value) < QD_EXACT_LIMIT && sample->value == floor(sample->value);

		qd_tick(i);
		for (int v = 0; v < samples->variable_count; v++)
			is_whole &= sample->point[v] == floor(sample->point[v]);
		if (is_whole)
			whole.items[whole.count++] = *sample;
	}
	return whole;
}

QdFitEquations
qd_fit_equations(const QdSamples *samples, bool is_quick)
{
	QdSamples whole = whole_samples(samples);
	QdSamples few = qd_subsample(&whole, is_quick ? QUICK_SAMPLES : QD_SEARCH_SAMPLES);
	QdFitEquations equations = {.samples = samples, .best_cost = INFINITY};

	if (few.count > 0)
	{
		equations.dictionary =
			qd_dictionary(&few, QD_FOR_EXACT, is_quick ? QUICK_PRODUCTS : MAX_PRODUCTS);
		make_columns(&equations, &few);
	}
	qd_free(whole.items);
	return equations;
}
