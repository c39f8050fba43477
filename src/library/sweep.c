/*
 * Solves a[i] x[i-1] + b[i] x[i] + c[i] x[i+1] = f[i] by the sweep (the Thomas algorithm): one
 * pass down, and one back.
 * Requires: the matrix is diagonally dominant, since it does not pivot.
 *
 * Problem: tridiagonal system
 * Method: sweep
 */

void
sweep(int n, const double a[n], const double b[n], const double c[n], const double f[n],
	  double x[n])
{
	double ratio[n];
	double pivot = b[0];

	x[0] = f[0] / pivot;
	for (int i = 1; i < n; i++)
	{
		ratio[i] = c[i - 1] / pivot;
		pivot = b[i] - a[i] * ratio[i];
		x[i] = (f[i] - a[i] * x[i - 1]) / pivot;
	}
	for (int i = n - 1; i > 0; i--)
		x[i - 1] -= ratio[i] * x[i];
}
