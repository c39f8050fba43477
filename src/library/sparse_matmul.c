/*
 * The product of two sparse n by n matrices in compressed rows (CSR), with indices from 0. Their
 * patterns are parameters. Only the elements of C that can be other than zero are outputs.
 * Requires: each start array has n + 1 rising entries, and every column is below n.
 *
 * Problem: sparse matrix product
 * Method: row by row
 */
#include <stdbool.h>
#include <string.h>

void
sparse_matmul(int n, const int a_start[], const int a_column[], const double a[],
			  const int b_start[], const int b_column[], const double b[], double C[n][n])
{
	for (int i = 0; i < n; i++)
	{
		bool is_started[n];

		memset(is_started, 0, sizeof(is_started));
		for (int p = a_start[i]; p < a_start[i + 1]; p++)
			for (int q = b_start[a_column[p]]; q < b_start[a_column[p] + 1]; q++)
			{
				int j = b_column[q];

				C[i][j] = (is_started[j] ? C[i][j] : 0) + a[p] * b[q];
				is_started[j] = true;
			}
	}
}
