/*
 * The value of a polynomial with the n coefficients a[0] + a[1] x + ..., by Horner's rule.
 * Requires: n is at least 1.
 *
 * Problem: polynomial value
 * Method: Horner
 */

double
horner(int n, const double a[n], double x)
{
	double value = a[n - 1];

	for (int i = n - 2; i >= 0; i--)
		value = value * x + a[i];
	return value;
}
