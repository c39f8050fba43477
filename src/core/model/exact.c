/*
 * The search for a sum of few products that gives every sample.
 *
 * Only a formula's cheapest products are enumerated; its last two are looked up. Once the values
 * and the products chosen so far are eliminated from all columns, two columns complete a formula
 * just when they have become parallel, which a hash table of their slopes shows in one pass.
 */
#include "core/model/equations.h"

#include <math.h>

/* The most products that are enumerated, besides the constant. */
#define MAX_DEPTH 8

/* How many columns a full search may visit at each depth. One visit takes some 20 ns. */
static const double visits_at_depth[MAX_DEPTH + 1] = {1, 5e6, 4e6, 2e6, 1e6, 3e5, 2e5, 1e5, 1e5};

/* What solving for a formula's coefficients takes, in visits for each. */
#define SOLVING_VISITS 100

typedef struct Search
{
	QdFitEquations equations;
	int *costs;

	/*
	 * stages[d] has the columns with the values and chosen[0..d] eliminated. A column there starts
	 * with the multiple of the values that was taken from it, and is shorter at each stage.
	 */
	QdResidue *stages[MAX_DEPTH + 1];
	uint32_t chosen[MAX_DEPTH + 3];
	int depth;
	size_t choices; /* enumerated products come from this many of the cheapest */
	double visits_left;

	QdResidue *slopes;
	uint32_t *slots;
	size_t slot_count;
} Search;

static void
solve(Search *search, const uint32_t *columns, int count)
{
	search->visits_left -= SOLVING_VISITS * count;
	qd_try_products(&search->equations, columns, count);
}

static size_t
length_at(const Search *search, int stage)
{
	return 3 + (size_t) (search->depth - stage);
}

/* Makes the next stage, for the columns after the pivot, by dropping the last row. */
static void
eliminate(QdResidue *to, const QdResidue *from, size_t length, size_t pivot, size_t count)
{
	QdResidue scaled[MAX_DEPTH + 4];
	QdResidue inverse = qd_mod_inverse(from[pivot * length + length - 1]);

	for (size_t row = 0; row + 1 < length; row++)
		scaled[row] = qd_mod_multiply(from[pivot * length + row], inverse);
	for (size_t i = pivot + 1; i < count; i++)
	{
		const QdResidue *column = from + i * length;

		for (size_t row = 0; row + 1 < length; row++)
			to[i * (length - 1) + row] =
				qd_mod_subtract(column[row], qd_mod_multiply(column[length - 1], scaled[row]));
	}
}

/* One inversion serves all the columns, through running products. */
static void
find_slopes(Search *search, const QdResidue (*columns)[3], size_t first, size_t end)
{
	QdResidue product = 1;

	for (size_t i = first; i < end; i++)
	{
		search->slopes[i] = qd_mod_multiply(product, columns[i][2]);
		if (columns[i][1] != 0)
			product = qd_mod_multiply(product, columns[i][1]);
	}
	product = qd_mod_inverse(product);
	for (size_t i = end; i-- > first;)
	{
		search->slopes[i] = qd_mod_multiply(search->slopes[i], product);
		if (columns[i][1] != 0)
			product = qd_mod_multiply(product, columns[i][1]);
	}
}

/* The first column that had this one's slope, which may be itself. */
static size_t
first_with_slope(Search *search, size_t column)
{
	size_t slot = search->slopes[column] & (search->slot_count - 1);

	for (; search->slots[slot] != 0; slot = (slot + 1) & (search->slot_count - 1))
		if (search->slopes[search->slots[slot]] == search->slopes[column])
			return search->slots[slot];
	search->slots[slot] = (uint32_t) column;
	return column;
}

/* Looks up the last one or two products. */
static void
complete(Search *search, size_t end, int cost)
{
	const QdResidue(*columns)[3] = (const QdResidue(*)[3]) search->stages[search->depth];
	size_t first = search->chosen[search->depth] + 1;
	uint32_t *last = &search->chosen[search->depth + 1];

	qd_poll();
	search->visits_left -= (double) (end - first);
	find_slopes(search, columns, first, end);
	memset(search->slots, 0, search->slot_count * sizeof(uint32_t));
	for (size_t i = first; i < end && search->visits_left > 0; i++)
	{
		last[0] = (uint32_t) i;
		if (columns[i][1] == 0)
		{
			if (columns[i][0] != 0)
				solve(search, search->chosen, search->depth + 2);
			continue;
		}

		size_t other = first_with_slope(search, i);

		/* Columns that are parallel in their first row too are one product under two names. */
		if (other != i &&
			cost + search->costs[other] + search->costs[i] < search->equations.best_cost &&
			qd_mod_multiply(columns[i][0], columns[other][1]) !=
				qd_mod_multiply(columns[other][0], columns[i][1]))
		{
			last[1] = (uint32_t) other;
			solve(search, search->chosen, search->depth + 3);
		}
	}
}

