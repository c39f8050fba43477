/*
 * C as people write it. The compiled program records its own runs, and qdet reads this same file.
 */
#include <assert.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "oracle.h"

#ifndef ORDER
#define ORDER 3
#endif
#if ORDER > 2 && defined(ORDER) && !defined NOTHING
#define SCALE 0.5
#elif ORDER
#error never
#else
#define SCALE 2
#endif
#define AT(M, i, j) (M)[n * (i) + (j)]
#define SQUARE(x) ((x) * (x))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define JOIN(a, b) a##b
#define LOG(...) fprintf(stderr, __VA_ARGS__)
#define SWAP(type, a, b)                                                                           \
	do                                                                                             \
	{                                                                                              \
		type kept = (a);                                                                           \
		(a) = (b);                                                                                 \
		(b) = kept;                                                                                \
	} while (0)

typedef double real;
typedef real triple[ORDER];
typedef enum
{
	LEFT = -1,
	MIDDLE,
	RIGHT = 1 << 2
} side;

/* What the entry never uses may be anything. */
struct unused
{
	int (*callback)(struct unused *, ...);
	union
	{
		char bytes[8];
		double number;
	} u;
};

static const triple weights = {1.0 / 4, 0.5, 25e-2};
static const int steps[][2] = {{0, 1}, {1, 0}, [3] = {-1}};
static const size_t reach = sizeof steps / sizeof steps[0];

static inline real
JOIN(clam, p)(real x, const real low, real high)
{
	if (x < low)
		return low;
	else if (x > high)
		return high;
	return x;
}

void
stencil(size_t n, const real *restrict u, real *restrict v)
{
#pragma omp parallel for
	for (size_t i = 1; i < n - 1; ++i)
	{
		v[i] = 0.;
		for (side s = LEFT; s <= MIDDLE + 1; s++)
			v[i] += weights[s + 1] * clamp(u[(long) i + s], -SCALE, SCALE);
	}
	for (size_t k = reach; k-- > 0;)
		v[1] -= steps[k][0] * u[k] + steps[k][1];
}

double
integers(int n, unsigned m, const double *x)
{
	long big = 1L << 40;
	unsigned char byte = 250;
	uint32_t hash = 2166136261U;
	short narrow = (short) (n * 20000);
	int a = -7, b = n, c = (a++, b--, a / 4 + a % 4);

	for (int i = 0; i < n; i++, byte += 3)
		hash = (hash ^ byte) * 16777619U;
	c += (a >> 1) + (~b & 0x0F | 010) + (a < m) + !a + abs(a) + 'A' + (INT_MAX - 1) / INT_MAX;
	c <<= 1, c ^= 5, c %= 97;
	return x[hash % n] * c + (double) (big / 3 % 1000) + narrow + (m - 9) / 2U + (int) -2.7 +
		   (float) 0.1 + n / 2 * 1.0;
}

static double
sum_halves(int n, const double *x)
{
	return n == 1 ? *x : sum_halves(n / 2, x) + sum_halves(n - n / 2, x + n / 2);
}

static void
add_to(double *sum, double term)
{
	*sum += term;
}

double
pointers(int n, double *x)
{
	double total = 0;
	const double *end = x + n;

	for (double *p = x; p != end; p++)
		add_to(&total, *p * (double) (end - p));
	for (double *left = x, *right = &x[n - 1]; left < right; left++, right--)
		SWAP(double, *left, *right);
	return total + sum_halves(n, x);
}

void
two_buffers(int n, int rounds, double *A)
{
	double *from = (double *) malloc(n * n * sizeof *from);
	double *to = calloc((size_t) n * n, sizeof(double));

	if (!from || to == NULL)
	{
		LOG("no memory for %d\n", n);
		exit(EXIT_FAILURE);
	}
	memcpy(from, A, sizeof(double) * n * n);
	while (rounds--)
	{
		for (int i = 0; i < n; i++)
			for (int j = 0; j < n; j++)
			{
				if (i == j)
					continue;
				AT(to, i, j) = SQUARE(AT(from, j, i)) - AT(from, i, i);
			}
		SWAP(double *, from, to);
	}
	memmove(A, from, sizeof(double) * n * n);
	free(from);
	free((char *) to);
}

/* Partial pivoting, which exchanges the rows' pointers. */
void
eliminate(double **M, int n)
{
	for (int k = 0; k < n; k++)
	{
		int best = k;

		for (int i = k + 1; i < n; i++)
			if (fabs(M[i][k]) > fabs(M[best][k]))
				best = i;
		SWAP(double *, M[k], M[best]);
		assert(M[k][k] != 0);
		for (int i = k + 1; i < n; i++)
			for (int j = n - 1; j >= k; j--)
				M[i][j] -= M[i][k] / M[k][k] * M[k][j];
	}
}

double
own_rows(int n, double M[][ORDER])
{
	double **T = malloc(ORDER * sizeof(double *));
	double(*copy)[n] = malloc(sizeof(double[ORDER][n]));
	double cube[2][2][2] = {{{1, 2}, {3}}, 5, 6};
	double trace = 0;

	for (int j = 0; j < ORDER; j++)
	{
		T[j] = malloc(n * sizeof **T);
		for (int i = 0; i < n; i++)
			copy[j][i] = T[j][i] = *(*(M + i) + j) + cube[i & 1][j & 1][i / 2 % 2];
	}
	for (int j = 0; j < ORDER; j++)
	{
		trace += T[j][j % n] * copy[j][0];
		free(T[j]);
	}
	free(T);
	free(copy);
	return trace;
}

