/*
 * Solves A x = b by the Gauss-Seidel method, from the x given: each equation uses the new values
 * of the unknowns before it. It stops when no unknown changes by eps or more.
 * Rivals are compared at equal iterations, not at equal accuracy.
 * Requires: A is strictly diagonally dominant, which makes it converge.
 *
 * Problem: linear system by iteration
 * Method: Gauss-Seidel
 */
#include <math.h>
#include <stdbool.h>

bool
gauss_seidel(int n, int iterations, const double A[n][n], const double b[n], double x[n],
			 double eps)
{
	for (int step = 0; step < iterations; step++)
	{
		bool converged = true;

		for (int i = 0; i < n; i++)
		{
			double old = x[i];
			double rest = b[i];

			for (int j = 0; j < n; j++)
				if (j != i)
					rest -= A[i][j] * x[j];
			x[i] = rest / A[i][i];
			converged &= fabs(x[i] - old) < eps;
		}
		if (converged)
			return true;
	}
	return false;
}
