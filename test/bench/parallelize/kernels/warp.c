/* Dynamic time warping: the cheapest way to line up two signals. The borders are given. */
#include <math.h>

static double
least(double a, double b)
{
	return a < b ? a : b;
}

void
warp(int n, const double *x, const double *y, double cost[n][n])
{
	for (int i = 1; i < n; i++)
		for (int j = 1; j < n; j++)
			cost[i][j] = fabs(x[i] - y[j]) +
						 least(least(cost[i - 1][j], cost[i - 1][j - 1]), cost[i][j - 1]);
}
