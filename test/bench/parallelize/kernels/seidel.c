/* Gauss-Seidel sweeps for Poisson's equation. */
void
seidel(int n, int sweeps, double u[n][n], double f[n][n])
{
	for (int s = 0; s < sweeps; s++)
		for (int i = 1; i < n - 1; i++)
			for (int j = 1; j < n - 1; j++)
				u[i][j] = (u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1] - f[i][j]) / 4;
}
