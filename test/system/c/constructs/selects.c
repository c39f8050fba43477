/* Indices, counters and pointers that depend on data, which mode 'select' is for. */
#include <math.h>

int
lu(int n, double A[n][n])
{
	for (int j = 0; j < n; j++)
	{
		int pivot = j;

		for (int i = j + 1; i < n; i++)
			if (fabs(A[i][j]) > fabs(A[pivot][j]))
				pivot = i;
		if (A[pivot][j] == 0)
			return -1;
		if (pivot != j)
			for (int e = 0; e < n; e++)
			{
				double kept = A[j][e];
				A[j][e] = A[pivot][e];
				A[pivot][e] = kept;
			}
		for (int i = j + 1; i < n; i++)
		{
			A[i][j] /= A[j][j];
			for (int e = j + 1; e < n; e++)
				A[i][e] -= A[i][j] * A[j][e];
		}
	}
	return 0;
}

/* The rows stay where they are, and a permutation says which is which. */
double
determinant(double A[4][4])
{
	int row[4] = {0, 1, 2, 3}, sign = 1;
	double product = 1;

	for (int j = 0; j < 4; j++)
	{
		int pivot = j;

		for (int i = j + 1; i < 4; i++)
			if (fabs(A[row[i]][j]) > fabs(A[row[pivot]][j]))
				pivot = i;
		if (pivot != j)
		{
			int kept = row[j];
			row[j] = row[pivot];
			row[pivot] = kept;
			sign = -sign;
		}
		product *= A[row[j]][j];
		for (int i = j + 1; i < 4; i++)
			for (int e = 3; e >= j; e--)
				A[row[i]][e] -= A[row[i]][j] / A[row[j]][j] * A[row[j]][e];
	}
	return sign * product;
}

double
counters(int n, const double *x)
{
	int above = 0, below = 0;
	for (int i = 0; i < n; i++)
		if (x[i] > 0.5)
			above++;
		else if (x[i] < 0)
			below += 2;
	return above * 10 + below / 3;
}

int
argmin(int n, const double *x)
{
	int at = 0;
	for (int i = 1; i < n; i++)
		if (x[i] < x[at])
			at = i;
	return at;
}

void
selection_sort(int n, double *x)
{
	for (int i = 0; i < n - 1; i++)
	{
		int least = i;

		for (int j = i + 1; j < n; j++)
			if (x[j] < x[least])
				least = j;

		double kept = x[i];

		x[i] = x[least];
		x[least] = kept;
	}
}

void
insertion_sort(int n, int *k)
{
	for (int i = 1; i < n; i++)
	{
		int key = k[i], j = i - 1;
		for (; j >= 0 && k[j] > key; j--)
			k[j + 1] = k[j];
		k[j + 1] = key;
	}
}

void
histogram(int n, const unsigned char *c, int *k)
{
	for (int i = 0; i < n; i++)
		k[c[i] % 4]++;
}

void
histogram_of_reals(int n, const double *x, double *y)
{
	double bins[4] = {0};

	for (int i = 0; i < n; i++)
	{
		int bin = (int) (x[i] + 2);
		if (bin >= 0 && bin < 4)
			bins[bin] += x[i];
	}
	for (int i = 0; i < 4; i++)
		y[i] = bins[i];
}

void
compaction(int n, const double *x, double *y)
{
	int count = 0;
	for (int i = 0; i < n; i++)
		if (x[i] > 0)
			y[count++] = x[i];
}

double
binary_search(const double *y, double a)
{
	static const double knots[] = {-2, -1, -0.5, 0, 1, 2};
	int low = 0, high = 5;

	while (high - low > 1)
	{
		int middle = (low + high) / 2;
		if (knots[middle] > a)
			high = middle;
		else
			low = middle;
	}
	return y[low] + (a - knots[low]) * (y[high] - y[low]);
}

void
merge(const double x[6], double *y)
{
	const double *left = x, *right = x + 3;

	for (int i = 0; i < 6; i++)
		y[i] = right == x + 6 || (left < x + 3 && *left < *right) ? *left++ : *right++;
}

void
either_array(int n, double *x, double *y, double a)
{
	for (int i = 0; i < n; i++)
	{
		double *larger = x[i] > y[i] ? x : y;
		larger[i] -= a;
		*(a > i ? x : y + 1) += 1;
	}
}

double
nearest(int n, const double *x, const double *y)
{
	struct site
	{
		double place, value;
	} sites[n], *best = sites;

	for (int i = 0; i < n; i++)
	{
		sites[i] = (struct site){x[i], y[i]};
		if (fabs(sites[i].place) < fabs(best->place))
			best = &sites[i];
	}
	return best->value + (best - sites);
}

/* A parameter bounds these loops, however often they test the data. */
double
threshold(int n, const int *k, double a)
{
	for (int i = 0; i < n; i++)
		if (k[1] < i)
			return a * i;
	return a;
}

double
short_inner_loop(int n, const int *k, double a)
{
	for (int i = 0; i < n; i++)
		for (int j = 0; j < 3 && k[1] > j; j++)
			a = 1 - a / 2;
	return a;
}

static int
invert(double *v)
{
	if (*v == 0)
		return -1;
	*v = 1 / *v;
	return 0;
}

void
ignored_status(int n, double *x)
{
	int status;
	for (int i = 0; i < n; i++)
		status = invert(&x[i]);
	(void) status;
}

#ifdef ORACLE
#include "trial.h"

int
main(void)
{
	CALL(lu, SIZE(4), 4, A);
	RESULT(determinant, NONE, A);
	RESULT(counters, SIZE(6), 6, x);
	RESULT(argmin, SIZE(6), 6, x);
	CALL(selection_sort, SIZE(4), 4, x);
	CALL(selection_sort, SIZE(6), 6, x);
	CALL(insertion_sort, SIZE(5), 5, k);
	CALL(histogram, SIZE(6), 6, c, k);
	CALL(histogram_of_reals, SIZE(6), 6, x, y);
	CALL(compaction, SIZE(6), 6, x, y);
	RESULT(binary_search, NONE, y, a);
	CALL(merge, NONE, x, y);
	CALL(either_array, SIZE(3), 3, x, y, a);
	RESULT(nearest, SIZE(5), 5, x, y);
	RESULT(threshold, SIZE(300), 300, k, a);
	RESULT(short_inner_loop, SIZE(100), 100, k, a);
	CALL(ignored_status, SIZE(6), 6, x);
}
#endif
