/*
 * Sums -1 + 1/2 - 1/3 + ... until the next term is below eps. No term waits for another, so
 * infinitely many tests are ready at once, and the Q-effective implementation is not realizable.
 * Requires: eps is above 1 / (iterations + 1), or it gives no value.
 *
 * Problem: sum of a series
 * Method: term by term
 */
#include <math.h>

double
alternating_series(int iterations, double eps)
{
	double sum = 0;

	for (int k = 1; k <= iterations; k++)
	{
		sum += (k % 2 == 0 ? 1.0 : -1.0) / k;
		if (1.0 / (k + 1) < eps)
			return sum;
	}
	return NAN;
}