/* Columns from end on are too dear to improve on the best formula. */
static void
enumerate(Search *search, int stage, size_t end, int cost)
{
	size_t length = length_at(search, stage);

	while (end > search->chosen[stage] + 1 &&
		   cost + search->costs[end - 1] >= search->equations.best_cost)
		end--;
	if (stage == search->depth)
	{
		complete(search, end, cost);
		return;
	}
	for (size_t i = search->chosen[stage] + 1; i < QD_MIN(search->choices, end); i++)
	{
		int least_cost = cost + (search->depth - stage + 2) * search->costs[i];

		if (least_cost >= search->equations.best_cost || search->visits_left <= 0)
			return;
		if (search->stages[stage][i * length + length - 1] == 0)
			continue;
		search->chosen[stage + 1] = (uint32_t) i;
		eliminate(search->stages[stage + 1], search->stages[stage], length, i, end);
		enumerate(search, stage + 1, end, cost + search->costs[i]);
	}
}

/* The most products to enumerate from, if each choice of them visits the columns after it. */
static size_t
affordable_choices(size_t count, int depth, double visits)
{
	double ways = 1; /* to choose the others, before the product at hand */
	size_t last = depth;

	for (; depth > 0 && last < count && visits > 0; last++)
	{
		visits -= ways * (double) (count - last + 40);
		ways = ways * (double) last / (double) (last - depth + 1);
	}
	return last;
}

static void
search_at_depth(Search *search, int depth, double visits)
{
	size_t count = search->equations.dictionary.count;
	size_t length = (size_t) depth + 4;
	QdResidue *start = QD_NEW(QdResidue, count * length);
	QdResidue inverse = qd_mod_inverse(search->equations.target[0]);

	for (size_t i = 0; i < count; i++)
	{
		QdResidue *column = start + i * length;

		column[0] = qd_mod_multiply(search->equations.columns[i][0], inverse);
		for (size_t row = 1; row < length; row++)
			column[row] =
				qd_mod_subtract(search->equations.columns[i][row],
								qd_mod_multiply(column[0], search->equations.target[row]));
	}
	search->depth = depth;
	search->choices = affordable_choices(count, depth, visits);
	search->visits_left = 1.2 * visits + 3e4;
	eliminate(search->stages[0], start, length, 0, count);
	qd_free(start);
	enumerate(search, 0, count, 0);
}

/* Long formulas are mostly dense: a polynomial, and one factor times another polynomial. */
static void
try_dense(Search *search, QdFactor factor, int max_power)
{
	uint32_t columns[2 * QD_MAX_EQUATIONS];
	int count = 0;

	qd_poll();
	for (uint32_t i = 0; i < search->equations.dictionary.count && count < (int) QD_LENGTH(columns);
		 i++)
	{
		const QdProduct *product = &search->equations.dictionary.items[i];
		bool belongs = product->factors[1].kind == QD_NO_FACTOR &&
					   (product->factors[0].kind == QD_NO_FACTOR ||
						memcmp(product->factors, &factor, sizeof(factor)) == 0);

		for (int v = 0; v < QD_MAX_VARIABLES && belongs; v++)
			belongs = product->powers[v] <= max_power;
		if (belongs)
			columns[count++] = i;
	}
	solve(search, columns, count);
}

static void
try_dense_formulas(Search *search)
{
	for (size_t i = 0; i < search->equations.dictionary.count; i++)
	{
		const QdProduct *product = &search->equations.dictionary.items[i];

		if (search->costs[i] < search->equations.best_cost &&
			memcmp(product, &(QdProduct){.factors = {product->factors[0]}}, sizeof(*product)) == 0)
			for (int max_power = 1; max_power <= 8; max_power *= 2)
				try_dense(search, product->factors[0], max_power);
	}
}

bool
qd_search_exact(const QdSamples *samples, double effort, QdFormula *formula)
{
	Search search = {qd_fit_equations(samples), .slot_count = 1};

	if (search.equations.row_count < 3)
		return false;

	size_t count = search.equations.dictionary.count;

	while (search.slot_count < 3 * count)
		search.slot_count *= 2;
	search.slots = QD_NEW(uint32_t, search.slot_count);
	search.slopes = QD_NEW(QdResidue, count);
	search.costs = QD_NEW(int, count);
	for (size_t i = 0; i < count; i++)
		search.costs[i] = qd_product_cost(&search.equations.dictionary.items[i]);
	for (int stage = 0; stage <= MAX_DEPTH; stage++)
		search.stages[stage] = QD_NEW(QdResidue, count * (3 + MAX_DEPTH - stage));

	search_at_depth(&search, 0, 1);
	try_dense_formulas(&search);
	for (int depth = 1; depth <= MAX_DEPTH && depth + 5 <= search.equations.row_count; depth++)
	{
		/* With a formula in hand, only a longer but simpler one is left to find. */
		double share = isfinite(search.equations.best_cost) ? 0.2 : 1;

		search_at_depth(&search, depth, effort * share * visits_at_depth[depth]);
	}

	for (int stage = 0; stage <= MAX_DEPTH; stage++)
		qd_free(search.stages[stage]);
	qd_free(search.equations.columns);
	*formula = search.equations.best;
	return isfinite(search.equations.best_cost);
}
