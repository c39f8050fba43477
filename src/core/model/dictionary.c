/* Which products a formula may hold, and what each costs. The cheapest formula wins. */
#include "core/model/search.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/sort.h"

#define MAX_PRODUCTS 3000
#define MAX_SHIFT 3

/* No small coefficient could bring a product that is this much above all values down to them. */
#define MAX_EXCESS 1e5

#define SUMMAND_COST 4
#define CONSTANT_COST 2
#define MAX_COMMON_COST 8

typedef QD_VECTOR(QdFactor) Factors;

static int
factor_cost(QdFactor factor)
{
	int more_variables = 2 * (__builtin_popcount(factor.variables) - 1);
	int shift = factor.number ? 4 + 2 * abs(factor.number) : 0;

	switch ((QdFactorKind) factor.kind)
	{
		case QD_NO_FACTOR:
			break;
		case QD_CEIL_LOG:
			return 3 + more_variables + shift;
		case QD_FLOOR_LOG:
			return 4 + more_variables + shift;
		case QD_EXPONENTIAL:
			return factor.number == 2 ? 5 : 12;
		case QD_FACTORIAL:
			return factor.number == 0 ? 6 : 9;
		case QD_SMOOTH_LOG:
			return 3;
		case QD_ROOT:
			return 10;
		case QD_FLOOR_PART:
		case QD_CEIL_PART:
			return 3 + 3 * factor.number + more_variables + (factor.kind == QD_CEIL_PART);
		case QD_CEIL_LOG_OF_SQUARE:
		case QD_CEIL_LOG_POWER:
			return 12;
		case QD_FLOOR_LOG_POWER:
			return 13;
	}
	return 0;
}

bool
qd_is_common(QdFactor factor)
{
	return factor_cost(factor) <= MAX_COMMON_COST;
}

int
qd_product_cost(const QdProduct *product)
{
	int cost = factor_cost(product->factors[0]) + factor_cost(product->factors[1]);

	for (int v = 0; v < QD_MAX_VARIABLES; v++)
		if (product->powers[v] > 0)
			cost += 3 * product->powers[v] - 1;
	return cost > 0 ? SUMMAND_COST + cost : CONSTANT_COST;
}

double
qd_formula_cost(const QdFormula *formula)
{
	double cost = 2 * log2(formula->denominator);

	for (int i = 0; i < formula->count; i++)
		cost += qd_product_cost(&formula->products[i]) + log2(fabs(formula->coefficients[i])) +
				(formula->coefficients[i] < 0);
	return cost;
}

static bool
is_log(QdFactor factor)
{
	return factor.kind == QD_CEIL_LOG || factor.kind == QD_FLOOR_LOG ||
		   factor.kind == QD_SMOOTH_LOG;
}

/* floor(log2 x) + 1 is ceil(log2(x + 1)) everywhere, so neither is a disguise of the other. */
static bool
are_synonyms(QdFactor a, QdFactor b)
{
	return is_log(a) && is_log(b) && a.kind != QD_SMOOTH_LOG && b.kind != QD_SMOOTH_LOG &&
		   a.variables == b.variables &&
		   a.number + (a.kind == QD_FLOOR_LOG) == b.number + (b.kind == QD_FLOOR_LOG);
}

/* Whether a is a linear function of b on all the samples. */
static bool
is_linear_in(const QdSamples *samples, const QdProduct *a, const QdProduct *b)
{
	long double a_first = qd_product_value(a, samples->items[0].point);
	long double b_first = qd_product_value(b, samples->items[0].point);
	long double a_step = 0;
	long double b_step = 0;

	for (size_t i = 1; i < samples->count; i++)
	{
		long double a_change = qd_product_value(a, samples->items[i].point) - a_first;
		long double b_change = qd_product_value(b, samples->items[i].point) - b_first;

		if (a_change * b_step != b_change * a_step || (b_change == 0 && a_change != 0))
			return false;
		if (b_step == 0)
		{
			a_step = a_change;
			b_step = b_change;
		}
	}
	return true;
}

static bool
is_usable(const QdSamples *samples, const QdProduct *product, long double limit)
{
	bool is_zero = true;

	for (size_t i = 0; i < samples->count; i++)
	{
		long double value = qd_product_value(product, samples->items[i].point);

		if (!(fabsl(value) <= limit))
			return false;
		is_zero &= value == 0;
	}
	return !is_zero;
}

