/* The values of the operations that qd_apply does not inline: math.h and the integer operations. */
#include "core/graph/operation.h"

double
qd_lgamma(double x)
{
	int sign;

	return lgamma_r(x, &sign);
}

double
qd_ldexp(double x, double exponent)
{
	return ldexp(x, (int) fmax(-1e6, fmin(exponent, 1e6)));
}

/*
 * A result that had to be rounded is 2^53 or more, so this lets only exact ones through. Adding 0
 * turns -0 into 0.
 */
static double
if_exact(double result)
{
	return fabs(result) < 0x1p53 ? result + 0.0 : NAN;
}

/* An integer operation on operands that are known to be exact integers. */
static double
apply_integer(QdOp op, int64_t a, int64_t b)
{
	switch (op)
	{
		case QD_ADD53:
			return if_exact((double) (a + b));
		case QD_SUBTRACT53:
			return if_exact((double) (a - b));
		case QD_MULTIPLY53:
			return if_exact((double) a * (double) b);
		case QD_ADD32:
			return (uint32_t) a + (uint32_t) b;
		case QD_SUBTRACT32:
			return (uint32_t) a - (uint32_t) b;
		case QD_MULTIPLY32:
			return (uint32_t) a * (uint32_t) b;
		case QD_BIT_AND:
			return if_exact((double) (a & b));
		case QD_BIT_OR:
			return if_exact((double) (a | b));
		case QD_BIT_XOR:
			return if_exact((double) (a ^ b));
		default:
			return NAN;
	}
}

/* The C library gives NaN outside a domain but infinity at a pole, so poles are tested. */
double
qd_apply_function(QdOp op, double a, double b, double c)
{
	switch (op)
	{
		case QD_EXP:
			return exp(a);
		case QD_LOG:
			return a == 0 ? NAN : log(a);
		case QD_SIN:
			return sin(a);
		case QD_COS:
			return cos(a);
		case QD_TAN:
			return tan(a);
		case QD_ATAN:
			return atan(a);
		case QD_FLOOR:
			return floor(a);
		case QD_CEIL:
			return ceil(a);
		case QD_POW:
			return a == 0 && b < 0 ? NAN : pow(a, b);
		case QD_FMOD:
			return fmod(a, b);
		case QD_ATAN2:
			return atan2(a, b);
		case QD_HYPOT:
			return hypot(a, b);
		case QD_CBRT:
			return cbrt(a);
		case QD_EXP2:
			return exp2(a);
		case QD_EXPM1:
			return expm1(a);
		case QD_LOG2:
			return a == 0 ? NAN : log2(a);
		case QD_LOG10:
			return a == 0 ? NAN : log10(a);
		case QD_LOG1P:
			return a == -1 ? NAN : log1p(a);
		case QD_LOGB:
			return a == 0 ? NAN : logb(a);
		case QD_LDEXP:
			return qd_ldexp(a, b);
		case QD_ASIN:
			return asin(a);
		case QD_ACOS:
			return acos(a);
		case QD_SINH:
			return sinh(a);
		case QD_COSH:
			return cosh(a);
		case QD_TANH:
			return tanh(a);
		case QD_ASINH:
			return asinh(a);
		case QD_ACOSH:
			return acosh(a);
		case QD_ATANH:
			return fabs(a) == 1 ? NAN : atanh(a);
		case QD_TRUNC:
			return trunc(a);
		case QD_ROUND:
			return round(a);
		case QD_RINT:
			return rint(a);
		case QD_REMAINDER:
			return remainder(a, b);
		case QD_COPYSIGN:
			return copysign(a, b);
		case QD_SIGNBIT:
			return signbit(a) != 0;
		case QD_NEXTAFTER:
			return nextafter(a, b);
		case QD_FDIM:
			return fdim(a, b);
		case QD_FMA:
			return fma(a, b, c);
		case QD_ERF:
			return erf(a);
		case QD_ERFC:
			return erfc(a);
		case QD_TGAMMA:
			return a == 0 ? NAN : tgamma(a);
		case QD_LGAMMA:
			return a <= 0 && isfinite(a) && a == floor(a) ? NAN : qd_lgamma(a);
		case QD_J0:
			return j0(a);
		case QD_J1:
			return j1(a);
		case QD_Y0:
			return a == 0 ? NAN : y0(a);
		case QD_Y1:
			return a == 0 ? NAN : y1(a);
		default:
			if (!qd_is_exact_integer(a) || !qd_is_exact_integer(b))
				return NAN;
			return apply_integer(op, (int64_t) a, (int64_t) b);
	}
}
