/* math.h gives the C library's bits, also where a formula would not. */
#include <math.h>

void
hyperbolic(double *x)
{
	x[0] = sinh(x[0]);
	x[1] = cosh(x[1]);
	x[2] = tanh(x[2]);
	x[3] = asinh(x[3]);
	x[4] = acosh(x[4] + 3);
	x[5] = atanh(x[5] / 3);
}

void
near_zero(double *x, double a)
{
	a *= 1e-17;
	x[0] = tanh(a);
	x[1] = expm1(a);
	x[2] = log1p(a);
	x[3] = sinh(a);
	x[4] = asinh(a);
	x[5] = asin(a);
}

void
far_out(double *x, double a, double b)
{
	x[0] = hypot(a * 1e200, b * 1e200);
	x[1] = hypot(a * 1e-200, b * 1e-200);
	x[2] = tanh(a * 1000);
	x[3] = asinh(a * 1e300);
	x[4] = cbrt(a * 1e300);
	x[5] = erfc(b * 10);
}

void
logarithms(double *x, const unsigned char *c)
{
	x[0] = floor(log10(pow(10, c[0] % 20)));
	x[1] = log2(exp2(c[1]));
	x[2] = log10(x[2] + 3);
	x[3] = log2(x[3] + 3);
	x[4] = logb(x[4] + 3);
	x[5] = cbrt(c[2] * c[2] * c[2]);
}

void
rounding(double *x, const int *k)
{
	x[0] = round(k[0] / 2.0);
	x[1] = rint(k[1] / 2.0);
	x[2] = trunc(x[2]);
	x[3] = nearbyint(x[3] * 3);
	x[4] = round(nextafter(0.5, x[4]));
	x[5] = lround(x[5] * 5) % 3;
}

void
two_arguments(double *x, double a, const int *k)
{
	x[0] = remainder(x[0] * 9, a + 3);
	x[1] = copysign(x[1], a);
	x[2] = fdim(x[2], a);
	x[3] = ldexp(x[3], k[0] / 4);
	x[4] = fma(x[4], a, -x[4] * a);
	x[5] = fmod(x[5] * 9, a + 3);
}

void
special(double *x)
{
	x[0] = erf(x[0]);
	x[1] = tgamma(x[1] + 3);
	x[2] = lgamma(x[2] + 3);
	x[3] = j0(x[3]);
	x[4] = y1(x[4] + 3);
	x[5] = acos(x[5] / 2);
}

void
classification(double *x, double a)
{
	double huge = a * 1e308 * 2;
	x[0] = isinf(huge) != 0;
	x[1] = isfinite(huge) != 0;
	x[2] = isnan(a) != 0;
	x[3] = signbit(a) != 0;
	x[4] = fmin(INFINITY, a);
	x[5] = huge < HUGE_VAL;
}

void
two_results(double *x, double a)
{
	int exponent;
	x[0] = modf(a * 5, &x[1]);
	x[2] = frexp(a * 100, &exponent);
	x[3] = exponent;
}

#ifdef ORACLE
#include "trial.h"

int
main(void)
{
	CALL(hyperbolic, NONE, x);
	CALL(near_zero, NONE, x, a);
	CALL(far_out, NONE, x, a, b);
	CALL(logarithms, NONE, x, c);
	CALL(rounding, NONE, x, k);
	CALL(two_arguments, NONE, x, a, k);
	CALL(special, NONE, x);
	CALL(classification, NONE, x, a);
	CALL(two_results, NONE, x, a);
}
#endif
