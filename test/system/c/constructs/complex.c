/* Complex numbers. */
#include <complex.h>
#include <math.h>

double complex
arithmetic(double complex z, double complex w, double a)
{
	return z * w - (z + a) * conj(w) + a * -z + w / 4;
}

double complex
imaginary_unit(double a, double b)
{
	double complex z = a + b * I;
	z *= z;
	z += 2.0 * I;
	z -= a;
	return z * I;
}

double
parts(double complex z, double a)
{
	double dropped = z;
	return cabs(z) + carg(z + 3) * cimag(CMPLX(a, creal(z))) + dropped + sizeof z;
}

double
compared(double complex z, double a)
{
	double complex w = CMPLX(creal(z), a > 0 ? cimag(z) : a);
	return (z == w) + 2 * (z != 0) + (w ? 4 : 8);
}

void
butterflies(int n, double complex *z, double complex w)
{
	for (int i = 0; i < n / 2; i++)
	{
		double complex turned = w * z[i + n / 2];
		z[i + n / 2] = z[i] - turned;
		z[i] += turned;
	}
}

double
in_struct(double a, double b)
{
	struct
	{
		int count;
		double _Complex sum;
	} s = {2, a};
	s.sum += CMPLX(b, a);
	s.sum *= s.count;
	return creal(s.sum) * cimag(s.sum);
}

double
as_pairs(double a, double b)
{
	double complex z[2] = {CMPLX(a, b), 3};
	double *flat = (double *) z;
	flat[3] = flat[1];
	return cimag(z[0] * z[1]);
}

double complex
quotient(double complex z, double complex w)
{
	return z / (w + 3) + 1 / (z - 3 * I);
}

double complex
transform(int n, const double *x)
{
	double complex sum = 0;
	for (int i = 0; i < n; i++)
		sum += x[i] * cexp(-2 * M_PI * I * i / n);
	return sum;
}

double complex
functions(double complex z)
{
	return cexp(z) + csqrt(z + 3) * clog(z + 3);
}

#ifdef ORACLE
#include "trial.h"

static double complex z, w, answer, many[4];

static void
watch_numbers(void)
{
	WATCH(__real__ z, "z.re");
	WATCH(__imag__ z, "z.im");
	WATCH(__real__ w, "w.re");
	WATCH(__imag__ w, "w.im");
	WATCH(__real__ answer, "result.re");
	WATCH(__imag__ answer, "result.im");
}

#define COMPLEX_RESULT(function, params, ...)                                                      \
	watch_numbers();                                                                               \
	TRIAL(function, params, answer = function(__VA_ARGS__))

int
main(void)
{
	COMPLEX_RESULT(arithmetic, NONE, z, w, a);
	COMPLEX_RESULT(imaginary_unit, NONE, a, b);
	watch_numbers();
	RESULT(parts, NONE, z, a);
	watch_numbers();
	RESULT(compared, NONE, z, a);
	watch_numbers();
	WATCH_EACH(4, __real__ many[i], "z(%d).re");
	WATCH_EACH(4, __imag__ many[i], "z(%d).im");
	CALL(butterflies, SIZE(4), 4, many, w);
	RESULT(in_struct, NONE, a, b);
	RESULT(as_pairs, NONE, a, b);

	/* C leaves the way to compute these to the library. */
	standard = CLOSE;
	COMPLEX_RESULT(quotient, NONE, z, w);
	standard = CLOSE;
	COMPLEX_RESULT(transform, SIZE(6), 6, x);
	standard = CLOSE;
	COMPLEX_RESULT(functions, NONE, z);
}
#endif
