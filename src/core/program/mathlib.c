#include "core/program/mathlib.h"

#include "core/base/memory.h"

static double
is_nan(double x)
{
	return isnan(x) != 0;
}

static double
is_infinite(double x)
{
	return isinf(x) != 0;
}

static double
is_finite(double x)
{
	return isfinite(x) != 0;
}

static double
times_power_of_two(double x, double exponent)
{
	return ldexp(x, (int) fmax(-1e6, fmin(exponent, 1e6)));
}

const QdMathFunction qd_math_functions[] = {
	{"fabs", 1, QD_ABS, .unary = fabs},
	{"sqrt", 1, QD_SQRT, .unary = sqrt},
	{"exp", 1, QD_EXP, .unary = exp},
	{"log", 1, QD_LOG, .unary = log},
	{"sin", 1, QD_SIN, .unary = sin},
	{"cos", 1, QD_COS, .unary = cos},
	{"tan", 1, QD_TAN, .unary = tan},
	{"atan", 1, QD_ATAN, .unary = atan},
	{"floor", 1, QD_FLOOR, .unary = floor},
	{"ceil", 1, QD_CEIL, .unary = ceil},
	{"fmin", 2, QD_MIN, .binary = fmin},
	{"fmax", 2, QD_MAX, .binary = fmax},
	{"pow", 2, QD_POW, .binary = pow},
	{"fmod", 2, QD_FMOD, .binary = fmod},
	{"atan2", 2, QD_ATAN2, .binary = atan2},

	{"hypot", 2, .formula = "sqrt(sqr(a) + sqr(b))", .binary = hypot},
	{"cbrt", 1, .formula = "select(a < 0, -1, 1) * pow(abs(a), 1 / 3)", .unary = cbrt},
	{"exp2", 1, .formula = "pow(2, a)", .unary = exp2},
	{"expm1", 1, .formula = "exp(a) - 1", .unary = expm1},
	{"log2", 1, .formula = "log(a) / log(2)", .unary = log2},
	{"log10", 1, .formula = "log(a) / log(10)", .unary = log10},
	{"log1p", 1, .formula = "log(1 + a)", .unary = log1p},
	{"ldexp", 2, .formula = "a * pow(2, b)", .binary = times_power_of_two},
	{"asin", 1, .formula = "atan2(a, sqrt((1 - a) * (1 + a)))", .unary = asin},
	{"acos", 1, .formula = "atan2(sqrt((1 - a) * (1 + a)), a)", .unary = acos},
	{"sinh", 1, .formula = "(exp(a) - exp(-a)) / 2", .unary = sinh},
	{"cosh", 1, .formula = "(exp(a) + exp(-a)) / 2", .unary = cosh},
	{"tanh", 1, .formula = "1 - 2 / (exp(2 * a) + 1)", .unary = tanh},
	{"asinh", 1, .formula = "select(a < 0, -1, 1) * log(abs(a) + sqrt(sqr(a) + 1))",
	 .unary = asinh},
	{"acosh", 1, .formula = "log(a + sqrt((a - 1) * (a + 1)))", .unary = acosh},
	{"atanh", 1, .formula = "log((1 + a) / (1 - a)) / 2", .unary = atanh},
	{"trunc", 1, .formula = "select(a < 0, ceil(a), floor(a))", .unary = trunc},
	{"round", 1, .formula = "select(a < 0, ceil(a - 0.5), floor(a + 0.5))", .unary = round},
	{"copysign", 2, .formula = "select(b < 0, -abs(a), abs(a))", .binary = copysign},
	{"fdim", 2, .formula = "max(a - b, 0)", .binary = fdim},
	{"fma", 3, .formula = "a * b + c"},
	{"isnan", 1, .formula = "a != a", is_nan, .gives_truth = true},
	{"isinf", 1, .formula = "abs(a) == Infinity", is_infinite, .gives_truth = true},
	{"isfinite", 1, .formula = "abs(a) < Infinity", is_finite, .gives_truth = true},

	{"rint", 1, .unary = rint},
	{"nearbyint", 1, .unary = nearbyint},
	{"remainder", 2, .binary = remainder},
	{"erf", 1, .unary = erf},
	{"erfc", 1, .unary = erfc},
	{"tgamma", 1, .unary = tgamma},
	{"lgamma", 1, .unary = lgamma},
};

const uint32_t qd_math_function_count = QD_LENGTH(qd_math_functions);

int
qd_find_math_function(const char *name, bool *is_float)
{
	for (uint32_t i = 0; i < qd_math_function_count; i++)
	{
		size_t length = strlen(qd_math_functions[i].name);

		if (strncmp(name, qd_math_functions[i].name, length) != 0)
			continue;
		*is_float = strcmp(name + length, "f") == 0;
		if (name[length] == '\0' || *is_float || strcmp(name + length, "l") == 0)
			return (int) i;
	}
	return -1;
}

QdValue
qd_known_math(const QdMathFunction *function, const QdValue *arguments)
{
	double result;

	if (function->arity == 1)
		result = function->unary(arguments[0].real);
	else if (function->arity == 2)
		result = function->binary(arguments[0].real, arguments[1].real);
	else
		result = fma(arguments[0].real, arguments[1].real, arguments[2].real);
	return function->gives_truth ? qd_truth_value(result != 0) : qd_real_value(result);
}
