/* Function pointers: given in params, as callbacks, in tables and in structs. */
#include <math.h>
#include <stddef.h>
#include <string.h>

typedef double Unary(double);

typedef struct
{
	double (*function)(double, void *);
	void *context;
} closure;

double
cube(double v)
{
	return v * v * v;
}

static double
halve(double v)
{
	return v / 2;
}

double
trapezoid(int n, double (*f)(double), double a, double b)
{
	double sum = (f(a) + (*f)(b)) / 2;

	for (int i = 1; i < n; i++)
		sum += f(a + i * (b - a) / n);
	return sum * (b - a) / n;
}

double
table(int n, double a)
{
	static Unary *const steps[] = {cube, sin, &halve, fabs};
	for (int i = 0; i < n; i++)
		a = steps[i % 4](a) - 1;
	return a;
}

static Unary *
pick(int which)
{
	return which ? halve : cube;
}

double
returned(double a)
{
	double (*(*chooser)(int) )(double) = pick;
	return chooser(0)(a) + pick(1)(a) + (pick(1) == halve) + (pick(0) != NULL);
}

double
picked_by_data(double a, double b)
{
	Unary *f = a > b ? cube : halve;
	return f(a) + pick(b > 0)(b);
}

static double
line(double v, void *context)
{
	const double *coefficients = context;
	return coefficients[0] + v * coefficients[1];
}

static double
counted(double v, void *context)
{
	return v * ++*(int *) context;
}

double
closures(double a, double *x)
{
	int calls = 0;
	closure all[] = {{line, x}, {counted, &calls}, {line, x + 2}, {counted, &calls}};

	for (closure *each = all; each < all + 4; each++)
		a = each->function(a, each->context);
	return a + calls;
}

static int
descending(const void *left, const void *right)
{
	double p = *(const double *) left, q = *(const double *) right;
	return (p < q) - (p > q);
}

static int
ascending_integers(const void *left, const void *right)
{
	return *(const int *) left - *(const int *) right;
}

static void
sort(void *base, size_t count, size_t size, int (*compare)(const void *, const void *))
{
	char *bytes = base, kept[size];

	for (size_t i = 1; i < count; i++)
		for (char *at = bytes + i * size; at > bytes; at -= size)
			if (compare(at - size, at) > 0)
			{
				memcpy(kept, at, size);
				memcpy(at, at - size, size);
				memcpy(at - size, kept, size);
			}
}

void
sorted_reals(int n, double *x)
{
	sort(x, n, sizeof *x, descending);
}

void
sorted_integers(int n, int *k)
{
	sort(k, n, sizeof *k, ascending_integers);
}

void
optional(int n, double *x, Unary *f)
{
	for (int i = 0; i < n; i++)
		x[i] = f ? f(x[i]) : -x[i];
}

#ifdef ORACLE
#include "trial.h"

int
main(void)
{
	RESULT(trapezoid, "{'n': 4, 'f': 'cube'}", 4, cube, a, b);
	RESULT(trapezoid, "{'n': 3, 'f': 'tanh'}", 3, tanh, a, b);
	RESULT(table, SIZE(6), 6, a);
	RESULT(returned, NONE, a);
	RESULT(picked_by_data, NONE, a, b);
	RESULT(closures, NONE, a, x);
	CALL(sorted_reals, SIZE(4), 4, x);
	CALL(sorted_integers, SIZE(4), 4, k);
	CALL(optional, "{'n': 2, 'f': null}", 2, x, NULL);
	CALL(optional, "{'n': 2, 'f': 'halve'}", 2, x, halve);
}
#endif
