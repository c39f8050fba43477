/*
 * The fast Fourier transform of n complex numbers. It halves n for as long as n is even, so it
 * is fastest on a power of two.
 * Requires: nothing.
 *
 * Problem: Fourier transform
 * Method: Cooley-Tukey
 */
#include <math.h>

static const double pi = 3.141592653589793;

/* Multiplies by exp(-2 pi i turn / n). */
static void
rotate(int turn, int n, double *re, double *im)
{
	double cosine = cos(2 * pi * turn / n);
	double sine = sin(2 * pi * turn / n);
	double old_re = *re;

	if (turn == 0)
		return;
	*re = cosine * old_re + sine * *im;
	*im = cosine * *im - sine * old_re;
}

static void
by_definition(int n, int stride, const double *re, const double *im, double *Re, double *Im)
{
	for (int k = 0; k < n; k++)
	{
		Re[k] = re[0];
		Im[k] = im[0];
		for (long j = 1; j < n; j++)
		{
			double term_re = re[j * stride];
			double term_im = im[j * stride];

			rotate((int) (j * k % n), n, &term_re, &term_im);
			Re[k] += term_re;
			Im[k] += term_im;
		}
	}
}

static void
transform(int n, int stride, const double *re, const double *im, double *Re, double *Im)
{
	int half = n / 2;

	if (n < 2 || n % 2 != 0)
	{
		by_definition(n, stride, re, im, Re, Im);
		return;
	}
	transform(half, 2 * stride, re, im, Re, Im);
	transform(half, 2 * stride, re + stride, im + stride, Re + half, Im + half);
	for (int k = 0; k < half; k++)
	{
		double odd_re = Re[half + k];
		double odd_im = Im[half + k];

		rotate(k, n, &odd_re, &odd_im);
		Re[half + k] = Re[k] - odd_re;
		Im[half + k] = Im[k] - odd_im;
		Re[k] += odd_re;
		Im[k] += odd_im;
	}
}

void
fft(int n, const double re[n], const double im[n], double Re[n], double Im[n])
{
	transform(n, 1, re, im, Re, Im);
}
