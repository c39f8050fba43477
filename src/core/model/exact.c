/*
 * The search for a sum of few products that gives every sample.
 *
 * A set of products is a formula just when their columns and the target are linearly dependent (see
 * equations.h). Trying every set of four among 3,000 would take too long, so only a formula's
 * cheapest products are enumerated, and its last two are looked up. Once the target and the
 * products chosen so far are eliminated from all columns, two columns complete a formula just when
 * they have become parallel, which a hash table of their slopes shows in one pass.
 *
 * Take the values y = 3, 7, 13, 21 at n = 1 to 4, with only the constant chosen:
 *
 *           column         less the first row    less a multiple of y    slope
 *     y     3 7 13 21      4 10 18
 *     n     1 2  3  4      1  2  3               -0.5 -1.5               3
 *     n²    1 4  9 16      3  8 15                0.5  1.5               3
 *     n³    1 8 27 64      7 26 63                8.5 31.5               3.7
 *
 * n and n² have one slope, so y is made of 1, n and n², and qd_try_products finds the coefficients.
 *
 * The constant is always chosen, though its coefficient may come out 0. The depth, which is the
 * count of other products that are enumerated, deepens from 0. Branch and bound cuts off whatever
 * would cost more than the best formula so far, and each depth has a budget of work, so the search
 * can miss a formula.
 */
#include "core/model/equations.h"

#include <math.h>

/* The most products that are enumerated, besides the constant. */
#define MAX_DEPTH 8

/* How many columns a full search may visit at each depth. One visit takes some 20 ns. */
static const double visits_at_depth[MAX_DEPTH + 1] = {1, 5e6, 4e6, 2e6, 1e6, 3e5, 2e5, 1e5, 1e5};

/* What solving for a formula's coefficients takes, in visits for each. */
#define SOLVING_VISITS 100

/* The visits of a full search for dense formulas, and the least that any search has for them. */
#define DENSE_VISITS 5e6
#define MIN_DENSE_VISITS 6e4

#define MIN_PASSES 8

/* Below this effort, the equations are set up quickly. */
#define QUICK_EFFORT 0.1

typedef struct ExactSearch
{
	QdFitEquations equations;
	int *costs; /* of each product */

	/*
	 * stages[d] has the columns with the target and chosen[0..d] eliminated. A column there starts
	 * with the multiple of the target that was taken from it, and is shorter at each stage.
	 */
	QdResidue *stages[MAX_DEPTH + 1];
	uint32_t chosen[MAX_DEPTH + 3]; /* the constant, those enumerated, and those looked up */
	int depth;
	size_t enumerated; /* enumerated products come from this many of the cheapest */
	double visits_left;

	QdResidue *slopes; /* of each column, at the last stage */
	uint32_t *slots;   /* a hash table of columns by slope; 0 is free */
	size_t slot_count;
} ExactSearch;

/* Tries these products as a formula, and charges that to the budget. */
static void
solve(ExactSearch *search, const uint32_t *columns, int count)
{
	search->visits_left -= SOLVING_VISITS * count;
	qd_try_products(&search->equations, columns, count);
}

/*
 * The residues in a column at this stage. At the last there are three: the multiple, and two rows.
 */
static size_t
length_at(const ExactSearch *search, int stage)
{
	return 3 + (size_t) (search->depth - stage);
}

/* Makes the next stage for the columns after the pivot: it clears their last row, and drops it. */
static void
eliminate_product(QdResidue *to, const QdResidue *from, size_t length, size_t pivot, size_t count)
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

/* Sets each column's slope. Running products let one inversion serve all (Montgomery's trick). */
static void
find_slopes(ExactSearch *search, const QdResidue (*columns)[3], size_t first, size_t end)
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

/* Enters a column in the table, and returns the first that had its slope, which may be itself. */
static size_t
first_with_slope(ExactSearch *search, size_t column)
{
	size_t slot = search->slopes[column] & (search->slot_count - 1);

	for (; search->slots[slot] != 0; slot = (slot + 1) & (search->slot_count - 1))
		if (search->slopes[search->slots[slot]] == search->slopes[column])
			return search->slots[slot];
	search->slots[slot] = (uint32_t) column;
	return column;
}

