/*
 * Strassen's product: seven products of half the size in place of eight, for as long as all
 * three sizes are even.
 * Requires: nothing. Its rounding error is bounded by the largest elements, not element by
 * element.
 *
 * Problem: matrix product
 * Method: Strassen
 */
#include <string.h>

/* What each quarter of A and B adds to the factors of the seven products, and they to C. */
static const int of_a[7][4] = {{1, 0, 0, 1}, {0, 0, 1, 1},  {1, 0, 0, 0}, {0, 0, 0, 1},
							   {1, 1, 0, 0}, {-1, 0, 1, 0}, {0, 1, 0, -1}};
static const int of_b[7][4] = {{1, 0, 0, 1}, {1, 0, 0, 0}, {0, 1, 0, -1}, {-1, 0, 1, 0},
							   {0, 0, 0, 1}, {1, 1, 0, 0}, {0, 0, 1, 1}};
static const int to_c[7][4] = {{1, 0, 0, 1},  {0, 0, 1, -1}, {0, 1, 0, 1}, {1, 0, 1, 0},
							   {-1, 1, 0, 0}, {0, 0, 0, 1},  {1, 0, 0, 0}};

static void
combine(int rows, int columns, double whole[2 * rows][2 * columns], const int signs[4],
		double sum[rows][columns])
{
	memset(sum, 0, rows * sizeof(sum[0]));
	for (int sign = 1; sign >= -1; sign -= 2)
		for (int q = 0; q < 4; q++)
			for (int i = 0; signs[q] == sign && i < rows; i++)
				for (int j = 0; j < columns; j++)
				{
					double part = whole[q / 2 * rows + i][q % 2 * columns + j];

					sum[i][j] = sign > 0 ? sum[i][j] + part : sum[i][j] - part;
				}
}

static void
spread(int rows, int columns, double part[rows][columns], const int signs[4],
	   double whole[2 * rows][2 * columns])
{
	for (int q = 0; q < 4; q++)
		for (int i = 0; signs[q] != 0 && i < rows; i++)
			for (int j = 0; j < columns; j++)
			{
				double *sum = &whole[q / 2 * rows + i][q % 2 * columns + j];

				*sum = signs[q] > 0 ? *sum + part[i][j] : *sum - part[i][j];
			}
}

void
strassen(int n, int k, int m, double A[n][k], double B[k][m], double C[n][m])
{
	memset(C, 0, n * sizeof(C[0]));
	if (n % 2 != 0 || k % 2 != 0 || m % 2 != 0)
	{
		for (int i = 0; i < n; i++)
			for (int j = 0; j < m; j++)
				for (int p = 0; p < k; p++)
					C[i][j] += A[i][p] * B[p][j];
		return;
	}

	double left[n / 2][k / 2];
	double right[k / 2][m / 2];
	double product[n / 2][m / 2];

	for (int i = 0; i < 7; i++)
	{
		combine(n / 2, k / 2, A, of_a[i], left);
		combine(k / 2, m / 2, B, of_b[i], right);
		strassen(n / 2, k / 2, m / 2, left, right, product);
		spread(n / 2, m / 2, product, to_c[i], C);
	}
}
