/*
 * The largest of n numbers, by comparing each with the largest so far.
 * Requires: n is at least 1.
 *
 * Problem: maximum
 * Method: by comparisons
 */

double
maximum(int n, const double a[n])
{
	double largest = a[0];

	for (int i = 1; i < n; i++)
		if (a[i] > largest)
			largest = a[i];
	return largest;
}
