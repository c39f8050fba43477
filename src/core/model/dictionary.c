/*
 * Which products a formula may hold, and what each costs.
 *
 * Many formulas give the same few samples, and the cheapest wins, as in minimum description length.
 * The costs say what is usual in the analysis of algorithms:
 *
 *     1    n    ⌈log₂ n⌉    n²    n ⌈log₂ n⌉    n!    n³    ⌊n/2⌋    ⌈log₂(n + 1)⌉
 *     2    6    7           9     9             10    12    13       13
 *
 * The dictionary is every monomial times none, one or two factors, from the cheapest on.
 */
#include "core/model/search.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/sort.h"

#define MAX_SHIFT 3

/* A greater divisor comes from the program's text, which makes it as likely as this one. */
#define MAX_USUAL_DIVISOR 4

/* No small coefficient could bring a product that is this much above all values down to them. */
#define MAX_EXCESS 1e5

#define SUMMAND_COST 4
#define CONSTANT_COST 2
#define MAX_COMMON_COST 8

typedef QD_VECTOR(QdFactor) Factors;

/* A factor without its variables. */
typedef struct FactorForm
{
	QdFactorKind kind;
	int16_t number;
	bool of_products; /* it is also taken of a product of two or three variables */
	unsigned uses;
} FactorForm;

/* Of two forms that the samples cannot tell apart, the earlier stays. Shifted logarithms follow. */
static const FactorForm forms[] = {
	{.kind = QD_SMOOTH_LOG, .uses = QD_FOR_APPROXIMATE | QD_FOR_EXPONENT},
	{.kind = QD_CEIL_LOG, .of_products = true, .uses = QD_FOR_EXACT | QD_FOR_APPROXIMATE},
	{.kind = QD_FLOOR_LOG, .of_products = true, .uses = QD_FOR_EXACT},
	{.kind = QD_EXPONENTIAL, .number = 2, .uses = QD_FOR_EXACT | QD_FOR_APPROXIMATE},
	{.kind = QD_FACTORIAL, .uses = QD_FOR_EXACT | QD_FOR_APPROXIMATE},
	{.kind = QD_ROOT, .uses = QD_FOR_APPROXIMATE},
	{.kind = QD_FACTORIAL, .number = 1, .uses = QD_FOR_EXACT},
	{.kind = QD_FACTORIAL, .number = -1, .uses = QD_FOR_EXACT | QD_FOR_APPROXIMATE},
	{.kind = QD_FLOOR_QUOTIENT, .number = 2, .of_products = true, .uses = QD_FOR_EXACT},
	{.kind = QD_CEIL_QUOTIENT, .number = 2, .of_products = true, .uses = QD_FOR_EXACT},
	{.kind = QD_FLOOR_QUOTIENT, .number = 3, .uses = QD_FOR_EXACT},
	{.kind = QD_FLOOR_QUOTIENT, .number = 4, .uses = QD_FOR_EXACT},
	{.kind = QD_EXPONENTIAL, .number = 3, .uses = QD_FOR_EXACT},
	{.kind = QD_EXPONENTIAL, .number = 4, .uses = QD_FOR_EXACT},
	{.kind = QD_CEIL_LOG_OF_SQUARE, .uses = QD_FOR_EXACT},
	{.kind = QD_CEIL_LOG_POWER, .number = 2, .uses = QD_FOR_EXACT},
	{.kind = QD_FLOOR_LOG_POWER, .number = 2, .uses = QD_FOR_EXACT},
	{.kind = QD_CEIL_LOG_POWER, .number = 3, .uses = QD_FOR_EXACT}, /* Karatsuba */
	{.kind = QD_CEIL_LOG_POWER, .number = 7, .uses = QD_FOR_EXACT}, /* Strassen */
};

/* What a factor adds to the cost of its product. */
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
		case QD_FLOOR_QUOTIENT:
		case QD_CEIL_QUOTIENT:
			return 3 + 3 * QD_MIN(factor.number, MAX_USUAL_DIVISOR) + more_variables +
				   (factor.kind == QD_CEIL_QUOTIENT);
		case QD_CEIL_LOG_OF_SQUARE:
		case QD_CEIL_LOG_POWER:
			return 12;
		case QD_FLOOR_LOG_POWER:
			return 13;
	}
	return 0;
}

bool
qd_is_common_factor(QdFactor factor)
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

/* Whether the factor is a logarithm of its argument, rounded or not. */
static bool
is_log(QdFactor factor)
{
	return factor.kind == QD_CEIL_LOG || factor.kind == QD_FLOOR_LOG ||
		   factor.kind == QD_SMOOTH_LOG;
}

/*
 * Whether two logarithms differ by 1 at every size, as ⌊log₂ x⌋ and ⌈log₂(x + 1)⌉ do, and not only
 * at the samples. Then it is safe to keep both, and let the cost choose.
 */
static bool
are_equivalent(QdFactor a, QdFactor b)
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

