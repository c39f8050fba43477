/*
 * The product of two dense matrices, each element summed in a loop.
 * Requires: nothing.
 *
 * Problem: matrix product
 * Method: row by column
 */

void
matmul(int n, int k, int m, const double A[n][k], const double B[k][m], double C[n][m])
{
	for (int i = 0; i < n; i++)
		for (int j = 0; j < m; j++)
		{
			double sum = 0;

			for (int p = 0; p < k; p++)
				sum += A[i][p] * B[p][j];
			C[i][j] = sum;
		}
}
