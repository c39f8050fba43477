/*
 * Solves A x = b by the Jacobi method, from the x given, until no unknown changes by eps or
 * more.
 * Rivals are compared at equal iterations, not at equal accuracy.
 * Requires: A is strictly diagonally dominant, which makes it converge.
 *
 * Problem: linear system by iteration
 * Method: Jacobi
 */
#include <math.h>
#include <stdbool.h>
#include <string.h>

bool
jacobi(int n, int iterations, const double A[n][n], const double b[n], double x[n], double eps)
{
	double old[n];

	for (int step = 0; step < iterations; step++)
	{
		bool converged = true;

		memcpy(old, x, sizeof(old));
		for (int i = 0; i < n; i++)
		{
			double rest = b[i];

			for (int j = 0; j < n; j++)
				if (j != i)
					rest -= A[i][j] * old[j];
			x[i] = rest / A[i][i];
			converged &= fabs(x[i] - old[i]) < eps;
		}
		if (converged)
			return true;
	}
	return false;
}
