/*
 * Solves a[i] x[i-1] + b[i] x[i] + c[i] x[i+1] = f[i] by cyclic reduction: each round removes
 * every second unknown that is left, all at once.
 * Requires: the matrix is diagonally dominant, since it does not pivot.
 *
 * Problem: tridiagonal system
 * Method: cyclic reduction
 */
#include <string.h>

void
cyclic_reduction(int n, const double a[n], const double b[n], const double c[n], const double f[n],
				 double x[n])
{
	double lower[n];
	double middle[n];
	double upper[n];
	int gap = 1;

	memcpy(lower, a, sizeof(lower));
	memcpy(middle, b, sizeof(middle));
	memcpy(upper, c, sizeof(upper));
	memcpy(x, f, n * sizeof(double));
	for (; 2 * gap <= n; gap *= 2)
		for (int i = 2 * gap - 1; i < n; i += 2 * gap)
		{
			double above = lower[i] / middle[i - gap];

			middle[i] -= above * upper[i - gap];
			x[i] -= above * x[i - gap];
			lower[i] = above * -lower[i - gap];
			if (i + gap < n)
			{
				double below = upper[i] / middle[i + gap];

				middle[i] -= below * lower[i + gap];
				x[i] -= below * x[i + gap];
				upper[i] = below * -upper[i + gap];
			}
		}
	for (; gap > 0; gap /= 2)
		for (int i = gap - 1; i < n; i += 2 * gap)
		{
			if (i - gap >= 0)
				x[i] -= lower[i] * x[i - gap];
			if (i + gap < n)
				x[i] -= upper[i] * x[i + gap];
			x[i] /= middle[i];
		}
}