/*
 * Leaves out a factor that these samples cannot tell from a simpler one. On 1, 2 and 3, ceil(log2
 * n) would else pass for a shorter way to say n - 1.
 */
static void
offer_factor(Factors *factors, const QdSamples *samples, long double limit, QdFactor factor)
{
	QdProduct product = {.factors = {factor}};
	QdProduct argument = {0};

	for (int v = 0; v < samples->variable_count; v++)
		argument.powers[v] = factor.variables >> v & 1;
	if (!is_usable(samples, &product, limit) || is_linear_in(samples, &product, &(QdProduct){0}))
		return;
	if ((!qd_is_common(factor) || qd_count_points(samples, factor.variables) > 2) &&
		is_linear_in(samples, &product, &argument))
		return;
	for (size_t i = 0; i < factors->count; i++)
		if (factors->items[i].variables == factor.variables &&
			(is_log(factor) ? is_log(factors->items[i]) : !qd_is_common(factor)) &&
			!are_synonyms(factors->items[i], factor) &&
			is_linear_in(samples, &product, &(QdProduct){.factors = {factors->items[i]}}))
			return;
	qd_push(factors, factor);
}

static Factors
list_factors(const QdSamples *samples, unsigned varying, long double limit, QdPurpose purpose)
{
	static const struct
	{
		QdFactor factor;
		bool of_products; /* of variables, besides single ones */
		unsigned purposes;
	} choices[] = {
		{{QD_SMOOTH_LOG, .number = 0}, false, QD_FOR_APPROXIMATE | QD_FOR_EXPONENT},
		{{QD_CEIL_LOG, .number = 0}, true, QD_FOR_EXACT | QD_FOR_APPROXIMATE},
		{{QD_FLOOR_LOG, .number = 0}, true, QD_FOR_EXACT},
		{{QD_EXPONENTIAL, .number = 2}, false, QD_FOR_EXACT | QD_FOR_APPROXIMATE},
		{{QD_FACTORIAL, .number = 0}, false, QD_FOR_EXACT | QD_FOR_APPROXIMATE},
		{{QD_ROOT, .number = 0}, false, QD_FOR_APPROXIMATE},
		{{QD_FACTORIAL, .number = 1}, false, QD_FOR_EXACT},
		{{QD_FACTORIAL, .number = -1}, false, QD_FOR_EXACT | QD_FOR_APPROXIMATE},
		{{QD_FLOOR_PART, .number = 2}, true, QD_FOR_EXACT},
		{{QD_CEIL_PART, .number = 2}, true, QD_FOR_EXACT},
		{{QD_FLOOR_PART, .number = 3}, false, QD_FOR_EXACT},
		{{QD_FLOOR_PART, .number = 4}, false, QD_FOR_EXACT},
		{{QD_EXPONENTIAL, .number = 3}, false, QD_FOR_EXACT},
		{{QD_EXPONENTIAL, .number = 4}, false, QD_FOR_EXACT},
		{{QD_CEIL_LOG_OF_SQUARE, .number = 0}, false, QD_FOR_EXACT},
		{{QD_CEIL_LOG_POWER, .number = 2}, false, QD_FOR_EXACT},
		{{QD_FLOOR_LOG_POWER, .number = 2}, false, QD_FOR_EXACT},
		{{QD_CEIL_LOG_POWER, .number = 3}, false, QD_FOR_EXACT}, /* Karatsuba */
		{{QD_CEIL_LOG_POWER, .number = 7}, false, QD_FOR_EXACT}, /* Strassen */
	};
	Factors factors = {0};

	for (unsigned variables = 1; variables <= varying; variables++)
	{
		int count = __builtin_popcount(variables);

		if ((variables & ~varying) != 0 || count > 3)
			continue;
		qd_poll();
		for (size_t i = 0; i < QD_LENGTH(choices); i++)
			if ((count == 1 || choices[i].of_products) && (choices[i].purposes & purpose))
				offer_factor(
					&factors, samples, limit,
					(QdFactor){choices[i].factor.kind, variables, choices[i].factor.number});
		if (count > 1 || purpose != QD_FOR_EXACT)
			continue;
		for (int distance = 1; distance <= MAX_SHIFT; distance++)
			for (int kind = QD_CEIL_LOG; kind <= QD_FLOOR_LOG; kind++)
				for (int sign = 1; sign >= -1; sign -= 2)
					offer_factor(&factors, samples, limit,
								 (QdFactor){kind, variables, (int16_t) (sign * distance)});
	}
	return factors;
}

