#include "core/model/formula.h"

#include <math.h>

/* Beyond this the factorial is too large for a double. */
#define MAX_FACTORIAL 170

/* ⌊log₂ x⌋, from the exponent's bits: log2 could round a number next to a power of two. */
static long double
floor_log(long double x)
{
	return x >= 1 ? (long double) ilogb((double) x) : NAN;
}

/* ⌈log₂ x⌉, likewise. */
static long double
ceil_log(long double x)
{
	return x >= 1 ? ilogb((double) x) + (long double) (x > ldexp(1, ilogb((double) x))) : NAN;
}

/* x!, or NaN unless x is a natural number. */
static long double
factorial(long double x)
{
	long double product = 1;

	if (x < 0 || x != floorl(x))
		return NAN;
	if (x > MAX_FACTORIAL)
		return INFINITY;
	for (int i = 2; i <= (int) x; i++)
		product *= i;
	return product;
}

/* base to the exponent. A whole exponent goes by squaring, because powl need not be exact. */
static long double
power(long double base, long double exponent)
{
	long double product = 1;

	if (!(exponent >= 0 && exponent < 1024 && exponent == floorl(exponent)))
		return powl(base, exponent);
	for (int bits = (int) exponent; bits > 0; bits >>= 1)
	{
		if (bits & 1)
			product *= base;
		base *= base;
	}
	return product;
}

long double
qd_factor_value(QdFactor factor, const double *point)
{
	long double x = 1;

	for (int v = 0; factor.variables >> v; v++)
		if (factor.variables >> v & 1)
			x *= point[v];

	switch ((QdFactorKind) factor.kind)
	{
		case QD_NO_FACTOR:
			break;
		case QD_CEIL_LOG:
			return ceil_log(x + factor.number);
		case QD_FLOOR_LOG:
			return floor_log(x + factor.number);
		case QD_CEIL_LOG_OF_SQUARE:
			return ceil_log(x * x);
		case QD_EXPONENTIAL:
			return power(factor.number, x);
		case QD_FACTORIAL:
			return factorial(x + factor.number);
		case QD_FLOOR_QUOTIENT:
			return floorl(x / factor.number);
		case QD_CEIL_QUOTIENT:
			return ceill(x / factor.number);
		case QD_CEIL_LOG_POWER:
			return power(factor.number, ceil_log(x));
		case QD_FLOOR_LOG_POWER:
			return power(factor.number, floor_log(x));
		case QD_SMOOTH_LOG:
			return x >= 1 ? log2((double) x) : NAN;
		case QD_ROOT:
			return sqrtl(x);
	}
	return 1;
}

long double
qd_product_value(const QdProduct *product, const double *point)
{
	long double value = 1;

	for (int i = 0; i < 2 && product->factors[i].kind != QD_NO_FACTOR; i++)
		value *= qd_factor_value(product->factors[i], point);
	for (int v = 0; v < QD_MAX_VARIABLES; v++)
		for (int i = 0; i < product->powers[v]; i++)
			value *= point[v];
	return value;
}

long double
qd_formula_sum(const QdFormula *formula, const double *point)
{
	long double sum = 0;

	for (int i = 0; i < formula->count; i++)
		sum += formula->coefficients[i] * qd_product_value(&formula->products[i], point);
	return sum / formula->denominator;
}

double
qd_formula_value(const QdFormula *formula, const double *point)
{
	long double sum = qd_formula_sum(formula, point);

	return formula->is_exponent ? exp2((double) sum) : (double) sum;
}

unsigned
qd_product_variables(const QdProduct *product)
{
	unsigned variables = product->factors[0].variables | product->factors[1].variables;

	for (int v = 0; v < QD_MAX_VARIABLES; v++)
		if (product->powers[v] > 0)
			variables |= 1U << v;
	return variables;
}

unsigned
qd_formula_variables(const QdFormula *formula)
{
	unsigned variables = 0;

	for (int i = 0; i < formula->count; i++)
		variables |= qd_product_variables(&formula->products[i]);
	return variables;
}
