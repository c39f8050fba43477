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
has_sign_bit(double x)
{
	return signbit(x) != 0;
}

#define UNARY(spelling, operation, function)                                                       \
	{                                                                                              \
		.name = (spelling), .arity = 1, .op = (operation), .unary = (function)                     \
	}
#define BINARY(spelling, operation, function)                                                      \
	{                                                                                              \
		.name = (spelling), .arity = 2, .op = (operation), .binary = (function)                    \
	}
#define PREDICATE(spelling, function, ...)                                                         \
	{                                                                                              \
		.name = (spelling), .arity = 1, .unary = (function), .gives_truth = true, __VA_ARGS__      \
	}

const QdMathFunction qd_math_functions[] = {
	UNARY("fabs", QD_ABS, fabs),
	UNARY("sqrt", QD_SQRT, sqrt),
	UNARY("exp", QD_EXP, exp),
	UNARY("log", QD_LOG, log),
	UNARY("sin", QD_SIN, sin),
	UNARY("cos", QD_COS, cos),
	UNARY("tan", QD_TAN, tan),
	UNARY("atan", QD_ATAN, atan),
	UNARY("floor", QD_FLOOR, floor),
	UNARY("ceil", QD_CEIL, ceil),
	BINARY("fmin", QD_MINIMUM, fmin),
	BINARY("fmax", QD_MAXIMUM, fmax),
	BINARY("pow", QD_POW, pow),
	BINARY("fmod", QD_FMOD, fmod),
	BINARY("atan2", QD_ATAN2, atan2),
	BINARY("hypot", QD_HYPOT, hypot),
	UNARY("cbrt", QD_CBRT, cbrt),
	UNARY("exp2", QD_EXP2, exp2),
	UNARY("expm1", QD_EXPM1, expm1),
	UNARY("log2", QD_LOG2, log2),
	UNARY("log10", QD_LOG10, log10),
	UNARY("log1p", QD_LOG1P, log1p),
	UNARY("logb", QD_LOGB, logb),
	BINARY("ldexp", QD_LDEXP, qd_ldexp),
	BINARY("scalbn", QD_LDEXP, qd_ldexp),
	UNARY("asin", QD_ASIN, asin),
	UNARY("acos", QD_ACOS, acos),
	UNARY("sinh", QD_SINH, sinh),
	UNARY("cosh", QD_COSH, cosh),
	UNARY("tanh", QD_TANH, tanh),
	UNARY("asinh", QD_ASINH, asinh),
	UNARY("acosh", QD_ACOSH, acosh),
	UNARY("atanh", QD_ATANH, atanh),
	UNARY("trunc", QD_TRUNC, trunc),
	UNARY("round", QD_ROUND, round),
	UNARY("rint", QD_RINT, rint),
	UNARY("nearbyint", QD_RINT, nearbyint),
	BINARY("remainder", QD_REMAINDER, remainder),
	BINARY("copysign", QD_COPYSIGN, copysign),
	BINARY("nextafter", QD_NEXTAFTER, nextafter),
	BINARY("fdim", QD_FDIM, fdim),
	UNARY("erf", QD_ERF, erf),
	UNARY("erfc", QD_ERFC, erfc),
	UNARY("tgamma", QD_TGAMMA, tgamma),
	UNARY("lgamma", QD_LGAMMA, qd_lgamma),
	UNARY("j0", QD_J0, j0),
	UNARY("j1", QD_J1, j1),
	UNARY("y0", QD_Y0, y0),
	UNARY("y1", QD_Y1, y1),
	{.name = "fma", .arity = 3, .op = QD_FMA},
	PREDICATE("signbit", has_sign_bit, .op = QD_SIGNBIT),
	PREDICATE("isnan", is_nan, .formula = "a != a"),
	PREDICATE("isinf", is_infinite, .formula = "abs(a) == Infinity"),
	PREDICATE("isfinite", is_finite, .formula = "abs(a) < Infinity"),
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