static QdDictionary
list_monomials(unsigned varying, QdPurpose purpose)
{
	static const int max_degree[QD_MAX_VARIABLES + 1] = {0, 7, 7, 6, 5, 5, 4, 4, 4};
	QdDictionary monomials = {0};

	qd_push(&monomials, (QdProduct){0});
	for (int v = 0; v < QD_MAX_VARIABLES; v++)
		for (size_t i = 0; (varying >> v & 1) && i < monomials.count; i++)
		{
			QdProduct product = monomials.items[i];
			int degree = 0;

			product.powers[v]++;
			for (int other = 0; other <= v; other++)
				degree += product.powers[other];
			if (purpose == QD_FOR_EXPONENT ? degree <= 2 && product.powers[v] == 1
										   : degree <= max_degree[__builtin_popcount(varying)])
				qd_push(&monomials, product);
		}
	return monomials;
}

static void
add_multiples(QdDictionary *all, const QdDictionary *monomials, QdFactor first, QdFactor second)
{
	qd_poll();
	for (size_t i = 0; i < monomials->count; i++)
	{
		QdProduct product = monomials->items[i];

		product.factors[0] = first;
		product.factors[1] = second;
		qd_push(all, product);
	}
}

/* Whether one product may hold both. */
static bool
go_together(QdFactor a, QdFactor b)
{
	if (!qd_is_common(a) || !qd_is_common(b) || __builtin_popcount(a.variables) > 1 ||
		__builtin_popcount(b.variables) > 1)
		return false;
	if (is_log(a) && is_log(b))
		return (a.kind == QD_SMOOTH_LOG) == (b.kind == QD_SMOOTH_LOG);
	return memcmp(&a, &b, sizeof(a)) != 0;
}

static int
compare_costs(uint32_t a, uint32_t b, const void *context)
{
	const int *costs = context;

	return QD_COMPARE(costs[a], costs[b]);
}

static QdDictionary
cheapest_usable(const QdDictionary *all, const QdSamples *samples, long double limit)
{
	uint32_t *order = QD_NEW(uint32_t, all->count);
	int *costs = QD_NEW(int, all->count);
	QdDictionary kept = {0};

	for (size_t i = 0; i < all->count; i++)
	{
		qd_tick(i);
		order[i] = (uint32_t) i;
		costs[i] = qd_product_cost(&all->items[i]);
	}
	qd_sort(order, all->count, compare_costs, costs);
	for (size_t i = 0; i < all->count && kept.count < MAX_PRODUCTS; i++)
	{
		qd_poll();
		if (is_usable(samples, &all->items[order[i]], limit))
			qd_push(&kept, all->items[order[i]]);
	}
	qd_free(order);
	qd_free(costs);
	return kept;
}

QdDictionary
qd_dictionary(const QdSamples *samples, QdPurpose purpose)
{
	unsigned varying = 0;
	long double limit = 1;

	for (size_t i = 0; i < samples->count; i++)
	{
		limit = fmaxl(limit, fabs(samples->items[i].value));
		for (int v = 0; v < samples->variable_count; v++)
			if (samples->items[i].point[v] != samples->items[0].point[v])
				varying |= 1U << v;
	}

	/* With m = n + 1, a model in both would only be harder to read. */
	for (int v = 0; v < samples->variable_count && purpose != QD_FOR_EXACT; v++)
		for (int earlier = 0; earlier < v; earlier++)
			if (qd_move_together(samples, earlier, v))
				varying &= ~(1U << v);
	limit = purpose == QD_FOR_EXACT ? fminl(limit * MAX_EXCESS, 0x1p62) : 1e300;

	Factors factors = list_factors(samples, varying, limit, purpose);
	QdDictionary monomials = list_monomials(varying, purpose);
	QdDictionary all = {0};

	add_multiples(&all, &monomials, (QdFactor){0}, (QdFactor){0});
	for (size_t i = 0; i < factors.count; i++)
	{
		QdFactor first = factors.items[i];

		add_multiples(&all, &monomials, first, (QdFactor){0});
		for (size_t j = 0; j <= i && purpose != QD_FOR_EXPONENT; j++)
			if (go_together(first, factors.items[j]))
				add_multiples(&all, &monomials, first, factors.items[j]);
	}

	QdDictionary kept = cheapest_usable(&all, samples, limit);

	qd_free(all.items);
	return kept;
}
