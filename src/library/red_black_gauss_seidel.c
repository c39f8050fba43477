/*
 * The Gauss-Seidel method for five-point equations on a K by J grid with a zero boundary,
 * coloured like a chessboard: the points of one colour do not depend on each other.
 * Rivals are compared at equal iterations, not at equal accuracy.
 * Requires: e is dominant, |e| > |a| + |b| + |c| + |d|, which makes it converge.
 *
 * Problem: grid equations
 * Method: Gauss-Seidel
 */
#include <math.h>
#include <stdbool.h>

bool
red_black_gauss_seidel(int K, int J, int iterations, const double a[K][J], const double b[K][J],
					   const double c[K][J], const double d[K][J], const double e[K][J],
					   const double f[K][J], double u[K][J], double eps)
{
	for (int step = 0; step < iterations; step++)
	{
		bool converged = true;

		for (int colour = 0; colour < 2; colour++)
			for (int k = 0; k < K; k++)
				for (int j = (k + colour) % 2; j < J; j += 2)
				{
					double old = u[k][j];
					double sum = f[k][j];

					sum += a[k][j] * (k > 0 ? u[k - 1][j] : 0);
					sum += b[k][j] * (j > 0 ? u[k][j - 1] : 0);
					sum += c[k][j] * (k < K - 1 ? u[k + 1][j] : 0);
					sum += d[k][j] * (j < J - 1 ? u[k][j + 1] : 0);
					u[k][j] = sum / e[k][j];
					converged &= fabs(u[k][j] - old) < eps;
				}
		if (converged)
			return true;
	}
	return false;
}