void
switches(int n, double *x)
{
	for (int i = 0; i < n; i++)
		switch (i % 5 + (x[i] > 0))
		{
			case MIDDLE:
				x[i] *= 2;
				/* falls through */
			case 1:
			case RIGHT:
				x[i] += 1;
				break;
			default:
				x[i] = -x[i];
				continue;
			case 2:
			{
				static int visits;

				x[i] = visits * 0 + 7;
			}
		}
}

void
bubble_sort(int n, double a[])
{
	for (int i = 0; i < n; i++)
		for (int j = 0; j + 1 < n - i; j++)
			if (a[j] > a[j + 1])
				SWAP(double, a[j], a[j + 1]);
}

void
insertion_sort(int n, double a[])
{
	for (int i = 1; i < n; i++)
	{
		double key = a[i];
		int j = i - 1;

		while (j >= 0 && a[j] > key)
			a[j + 1] = a[j], j--;
		a[j + 1] = key;
	}
}

double
truths(int n, const double *x, double eps)
{
	bool all = true, any = false;
	int ok = 1, positive = 0;

	for (int i = 0; i < n; i++)
	{
		all = all && fabs(x[i]) < eps;
		any |= x[i] > eps || !(x[i] > -eps);
		ok &= x[i] != 0;
		positive += x[i] > 0;
	}
	return (all ? 1 : 2) + 4 * any + 8 * (ok == 1) + 16.0 * positive + (x[0] > 0) - (x[0] < 0);
}

double
mathematics(double a, double b)
{
	return sqrt(fabs(a)) + exp(a) * log(b) - sin(a) / cos(b) + tan(a) + atan(b) + atan2(a, b) +
		   pow(b, a) + pow(a, 2) + fmod(a, b) + floor(5 * a) + ceil(5 * b) +
		   fmin(a, b) * fmax(a, DBL_EPSILON) + MAX(a, M_PI) + trunc(9 * a) + (int) (7 * a);
}

/* Only some runs write the root. */
void
maybe_root(double a, double *root)
{
	if (a >= 0)
		*root = sqrt(a);
}

void
sparse_product(int n, const int *start, const int *column, const double *value, const double *x,
			   double *y)
{
	memset(y, 0, n * sizeof(*y));
	for (int i = 0; i < n; ++i)
		for (int p = start[i]; p < start[i + 1]; p++)
			y[i] += value[p] * x[column[p]];
}

bool
newton(int iterations, double a, double eps, double *x)
{
	int it = 0;
	double change;

	do
	{
		change = (*x * *x - a) / (2 * *x);
		*x -= change;
		printf("%.0d", 0);
	} while (fabs(change) >= eps && ++it < iterations);
	return fabs(change) < eps;
}

bool
max_norm(int n, int iterations, double *x, double eps)
{
	double norm = INFINITY;

	int it = 0;

	for (; it < iterations && norm > eps; it++)
	{
		norm = 0;
		for (int i = 0; i < n; i++)
		{
			double next = (x[(i + 1) % n] + x[i]) / 3;

			if (fabs(next - x[i]) > norm)
				norm = fabs(next - x[i]);
			x[i] = next;
		}
	}
	return it < iterations;
}

bool
with_flag(int n, int iterations, double *x, double eps)
{
	int done = 0;
	int it = 0;

	while (!done && it < iterations)
	{
		done = 1;
		for (int i = 0; i < n; i++)
			if (fabs(x[i] *= 0.5) > eps)
				done = 0;
		it++;
	}
	return done;
}

#define N parameter("n", n)
#define X vector("x", n)
#define ITERATIONS parameter("iterations", 4)

int
main(void)
{
	for (int run = 0; run < 12; run++)
	{
		int n = 2 + run % 4;

		RUN(stencil, parameter("n", 6), vector("u", 6), vector("v", 6));
		RUN_FOR_RESULT(own_rows, N, data("M", n, ORDER));
		RUN_FOR_RESULT(integers, N, parameter("m", run), X);
		RUN_FOR_RESULT(pointers, N, X);
		RUN(two_buffers, N, parameter("rounds", run % 3), vector("A", n * n));
		RUN(eliminate, rows_of("M", n, n), N);
		RUN(switches, N, X);
		RUN(bubble_sort, N, vector("a", n));
		RUN(insertion_sort, N, vector("a", n));
		RUN_FOR_RESULT(truths, N, X, scalar("eps", 0.8));
		RUN_FOR_RESULT(mathematics, scalar("a", uniform() - 0.5), scalar("b", uniform()));
		RUN(maybe_root, scalar("a", uniform() - 0.5), vector("root", 1));
		RUN(sparse_product, parameter("n", 2), parameters("start", 3, (int[]){0, 1, 3}),
			parameters("column", 3, (int[]){1, 0, 1}), vector("value", 3), vector("x", 2),
			vector("y", 2));
		ITERATE(newton, ITERATIONS, scalar("a", uniform()), scalar("eps", 0.01), vector("x", 1));
		ITERATE(max_norm, N, ITERATIONS, X, scalar("eps", 0.1));
		ITERATE(with_flag, N, ITERATIONS, X, scalar("eps", 0.06));
	}
	return 0;
}
