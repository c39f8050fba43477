/*
 * Solves A x = b for a symmetric positive definite A by Cholesky factorisation, and then forward
 * and back substitution.
 * Requires: A is symmetric and positive definite. Only its lower triangle is read.
 *
 * Problem: linear system
 * Method: triangular factors
 */
#include <math.h>

void
cholesky(int n, const double A[n][n], const double b[n], double x[n])
{
	double L[n][n];

	for (int i = 0; i < n; i++)
		for (int j = 0; j <= i; j++)
		{
			double rest = A[i][j];

			for (int k = 0; k < j; k++)
				rest -= L[i][k] * L[j][k];
			L[i][j] = i == j ? sqrt(rest) : rest / L[j][j];
		}
	for (int i = 0; i < n; i++)
	{
		x[i] = b[i];
		for (int j = 0; j < i; j++)
			x[i] -= L[i][j] * x[j];
		x[i] /= L[i][i];
	}
	for (int i = n - 1; i >= 0; i--)
	{
		for (int j = n - 1; j > i; j--)
			x[i] -= L[j][i] * x[j];
		x[i] /= L[i][i];
	}
}
