/* Convolves an image with a square of weights. */
void
blur(int n, int size, const double *image, const double *weights, double *blurred)
{
	for (int y = 0; y + size <= n; y++)
		for (int x = 0; x + size <= n; x++)
		{
			double sum = 0;

			for (int dy = 0; dy < size; dy++)
				for (int dx = 0; dx < size; dx++)
					sum += weights[dy * size + dx] * image[(y + dy) * n + x + dx];
			blurred[y * n + x] = sum;
		}
}
