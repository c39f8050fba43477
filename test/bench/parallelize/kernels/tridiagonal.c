/* An implicit step of diffusion down each column, by the Thomas algorithm. */
void
tridiagonal(int n, double u[n][n], double diffusivity[n][n], double ratio[n][n])
{
	for (int j = 0; j < n; j++)
	{
		ratio[0][j] = 0;
		for (int i = 1; i < n; i++)
		{
			double pivot = 1 + diffusivity[i][j] * (2 - ratio[i - 1][j]);

			ratio[i][j] = diffusivity[i][j] / pivot;
			u[i][j] = (u[i][j] + diffusivity[i][j] * u[i - 1][j]) / pivot;
		}
		for (int i = n - 2; i >= 0; i--)
			u[i][j] += ratio[i][j] * u[i + 1][j];
	}
}
