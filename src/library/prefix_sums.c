/*
 * All the partial sums of n numbers, each from the one before.
 * Requires: nothing.
 *
 * Problem: prefix sums
 * Method: serial
 */

void
prefix_sums(int n, const double a[n], double sums[n])
{
	double sum = 0;

	for (int i = 0; i < n; i++)
		sums[i] = sum += a[i];
}
