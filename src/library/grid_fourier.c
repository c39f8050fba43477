/*
 * Solves Poisson's equation on a K by J grid with a zero boundary, 4 u - its four neighbours =
 * f, by a sine transform of each row and a sweep along each column.
 * Requires: nothing.
 *
 * Problem: Poisson equation
 * Method: Fourier
 */
#include <math.h>

static const double pi = 3.141592653589793;

/* Scaled so that it is its own inverse. */
static void
sine_transform(int J, const double from[J], double to[J])
{
	for (int m = 0; m < J; m++)
	{
		to[m] = 0;
		for (int j = 0; j < J; j++)
			to[m] += sqrt(2.0 / (J + 1)) * sin(pi * (m + 1) * (j + 1) / (J + 1)) * from[j];
	}
}

void
grid_fourier(int K, int J, const double f[K][J], double u[K][J])
{
	double modes[K][J];
	double ratio[K];

	for (int k = 0; k < K; k++)
		sine_transform(J, f[k], modes[k]);
	for (int m = 0; m < J; m++)
	{
		double diagonal = 4 - 2 * cos(pi * (m + 1) / (J + 1));

		for (int k = 0; k < K; k++)
		{
			ratio[k] = 1 / (diagonal - (k > 0 ? ratio[k - 1] : 0));
			modes[k][m] = (modes[k][m] + (k > 0 ? modes[k - 1][m] : 0)) * ratio[k];
		}
		for (int k = K - 2; k >= 0; k--)
			modes[k][m] += ratio[k] * modes[k + 1][m];
	}
	for (int k = 0; k < K; k++)
		sine_transform(J, modes[k], u[k]);
}
