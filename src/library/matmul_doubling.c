/*
 * The product of two dense matrices, each element summed by the doubling scheme.
 * Requires: k is at least 1.
 *
 * Problem: matrix product
 * Method: row by column
 */

void
matmul_doubling(int n, int k, int m, const double A[n][k], const double B[k][m], double C[n][m])
{
	double terms[k];

	for (int i = 0; i < n; i++)
		for (int j = 0; j < m; j++)
		{
			for (int p = 0; p < k; p++)
				terms[p] = A[i][p] * B[p][j];
			for (int gap = 1; gap < k; gap *= 2)
				for (int p = 0; p + gap < k; p += 2 * gap)
					terms[p] += terms[p + gap];
			C[i][j] = terms[0];
		}
}
