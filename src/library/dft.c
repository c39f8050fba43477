/*
 * The discrete Fourier transform of n complex numbers, by its definition.
 * Requires: nothing.
 *
 * Problem: Fourier transform
 * Method: by definition
 */
#include <math.h>

static const double pi = 3.141592653589793;

void
dft(int n, const double re[n], const double im[n], double Re[n], double Im[n])
{
	for (int k = 0; k < n; k++)
	{
		Re[k] = Im[k] = 0;
		for (int j = 0; j < n; j++)
		{
			int turn = j * k % n;
			double cosine = cos(2 * pi * turn / n);
			double sine = sin(2 * pi * turn / n);

			Re[k] += turn == 0 ? re[j] : cosine * re[j] + sine * im[j];
			Im[k] += turn == 0 ? im[j] : cosine * im[j] - sine * re[j];
		}
	}
}
