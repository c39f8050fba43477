/*
 * The value of a polynomial with the n coefficients a[0] + a[1] x + ..., by Estrin's scheme:
 * each round joins the terms in pairs, and squares x.
 * Requires: n is at least 1.
 *
 * Problem: polynomial value
 * Method: Estrin
 */
#include <string.h>

double
estrin(int n, const double a[n], double x)
{
	double terms[n];

	memcpy(terms, a, sizeof(terms));
	for (int gap = 1; gap < n; gap *= 2, x *= x)
		for (int i = 0; i + gap < n; i += 2 * gap)
			terms[i] += terms[i + gap] * x;
	return terms[0];
}
