/*
 * The scalar product of two vectors, summed in a loop.
 * Requires: nothing.
 *
 * Problem: scalar product
 * Method: by definition
 */

double
dot(int n, const double a[n], const double b[n])
{
	double sum = 0;

	for (int i = 0; i < n; i++)
		sum += a[i] * b[i];
	return sum;
}