/* Completes the chosen products, which cost so much, with one or two more before "end". */
static void
look_up_last_products(ExactSearch *search, size_t end, int cost)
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

		/* A column that has vanished completes the formula alone, if it held some of the target. */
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

/* Tries each next product in turn. Those from "end" on are too dear to beat the best formula. */
static void
enumerate(ExactSearch *search, int stage, size_t end, int cost)
{
	size_t length = length_at(search, stage);

	while (end > search->chosen[stage] + 1 &&
		   cost + search->costs[end - 1] >= search->equations.best_cost)
		end--;
	if (stage == search->depth)
	{
		look_up_last_products(search, end, cost);
		return;
	}

	/* Each product must leave room after it for those of the later stages. */
	size_t later = (size_t) (search->depth - stage - 1);

	for (size_t i = search->chosen[stage] + 1; i + later < QD_MIN(search->enumerated, end); i++)
	{
		int least_cost = cost + (search->depth - stage + 2) * search->costs[i];

		if (least_cost >= search->equations.best_cost || search->visits_left <= 0)
			return;
		if (search->stages[stage][i * length + length - 1] == 0)
			continue;
		search->chosen[stage + 1] = (uint32_t) i;
		eliminate_product(search->stages[stage + 1], search->stages[stage], length, i, end);
		enumerate(search, stage + 1, end, cost + search->costs[i]);
	}
}

/*
 * How many of the cheapest products can be enumerated from, within so many visits. Each set of them
 * visits all the columns after its last.
 */
static size_t
affordable_products(size_t count, int depth, double visits)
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

/* Eliminates the target and the constant, and searches with so many products enumerated. */
static void
search_at_depth(ExactSearch *search, int depth, double visits)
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
	search->enumerated = affordable_products(count, depth, visits);
	search->visits_left = 1.2 * visits + 5.0 * (double) count + 2000;
	eliminate_product(search->stages[0], start, length, 0, count);
	qd_free(start);
	enumerate(search, 0, count, 0);
}

/* Tries a polynomial plus this factor times another, with all their products up to a power. */
static void
try_dense(ExactSearch *search, QdFactor factor, int max_power)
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

	/* A few columns may add nothing, and the rest would find no row. */
	int rows = QD_MIN(search->equations.row_count, count + 1);

	count = QD_MIN(count, rows + rows / 4);
	search->visits_left -= rows * rows * count / 16.0;
	qd_try_products(&search->equations, columns, count);
}

/* Tries that with each factor. Formulas too long to enumerate are mostly of that form. */
static void
try_dense_formulas(ExactSearch *search, double visits)
{
	search->visits_left = visits;
	for (size_t i = 0; i < search->equations.dictionary.count && search->visits_left > 0; i++)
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
	ExactSearch search = {.equations = qd_fit_equations(samples, effort < QUICK_EFFORT),
						  .slot_count = 1};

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
	try_dense_formulas(&search, fmax(effort * DENSE_VISITS, MIN_DENSE_VISITS));
	for (int depth = 1; depth <= MAX_DEPTH && depth + 5 <= search.equations.row_count; depth++)
	{
		/* With a formula in hand, only a longer but simpler one is left to find. */
		double share = isfinite(search.equations.best_cost) ? 0.2 : 1;

		/* A depth that could not pay for a few passes over the columns would find nothing. */
		if (effort * visits_at_depth[depth] < MIN_PASSES * (double) count)
			break;
		search_at_depth(&search, depth, effort * share * visits_at_depth[depth]);
	}

	for (int stage = 0; stage <= MAX_DEPTH; stage++)
		qd_free(search.stages[stage]);
	qd_free(search.equations.columns);
	qd_free(search.equations.dictionary.items);
	qd_free(search.slots);
	qd_free(search.slopes);
	qd_free(search.costs);
	*formula = search.equations.best;
	return isfinite(search.equations.best_cost);
}
