/*
 * Solves A x = b by LU factorisation without pivoting, and then forward and back substitution.
 * Requires: no leading principal minor of A is zero. A small pivot loses accuracy.
 *
 * Problem: linear system
 * Method: triangular factors
 */
#include <string.h>

void
lu(int n, const double A[n][n], const double b[n], double x[n])
{
	double LU[n][n];

	memcpy(LU, A, sizeof(LU));
	for (int k = 0; k < n; k++)
		for (int i = k + 1; i < n; i++)
		{
			LU[i][k] /= LU[k][k];
			for (int j = k + 1; j < n; j++)
				LU[i][j] -= LU[i][k] * LU[k][j];
		}
	for (int i = 0; i < n; i++)
	{
		x[i] = b[i];
		for (int j = 0; j < i; j++)
			x[i] -= LU[i][j] * x[j];
	}
	for (int i = n - 1; i >= 0; i--)
	{
		for (int j = n - 1; j > i; j--)
			x[i] -= LU[i][j] * x[j];
		x[i] /= LU[i][i];
	}
}
