/* The Cholesky factor, column by column, in the lower triangle. */
#include <math.h>

void
cholesky(int n, double a[n][n])
{
	for (int j = 0; j < n; j++)
	{
		for (int k = 0; k < j; k++)
			a[j][j] -= a[j][k] * a[j][k];
		a[j][j] = sqrt(a[j][j]);
		for (int i = j + 1; i < n; i++)
		{
			double rest = a[i][j];

			for (int k = 0; k < j; k++)
				rest -= a[i][k] * a[j][k];
			a[i][j] = rest / a[j][j];
		}
	}
}
