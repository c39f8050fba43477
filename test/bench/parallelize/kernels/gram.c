/* The inner products of all pairs of columns, in flat arrays. */
void
gram(int rows, int columns, const double *x, double *g)
{
	for (int p = 0; p < columns; p++)
		for (int q = 0; q <= p; q++)
		{
			double sum = 0;

			for (int r = 0; r < rows; r++)
				sum += x[r * columns + p] * x[r * columns + q];
			g[p * columns + q] = sum;
		}
}