/* Whether the product is defined and within the limit at every sample, and not always 0. */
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
 * Adds a factor, unless these samples cannot tell it from a constant, from its own argument or from
 * an earlier factor. On 1, 2 and 3, ⌈log₂ n⌉ would otherwise pass for n - 1.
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
	if ((!qd_is_common_factor(factor) || qd_count_points(samples, factor.variables) > 2) &&
		is_linear_in(samples, &product, &argument))
		return;
	for (size_t i = 0; i < factors->count; i++)
		if (factors->items[i].variables == factor.variables &&
			(is_log(factor) ? is_log(factors->items[i]) : !qd_is_common_factor(factor)) &&
			!are_equivalent(factors->items[i], factor) &&
			is_linear_in(samples, &product, &(QdProduct){.factors = {factors->items[i]}}))
			return;
	qd_push(factors, factor);
}

/* Offers both roundings of log₂(n + 1), log₂(n - 1), log₂(n + 2) and so on. */
static void
offer_shifted_logs(Factors *factors, const QdSamples *samples, long double limit,
				   unsigned variables)
{
	for (int distance = 1; distance <= MAX_SHIFT; distance++)
		for (int kind = QD_CEIL_LOG; kind <= QD_FLOOR_LOG; kind++)
			for (int sign = 1; sign >= -1; sign -= 2)
				offer_factor(factors, samples, limit,
							 (QdFactor){.kind = kind,
										.variables = variables,
										.number = (int16_t) (sign * distance)});
}

/* Offers both roundings of n over each of the program's constants. */
static void
offer_quotients(Factors *factors, const QdSamples *samples, long double limit, unsigned variables)
{
	for (int i = 0; i < samples->constant_count; i++)
		for (int kind = QD_FLOOR_QUOTIENT; kind <= QD_CEIL_QUOTIENT; kind++)
			offer_factor(
				factors, samples, limit,
				(QdFactor){.kind = kind, .variables = variables, .number = samples->constants[i]});
}

/* Every factor worth trying, of one to three of the varying variables. */
static Factors
list_factors(const QdSamples *samples, unsigned varying, long double limit, QdDictionaryUse use)
{
	Factors factors = {0};

	for (unsigned variables = 1; variables <= varying; variables++)
	{
		int count = __builtin_popcount(variables);

		if ((variables & ~varying) != 0 || count > 3)
			continue;
		qd_poll();
		for (size_t i = 0; i < QD_LENGTH(forms); i++)
			if ((count == 1 || forms[i].of_products) && (forms[i].uses & use))
				offer_factor(&factors, samples, limit,
							 (QdFactor){.kind = forms[i].kind,
										.variables = variables,
										.number = forms[i].number});
		if (count == 1 && use == QD_FOR_EXACT)
		{
			offer_quotients(&factors, samples, limit, variables);
			offer_shifted_logs(&factors, samples, limit, variables);
		}
	}
	return factors;
}

/* The products of powers alone, starting with 1. The more variables, the lower their degree. */
static QdDictionary
list_monomials(unsigned varying, QdDictionaryUse use)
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
			if (use == QD_FOR_EXPONENT ? degree <= 2 && product.powers[v] == 1
									   : degree <= max_degree[__builtin_popcount(varying)])
				qd_push(&monomials, product);
		}
	return monomials;
}

/* Adds every monomial times these two factors. */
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

/* Whether one product may hold both factors. */
static bool
may_share_product(QdFactor a, QdFactor b)
{
	if (!qd_is_common_factor(a) || !qd_is_common_factor(b) || __builtin_popcount(a.variables) > 1 ||
		__builtin_popcount(b.variables) > 1)
		return false;
	if (is_log(a) && is_log(b))
		return (a.kind == QD_SMOOTH_LOG) == (b.kind == QD_SMOOTH_LOG);
	return memcmp(&a, &b, sizeof(a)) != 0;
}

/* Orders positions by the costs at them. */
static int
compare_costs(uint32_t a, uint32_t b, const void *context)
{
	const int *costs = context;

	return QD_COMPARE(costs[a], costs[b]);
}

/* The usable products from the cheapest on, up to a count. */
static QdDictionary
cheapest_usable(const QdDictionary *all, const QdSamples *samples, long double limit, size_t count)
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
	for (size_t i = 0; i < all->count && kept.count < count; i++)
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
qd_dictionary(const QdSamples *samples, QdDictionaryUse use, size_t max_products)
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
	for (int v = 0; v < samples->variable_count && use != QD_FOR_EXACT; v++)
		for (int earlier = 0; earlier < v; earlier++)
			if (qd_move_together(samples, earlier, v))
				varying &= ~(1U << v);

	/* The exact search needs each product as a 64-bit integer, and the other as a double. */
	limit = use == QD_FOR_EXACT ? fminl(limit * MAX_EXCESS, 0x1p62) : 1e300;

	Factors factors = list_factors(samples, varying, limit, use);
	QdDictionary monomials = list_monomials(varying, use);
	QdDictionary all = {0};

	add_multiples(&all, &monomials, (QdFactor){0}, (QdFactor){0});
	for (size_t i = 0; i < factors.count; i++)
	{
		QdFactor first = factors.items[i];

		add_multiples(&all, &monomials, first, (QdFactor){0});
		for (size_t j = 0; j <= i && use != QD_FOR_EXPONENT; j++)
			if (may_share_product(first, factors.items[j]))
				add_multiples(&all, &monomials, first, factors.items[j]);
	}

	QdDictionary kept = cheapest_usable(&all, samples, limit, max_products);

	qd_free(all.items);
	return kept;
}
