/*
 * The scalar product by the doubling scheme: each round adds the terms in pairs.
 * Requires: n is at least 1.
 *
 * Problem: scalar product
 * Method: by definition
 */

double
dot_doubling(int n, const double a[n], const double b[n])
{
	double terms[n];

	for (int i = 0; i < n; i++)
		terms[i] = a[i] * b[i];
	for (int gap = 1; gap < n; gap *= 2)
		for (int i = 0; i + gap < n; i += 2 * gap)
			terms[i] += terms[i + gap];
	return terms[0];
}
