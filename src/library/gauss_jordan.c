/*
 * Solves A x = b by Gauss-Jordan elimination. Each row leads with its first element that is not
 * zero, so the determinant has a pair for each of the n! orders of the columns.
 * Requires: A is not singular. A small leading element loses accuracy.
 *
 * Problem: linear system
 * Method: Gauss-Jordan
 */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static int
leading_column(int n, const double row[n], const bool is_used[n])
{
	for (int j = 0; j < n; j++)
		if (!is_used[j] && row[j] != 0)
			return j;
	abort(); /* the matrix is singular */
}

void
gauss_jordan(int n, const double A[n][n], const double b[n], double x[n])
{
	double M[n][n + 1];
	int lead[n];
	bool is_used[n];

	for (int i = 0; i < n; i++)
	{
		memcpy(M[i], A[i], sizeof(A[i]));
		M[i][n] = b[i];
		is_used[i] = false;
	}
	for (int k = 0; k < n; k++)
	{
		lead[k] = leading_column(n, M[k], is_used);
		is_used[lead[k]] = true;

		double pivot = M[k][lead[k]];

		for (int j = 0; j <= n; j++)
			M[k][j] /= pivot;
		for (int i = 0; i < n; i++)
		{
			double factor = M[i][lead[k]];

			for (int j = 0; i != k && j <= n; j++)
				M[i][j] -= M[k][j] * factor;
		}
	}
	for (int k = 0; k < n; k++)
		x[lead[k]] = M[k][n];
}
