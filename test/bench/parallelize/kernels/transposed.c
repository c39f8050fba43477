/* Adds the product of a matrix's transpose and a vector to y. */
void
transposed(int n, double a[n][n], const double *x, double *y)
{
	for (int column = 0; column < n; column++)
		for (int row = 0; row < n; row++)
			y[column] += a[row][column] * x[row];
}
