/*
 * The Jacobi method for five-point equations on a K by J grid with a zero boundary, from the u
 * given, until no value changes by eps or more.
 * Rivals are compared at equal iterations, not at equal accuracy.
 * Requires: e is dominant, |e| > |a| + |b| + |c| + |d|, which makes it converge.
 *
 * Problem: grid equations
 * Method: Jacobi
 */
#include <math.h>
#include <stdbool.h>
#include <string.h>

bool
grid_jacobi(int K, int J, int iterations, const double a[K][J], const double b[K][J],
			const double c[K][J], const double d[K][J], const double e[K][J], const double f[K][J],
			double u[K][J], double eps)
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

				sum += a[k][j] * (k > 0 ? old[k - 1][j] : 0);
				sum += b[k][j] * (j > 0 ? old[k][j - 1] : 0);
				sum += c[k][j] * (k < K - 1 ? old[k + 1][j] : 0);
				sum += d[k][j] * (j < J - 1 ? old[k][j + 1] : 0);
				u[k][j] = sum / e[k][j];
				converged &= fabs(u[k][j] - old[k][j]) < eps;
			}
		if (converged)
			return true;
	}
	return false;
}
