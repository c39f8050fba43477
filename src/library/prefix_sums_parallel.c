/*
 * All the partial sums of n numbers by Sklansky's scan: each round adds the total of a block to
 * every sum of the next block.
 * Requires: nothing.
 *
 * Problem: prefix sums
 * Method: scan
 */
#include <string.h>

void
prefix_sums_parallel(int n, const double a[n], double sums[n])
{
	memcpy(sums, a, n * sizeof(double));
	for (int block = 1; block < n; block *= 2)
		for (int i = 0; i < n; i++)
			if (i & block)
				sums[i] += sums[i / block * block - 1];
}
