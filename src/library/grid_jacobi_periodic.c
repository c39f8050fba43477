/*
 * The Jacobi method for five-point equations on a K by J grid whose opposite edges meet, so that
 * every point has four neighbours. It starts from the u given, and stops when no value changes
 * by eps or more.
 * Rivals are compared at equal iterations, not at equal accuracy.
 * Requires: e is dominant, |e| > |a| + |b| + |c| + |d|, which makes it converge.
 *
 * Problem: periodic grid equations
 * Method: Jacobi
 */
#include <math.h>
#include <stdbool.h>
#include <string.h>

bool
grid_jacobi_periodic(int K, int J, int iterations, const double a[K][J], const double b[K][J],
					 const double c[K][J], const double d[K][J], const double e[K][J],
					 const double f[K][J], double u[K][J], double eps)
{
	double old[K][J];

	for (int step = 0; step < iterations; step++)
	{
		bool converged = true;

		memcpy(old, u, sizeof(old));
		for (int k = 0; k < K; k++)
			for (int j = 0; j < J; j++)
			{
				double sum = f[k][j];

				sum += a[k][j] * old[(k + K - 1) % K][j];
				sum += b[k][j] * old[k][(j + J - 1) % J];
				sum += c[k][j] * old[(k + 1) % K][j];
				sum += d[k][j] * old[k][(j + 1) % J];
				u[k][j] = sum / e[k][j];
				converged &= fabs(u[k][j] - old[k][j]) < eps;
			}
		if (converged)
			return true;
	}
	return false;
}
